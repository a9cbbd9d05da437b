//! Blank cells in a table whose columns are lined up with spaces. Only their places show them.

use std::ops::Range;

use super::form::Form;

/// Where a header has the title of each column, in characters.
pub(super) struct Alignment {
    titles: Vec<Range<usize>>,
}

struct PlacedWord<'a> {
    text: &'a str,
    /// In characters.
    place: Range<usize>,
}

impl Alignment {
    pub(super) fn of(header: &str, form: &Form) -> Self {
        let mut titles = Vec::new();
        for word in placed_words(header) {
            if form.column_named(&word.text.to_uppercase()) == Some(titles.len()) {
                titles.push(word.place);
            }
        }
        Self { titles }
    }

    /// `row` with a dash for each blank cell; `None` unless every cell begins or ends just where a title does.
    pub(super) fn with_blanks_marked(&self, row: &str) -> Option<String> {
        let first_title = self.titles.first()?;
        let mut instruction = Vec::new();
        let mut cells = vec![None; self.titles.len()];
        for word in placed_words(row) {
            if word.place.end <= first_title.start {
                instruction.push(word.text);
            } else {
                let is_above = |title: &Range<usize>| title.start == word.place.start || title.end == word.place.end;
                if cells[self.titles.iter().position(is_above)?].replace(word.text).is_some() {
                    return None;
                }
            }
        }

        // Every instruction is fetched. A row with nothing there is lined up only by chance.
        if cells.first() == Some(&None) {
            return None;
        }
        let cells: Vec<&str> = cells.into_iter().map(|cell| cell.unwrap_or("-")).collect();
        Some([instruction, cells].concat().join(" "))
    }
}

fn placed_words(line: &str) -> Vec<PlacedWord<'_>> {
    let mut words = Vec::new();
    let mut start = 0;
    for text in line.split(' ') {
        let end = start + text.chars().count();
        if !text.is_empty() {
            words.push(PlacedWord { text, place: start..end });
        }
        start = end + 1;
    }
    words
}
