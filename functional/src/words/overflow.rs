//! Rows of `#`. A spreadsheet shows one for a number that is too wide for its column, and people draw banners with them.

use tandem_shared::text::Line;
use tandem_shared::{Diagnostic, Diagnostics, Text};

/// What stands next to some rows of `#`, blank lines aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Adjacent {
    Word,
    /// A comment that says something, which makes the rows part of a banner.
    Remark,
    EdgeOfFile,
}

/// Refuses each row of `#` that stands between words, and gives a warning for several that begin or end them.
pub(crate) fn check_overflowed_cells(text: &Text) -> Result<Option<Diagnostic>, Diagnostics> {
    if !text.body().contains("##") {
        return Ok(None);
    }

    let mut errors = Diagnostics::default();
    let mut warning = None;
    for Rows { first, count, before, after } in rows_of_hashes(text) {
        if before == Adjacent::Word && after == Adjacent::Word {
            errors.push(overflowed(first));
        } else if before != Adjacent::Remark && after != Adjacent::Remark && count > 1 {
            warning = warning.or_else(|| Some(overflowed(first)));
        }
        if errors.is_full() {
            break;
        }
    }
    errors.or(warning)
}

fn overflowed(line: Line<'_>) -> Diagnostic {
    let error =
        line.error(line.comment(), "a row of `#` may be a spreadsheet's cell that is too narrow for its number");
    error.help("widen the column and save the file again; if it is a comment, write some text in it")
}

/// Rows of `#` with only blank lines between them.
struct Rows<'a> {
    first: Line<'a>,
    count: usize,
    before: Adjacent,
    after: Adjacent,
}

fn rows_of_hashes(text: &Text) -> impl Iterator<Item = Rows<'_>> {
    let mut lines = text.lines().filter(|line| !line.text.trim_ascii().is_empty()).peekable();
    let mut before = Adjacent::EdgeOfFile;
    std::iter::from_fn(move || {
        while let Some(line) = lines.next_if(|line| !is_row_of_hashes(line)) {
            before = adjacent(&line);
        }
        let first = lines.next()?;
        let mut count = 1;
        while lines.next_if(is_row_of_hashes).is_some() {
            count += 1;
        }
        Some(Rows { first, count, before, after: lines.peek().map_or(Adjacent::EdgeOfFile, adjacent) })
    })
}

fn adjacent(line: &Line<'_>) -> Adjacent {
    if line.code().is_empty() { Adjacent::Remark } else { Adjacent::Word }
}

/// Empty cells may follow it.
fn is_row_of_hashes(line: &Line<'_>) -> bool {
    let cell = line.text.trim_ascii().trim_end_matches([',', ';']);
    cell.len() > 1 && cell.bytes().all(|byte| byte == b'#')
}
