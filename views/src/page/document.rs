//! The page as a file: its template, with the styles, the script and the data put in.

use std::io::{self, Write};

use serde::Serialize;

const TEMPLATE: &str = include_str!("../../page/page.html");
const STYLES: [&str; 5] = [
    include_str!("../../page/page.css"),
    include_str!("../../page/machines.css"),
    include_str!("../../page/datapath.css"),
    include_str!("../../page/state.css"),
    include_str!("../../page/screen.css"),
];
/// Each after those that it imports.
const SCRIPTS: [&str; 22] = [
    include_str!("../../page/common.js"),
    include_str!("../../page/player.js"),
    include_str!("../../page/summary.js"),
    include_str!("../../page/tooltip.js"),
    include_str!("../../page/chart.js"),
    include_str!("../../page/numbers.js"),
    include_str!("../../page/register-history.js"),
    include_str!("../../page/registers.js"),
    include_str!("../../page/vectors.js"),
    include_str!("../../page/memory-history.js"),
    include_str!("../../page/memory.js"),
    include_str!("../../page/output.js"),
    include_str!("../../page/stages.js"),
    include_str!("../../page/wires.js"),
    include_str!("../../page/commentary.js"),
    include_str!("../../page/datapath.js"),
    include_str!("../../page/caches.js"),
    include_str!("../../page/banks.js"),
    include_str!("../../page/blocks.js"),
    include_str!("../../page/occupants.js"),
    include_str!("../../page/tables.js"),
    include_str!("../../page/main.js"),
];

/// Writes the page that shows `data`.
pub(super) fn write(out: &mut impl Write, data: &impl Serialize) -> io::Result<()> {
    let page = TEMPLATE.replacen("/* styles */", &STYLES.concat(), 1).replacen("/* script */", &script(), 1);
    let (before_data, after_data) = page.split_once("/* data */").unwrap_or_default();

    out.write_all(before_data.as_bytes())?;
    serde_json::to_writer(InScript(&mut *out), data)?;
    out.write_all(after_data.as_bytes())
}

/// The modules as one script. The page may load nothing, so they share a scope instead of importing.
fn script() -> String {
    let mut script = String::new();
    let mut is_in_import = false;
    for line in SCRIPTS.iter().flat_map(|module| module.lines()) {
        if is_in_import || line.starts_with("import ") {
            // An import goes on until its semicolon.
            is_in_import = !line.ends_with(';');
            continue;
        }
        script += line.strip_prefix("export ").unwrap_or(line);
        script += "\n";
    }
    script
}

/// Writes JSON inside a `<script>` element. It escapes every `<`, so that a user's text cannot close the element.
struct InScript<W>(W);

impl<W: Write> Write for InScript<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (index, part) in bytes.split(|&byte| byte == b'<').enumerate() {
            if index > 0 {
                self.0.write_all(b"\\u003c")?;
            }
            self.0.write_all(part)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
