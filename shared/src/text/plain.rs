//! Undoing what word processors, slides and PDFs do to text.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;

use crate::printable::is_printable;

const SOFT_HYPHEN: char = '\u{ad}';
const FORM_FEED: char = '\u{c}';
const NEXT_LINE: char = '\u{85}';

/// Undoes what word processors and other systems do to line ends, spaces, letters and punctuation.
pub fn plain(text: &str) -> String {
    let text = with_plain_line_ends(text);
    if is_plain_ascii(&text) { text } else { with_plain_characters(&text) }
}

pub(super) fn is_plain_ascii(text: &str) -> bool {
    // Without an early exit, this scan of a large data file compiles to vector instructions.
    text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~' | b'\n' | b'\t'))
}

/// `text` with each of its lines ended by `\n`, and nothing else changed.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    // Old Windows tools end a file with Ctrl-Z.
    let text = text.strip_suffix('\u{1a}').unwrap_or(text);
    if is_plain_ascii(text) {
        return text.to_owned();
    }

    let text = text.replace("\r\n", "\n");
    let has_line_feeds = text.contains('\n');
    let mut result = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        if character == FORM_FEED {
            // A page break beside a line end makes no line of its own.
            let previous = result.chars().rfind(|&previous| !is_invisible(previous));
            let next = text[at + 1..].chars().find(|&next| !is_invisible(next));
            result.push(if previous.is_none_or(ends_line) || next.is_none_or(ends_line) { ' ' } else { '\n' });
        } else if character == NEXT_LINE && has_line_feeds {
            // Among ordinary line ends, this is part of a letter that was once read in the wrong encoding.
            result.push(character);
        } else {
            result.push(if ends_line(character) { '\n' } else { character });
        }
    }
    result
}

/// The rest of [`plain`], for a text whose line ends are plain already.
pub(super) fn with_plain_characters(text: &str) -> String {
    // Some PDFs spell one hyphen as three.
    let text = text.replace("-\u{ad}\u{2010}", "-");
    let mut result = String::with_capacity(text.len());
    let mut characters = text.chars().filter(|&character| !is_invisible(character)).peekable();
    while let Some(character) = characters.next() {
        let previous = result.chars().next_back();
        let next = characters.peek().copied();
        match character {
            SOFT_HYPHEN if stands_for_minus(previous, next) => result.push('-'),
            SOFT_HYPHEN => {}
            _ if is_styled(character) => decompose_compatible(character, |part| result.push(plain_character(part))),
            _ => result.push(plain_character(character)),
        }
    }

    // An accent may be part of its letter or follow it, and a label must be the same either way.
    if result.is_ascii() { result } else { result.nfc().collect() }
}

/// Slides part their lines with a vertical tab.
fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{b}' | NEXT_LINE | '\u{2028}' | '\u{2029}')
}

/// Marks of byte order, direction, joining and variation.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{feff}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
            | '\u{fe00}'..='\u{fe0f}'
    )
}

/// Some PDFs give every hyphen as a soft one. No word can be broken before it has begun, so there it is a minus sign.
fn stands_for_minus(previous: Option<char>, next: Option<char>) -> bool {
    let begins_a_word = previous.is_none_or(|previous| previous.is_whitespace() || ",(#:=".contains(previous));
    begins_a_word && next.is_some_and(char::is_numeric)
}

/// Ligatures, small and full-width forms, and an equation's letters and digits.
///
/// Superscripts and fractions are left as they are, to be refused: in plain characters `10³` would read as 103.
fn is_styled(character: char) -> bool {
    matches!(
        character,
        '\u{fb00}'..='\u{fb06}' | '\u{fe50}'..='\u{fe6b}' | '\u{ff01}'..='\u{ff64}' | '\u{1d400}'..='\u{1d7ff}'
            | '\u{210e}'
    )
}

fn plain_character(character: char) -> char {
    match character {
        '\t' | '\n' | ' '..='~' => character,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '\u{201c}' | '\u{201d}' => '"',
        '\u{2018}' | '\u{2019}' => '\'',
        // An ideographic comma and full stop, and an equation's ratio.
        '\u{3001}' => ',',
        '\u{3002}' => '.',
        '\u{2236}' => ':',
        _ if character.is_whitespace() => ' ',
        _ if is_printable(character) => character,
        _ => char::REPLACEMENT_CHARACTER,
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_slides_line_break_ends_a_line_and_its_comment() {
        assert_eq!(plain("A # one\u{b}B\u{85}C\u{2028}D"), "A # one\nB\nC\nD");
        assert_eq!(plain("A # \u{c3}\u{85}se\nB"), "A # \u{c3} se\nB");
    }

    #[test]
    fn a_page_break_ends_a_line_only_if_nothing_else_does() {
        assert_eq!(plain("A # one\u{c}B"), "A # one\nB");
        assert_eq!(plain("A\n\u{c}B\u{c}\r\nC"), "A\n B \nC");
    }

    #[test]
    fn styled_letters_and_punctuation_become_plain() {
        assert_eq!(plain("\u{fb01}n\u{ff1a} shu\u{fb04}e"), "fin: shuffle");
        assert_eq!(plain("Ｌ。Ｄ\u{3000}Ｆ１，－８（Ｒ２）、＃；"), "L.D F1,-8(R2),#;");
        assert_eq!(plain("\u{1d445}\u{1d7cf}"), "R1");
        assert_eq!(plain("cafe\u{301}"), "caf\u{e9}");
    }

    #[test]
    fn a_superscript_or_a_fraction_never_becomes_digits() {
        assert_eq!(plain("10³ 1½ ①"), "10³ 1½ ①");
    }

    #[test]
    fn a_soft_hyphen_vanishes_inside_a_word_and_is_a_minus_sign_before_a_number() {
        assert_eq!(plain("DAD\u{ad}DI R\u{ad}1, 1\u{ad}0\u{ad}"), "DADDI R1, 10");
        assert_eq!(plain("\u{ad}1 R1,\u{ad}8 #\u{ad}0x4"), "-1 R1,-8 #-0x4");
        // Beside a real hyphen, it does not double the sign.
        assert_eq!(plain("-\u{ad}8 -\u{ad}\u{2010}8"), "-8 -8");
    }

    #[test]
    fn nothing_that_a_terminal_acts_on_survives() {
        assert_eq!(plain("a\u{1b}[2J\u{9b}\u{7f}\u{ffff}\u{202e}b"), "a\u{fffd}[2J\u{fffd}\u{fffd}\u{fffd}b");
    }

    #[test]
    fn plain_text_stays_as_it_is() {
        // A trace holds its source in plain form, and is read through this again.
        let every_character: String = ('\0'..='\u{1ffff}').collect();
        let once = plain(&every_character);
        assert!(plain(&once) == once);
    }
}
