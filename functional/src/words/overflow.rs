//! Rows of `#`. A spreadsheet shows one for a number that is too wide for its column, and people draw banners with them.

use tandem_shared::text::Line;
use tandem_shared::{Diagnostic, Diagnostics, Text};

/// The lines between two words, or between a word and an end of the file.
#[derive(Default)]
struct Gap<'a> {
    follows_a_word: bool,
    precedes_a_word: bool,
    first_row: Option<Line<'a>>,
    rows: usize,
    /// Whether a word is on the line just before a row, or just after.
    touches_a_word: bool,
    /// In bytes, of the comments that say something; 0 if there are none.
    longest_remark: usize,
}

/// What the rows of `#` in a gap are.
enum Verdict {
    Banner,
    /// It closes a file that has banners. In another, it may be a cell.
    LastLine,
    PerhapsACell,
    Cell,
}

impl Gap<'_> {
    fn verdict(&self, row: Line<'_>) -> Verdict {
        if self.longest_remark > 0 {
            // A banner has a row on either side of its text, or one that underlines all of it.
            let is_too_short = self.rows == 1 && row.comment().len() < self.longest_remark;
            return if is_too_short && self.touches_a_word { Verdict::PerhapsACell } else { Verdict::Banner };
        }
        if self.follows_a_word && self.precedes_a_word && self.touches_a_word {
            return Verdict::Cell;
        }
        if self.rows == 1 && !self.precedes_a_word { Verdict::LastLine } else { Verdict::PerhapsACell }
    }
}

/// Refuses each row of `#` that stands between words, and gives a warning for the first other that is no banner.
pub(crate) fn check_overflowed_cells(text: &Text) -> Result<Option<Diagnostic>, Diagnostics> {
    if !text.body().contains("##") {
        return Ok(None);
    }

    let mut errors = Diagnostics::default();
    let mut warning = None;
    let mut has_banner = false;
    for gap in gaps(text) {
        let Some(row) = gap.first_row else { continue };
        match gap.verdict(row) {
            Verdict::Banner => has_banner = true,
            Verdict::LastLine if has_banner => {}
            Verdict::LastLine | Verdict::PerhapsACell => warning = warning.or_else(|| Some(overflowed(row))),
            Verdict::Cell => errors.push(overflowed(row)),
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

fn gaps(text: &Text) -> impl Iterator<Item = Gap<'_>> {
    let mut lines = text.lines().peekable();
    let mut follows_a_word = false;
    std::iter::from_fn(move || {
        lines.peek()?;
        let mut gap = Gap { follows_a_word, ..Gap::default() };
        let mut is_after_word = follows_a_word;
        while let Some(line) = lines.next_if(|line| !has_word(line)) {
            if is_row_of_hashes(&line) {
                gap.first_row.get_or_insert(line);
                gap.rows += 1;
                gap.touches_a_word |= is_after_word || lines.peek().is_some_and(has_word);
            } else {
                gap.longest_remark = gap.longest_remark.max(line.comment().len());
            }
            is_after_word = false;
        }
        gap.precedes_a_word = lines.next().is_some();
        follows_a_word = true;
        Some(gap)
    })
}

fn has_word(line: &Line<'_>) -> bool {
    !line.code().is_empty()
}

/// Empty cells may follow it.
fn is_row_of_hashes(line: &Line<'_>) -> bool {
    let cell = line.text.trim_ascii().trim_end_matches([',', ';']);
    cell.len() > 1 && cell.bytes().all(|byte| byte == b'#')
}
