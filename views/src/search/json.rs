//! A search for a program to read.

use std::io::{self, Write};

use serde_json::{Value as Json, json};
use tandem_shared::text::printable;
use tandem_timing::search::Timed;

use super::{PLOT_FILE, Results, file_name};

impl Results {
    /// Writes one JSON object, on one line.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let with_file = |timed: &Timed| {
            let mut object = pipeline(timed);
            object["file"] = json!(file_name(timed.candidate.cost()));
            object
        };
        let account = &self.account;
        let object = json!({
            "programs": account.programs.iter().map(|path| printable(path)).collect::<Vec<_>>(),
            "seed": account.seed,
            "tries": account.tries,
            "pipelines": account.pipelines,
            "finalists": self.finalists.len(),
            "cut_short": account.is_cut_short,
            "front": self.front().into_iter().map(with_file).collect::<Vec<_>>(),
            "presets": self.presets().into_iter().map(pipeline).collect::<Vec<_>>(),
            "plot": PLOT_FILE,
        });
        writeln!(out, "{object}")
    }
}

fn pipeline(timed: &Timed) -> Json {
    let cost = timed.candidate.cost();
    json!({
        "blocks": cost.blocks,
        "hardware": cost.hardware,
        "mips": timed.mips(),
        "program_mips": timed.rates,
        "preset": timed.candidate.preset(),
    })
}
