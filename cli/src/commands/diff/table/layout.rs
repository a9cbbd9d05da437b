//! How a table parts its cells, and a line cut into words by that.

use tandem_shared::Text;
use tandem_shared::text::{Line, opens_comment, opens_immediate};

use super::cells::{are_cells, ends_in_flags, is_number};
use super::form::is_title;
use super::instruction::register;

/// These part cells in any table.
const SEPARATORS: [char; 5] = [',', '|', '│', '┃', '║'];
/// These do only in a table that has them between its cells. In another, a `;` begins a comment and a tab is a space.
const POSSIBLE_SEPARATORS: [char; 2] = [';', '\t'];
/// These only part words. CSV puts quotes round a cell, and Python brackets round a row.
const SPACES: [char; 9] = [' ', '\t', '"', '\'', '[', ']', '{', '}', '='];
/// A table has begun within so many lines, whatever stands above it.
pub(super) const OPENING_LINES: usize = 200;
/// In bytes.
pub(super) const LONGEST_ROW: usize = 4096;

pub(super) struct Layout {
    separators: Vec<char>,
}

impl Layout {
    pub(super) fn of(text: &Text) -> Self {
        let shows = |separator: char, line: &str| {
            stands_between_cells(separator, line) || (separator == ';' && has_cells_after_semicolon(line))
        };
        let is_used = |separator: &char| opening_lines(text).any(|line| shows(*separator, line.text));
        Self { separators: SEPARATORS.into_iter().chain(POSSIBLE_SEPARATORS.into_iter().filter(is_used)).collect() }
    }

    /// `line` without its comment.
    pub(super) fn code<'a>(&self, line: &'a str) -> &'a str {
        let bytes = line.as_bytes();
        let indent = line.len() - line.trim_ascii_start().len();
        let begins_comment = |at: usize| match &bytes[at..] {
            [b';', ..] => !self.separators.contains(&';'),
            // No row begins with an immediate.
            rest if opens_immediate(rest) => at == indent,
            rest => opens_comment(rest),
        };
        let end = (0..bytes.len()).find(|&at| begins_comment(at)).unwrap_or(bytes.len());
        &line[..end]
    }

    /// The words of `code`, in upper case. A colon is a word of its own, and an empty cell is an empty word.
    pub(super) fn words(&self, code: &str) -> Vec<String> {
        let plain = code.to_uppercase().replace(':', " : ");
        let mut words: Vec<String> = Vec::new();
        for cell in plain.split(&self.separators[..]) {
            let earlier = words.len();
            for (position, piece) in cell.split('(').enumerate() {
                // `(R4)` is `0(R4)`.
                let follows_an_offset = words.last().is_some_and(|word| is_offset(word));
                if position > 0 && is_base_register(piece) && !follows_an_offset {
                    words.push("0".to_owned());
                }
                let parted = piece.split(|letter| letter == ')' || SPACES.contains(&letter));
                words.extend(parted.filter(|word| !word.is_empty()).map(str::to_owned));
            }
            if words.len() == earlier {
                words.push(String::new());
            }
        }
        words
    }
}

/// The lines that may show how a table is laid out.
pub(super) fn opening_lines(text: &Text) -> impl Iterator<Item = Line<'_>> {
    text.lines().take(OPENING_LINES).filter(|line| line.text.len() <= LONGEST_ROW)
}

/// Whether `separator` has a cycle or a column's title on either side, somewhere in `line`.
fn stands_between_cells(separator: char, line: &str) -> bool {
    // What precedes the first one is an instruction, or nothing but a comment follows.
    let fields: Vec<String> =
        line.split(separator).skip(1).map(|field| field.trim_matches(SPACES).to_uppercase()).collect();
    let is_cell = |field: &String| is_number(field) || is_title(field);
    fields.windows(2).any(|pair| pair.iter().all(is_cell))
}

/// Whether `line` is an unfinished row before its first `;`, and only cells after it: `HLT FT=3; ID=4`.
fn has_cells_after_semicolon(line: &str) -> bool {
    let line = line.to_uppercase();
    let Some((before, after)) = line.split_once(';') else { return false };
    let before = bare_words(before);
    !before.is_empty() && !ends_in_flags(&before) && are_cells(&bare_words(after))
}

fn bare_words(text: &str) -> Vec<&str> {
    let parts_words = |letter| SEPARATORS.contains(&letter) || SPACES.contains(&letter) || matches!(letter, ';' | ':');
    text.split(parts_words).filter(|word| !word.is_empty()).collect()
}

/// Whether `piece`, which follows an opening bracket, has only a register before the closing one.
fn is_base_register(piece: &str) -> bool {
    piece.split_once(')').is_some_and(|(inside, _)| register(inside.trim()).is_some())
}

fn is_offset(word: &str) -> bool {
    word.trim_start_matches(['#', '+', '-']).starts_with(|letter: char| letter.is_ascii_digit())
}
