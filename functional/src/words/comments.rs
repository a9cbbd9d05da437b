//! Comments that look like words.
//!
//! A spreadsheet with an empty first column saves `;5`, and a textbook writes the number five as `#5`.

use tandem_shared::Diagnostic;
use tandem_shared::text::{Line, quote, word};

use super::{is_binary_word, is_digits};

/// Where the next word goes. People note that in comments, in either way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Its address, or its register's number.
    pub(super) position: u64,
    /// How many words come before it.
    pub(super) index: u64,
}

/// How a word is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    BinaryDigits,
    Decimal,
    Prefixed,
}

/// A number that could be a word.
#[derive(Clone, Copy, Debug)]
struct Number {
    value: i32,
    spelling: Spelling,
}

impl Number {
    fn parse(text: &str) -> Option<Self> {
        if is_binary_word(text) {
            let value = u32::from_str_radix(text, 2).ok()? as i32;
            return Some(Self { value, spelling: Spelling::BinaryDigits });
        }
        let is_decimal = is_digits(text.trim_start_matches(['+', '-']));
        let spelling = if is_decimal { Spelling::Decimal } else { Spelling::Prefixed };
        Some(Self { value: word(text).ok()?, spelling })
    }

    /// Whether it could be a note of `place`. People count from 0 or from 1.
    fn names(self, place: Place) -> bool {
        [place.position, place.index, place.index + 1].contains(&u64::from(self.value as u32))
    }
}

/// A warning, if the comment of `line` is likelier to be a word than a remark.
pub(super) fn dropped_value(line: Line<'_>, place: Place) -> Option<Diagnostic> {
    // A word that has become a comment may still have a comment of its own.
    let remark = line.remark();
    let end = remark.find('#').or(remark.find("//")).unwrap_or(remark.len());
    let mut cells = remark[..end].split(';').map(str::trim_ascii).filter(|cell| !cell.is_empty());
    let number = Number::parse(cells.next()?)?;
    if cells.any(|cell| Number::parse(cell).is_none()) {
        return None;
    }

    let comment = line.comment();
    let looks_like_a_word = if line.code().is_empty() {
        is_a_word_alone(comment, number, place)
    } else {
        is_a_second_word(line, number, place)
    };
    if !looks_like_a_word {
        return None;
    }

    let warning = line.error(comment, format!("{} is a comment, so its number is not read", quote(comment)));
    Some(warning.help("if it is a word, put it alone on a line; if it is a comment, begin it with `# `"))
}

/// Whether `comment`, which has a line to itself and holds `number`, looks like a word.
fn is_a_word_alone(comment: &str, number: Number, place: Place) -> bool {
    // Where places count from 0, as registers do, a decimal may match its place by chance.
    let is_an_address = number.spelling == Spelling::Prefixed || place.position != place.index;
    if is_an_address && u64::from(number.value as u32) == place.position {
        return false;
    }
    let touches_its_mark = !comment.trim_start_matches(['#', ';', '/']).starts_with([' ', '\t']);
    touches_its_mark || comment.starts_with(';')
}

/// Whether the comment of `line`, which holds `number`, looks like the next cell of a spreadsheet's row.
fn is_a_second_word(line: Line<'_>, number: Number, place: Place) -> bool {
    // Beside a word, a note gives its place, or gives it in another way.
    let is_a_note = |own: Number| own.spelling != number.spelling || own.value == number.value || number.names(place);
    let is_a_list_with_its_place = line.code().starts_with('.') && number.names(place);
    line.comment().starts_with(';') && !is_a_list_with_its_place && !Number::parse(line.code()).is_some_and(is_a_note)
}
