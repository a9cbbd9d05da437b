//! Rows of `#`. A spreadsheet shows one for a number that is too wide for its column, and people draw banners with them.

use tandem_shared::text::{Line, opens_comment};
use tandem_shared::{Diagnostic, Diagnostics, Text};

/// People begin a remark with up to so many `#`.
const LONGEST_MARK: usize = 3;

/// The lines between two words, or between a word and an end of the file.
#[derive(Default)]
struct Gap<'a> {
    follows_a_word: bool,
    precedes_a_word: bool,
    first_row: Option<Line<'a>>,
    rows: usize,
    /// Whether a word is on the line just before a row, or just after.
    touches_a_word: bool,
    /// In characters, of the other comments.
    shortest_remark: Option<usize>,
    /// Whether one of those has a row above it and a row below.
    frames_a_remark: bool,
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
        if let Some(remark) = self.shortest_remark {
            // A banner has a row on either side of its text, or one that underlines all of it.
            let is_banner = self.frames_a_remark || (self.rows == 1 && row.comment().len() >= remark);
            return if is_banner || !self.touches_a_word { Verdict::Banner } else { Verdict::PerhapsACell };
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
        let mut has_remark_under_row = false;
        while let Some(line) = lines.next_if(|line| !has_word(line)) {
            if is_row_of_hashes(&line) {
                gap.first_row.get_or_insert(line);
                gap.rows += 1;
                gap.frames_a_remark |= has_remark_under_row;
                gap.touches_a_word |= is_after_word || lines.peek().is_some_and(has_word);
            } else if !line.comment().is_empty() {
                let length = line.comment().chars().count();
                gap.shortest_remark = Some(gap.shortest_remark.map_or(length, |shortest| shortest.min(length)));
                has_remark_under_row = gap.rows > 0;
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

/// Empty cells may follow it, or the comment that its number had. `### title` and `#### # title # ####` are remarks.
fn is_row_of_hashes(line: &Line<'_>) -> bool {
    let text = line.text.trim_ascii();
    let after_hashes = text.trim_start_matches('#');
    let rest = after_hashes.trim_start_matches([' ', '\t', ',', ';']);
    let hashes = text.len() - after_hashes.len();
    let is_own_comment = hashes > LONGEST_MARK && opens_comment(rest.as_bytes()) && !rest.ends_with('#');
    hashes > 1 && (rest.is_empty() || is_own_comment)
}
