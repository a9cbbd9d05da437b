//! Fitting text to a width, which is counted in a terminal's columns.

use textwrap::{Options, WordSplitter};

/// The width of text for people, where nothing says otherwise.
pub const USUAL_WIDTH: usize = 80;

const NO_BREAK_SPACE: &str = "\u{a0}";

/// The columns that one line of `text` takes. A Chinese character takes two, and an accent or a change of colour none.
pub fn width_of(text: &str) -> usize {
    textwrap::core::display_width(text)
}

/// `text`, with each line that is wider than `width` broken at its spaces.
///
/// What is carried over is indented by `hanging_indent` more than its line was. A word, or text in backquotes, is broken
/// only if it is too long for a line of its own.
///
/// ```
/// assert_eq!(tandem_shared::text::wrapped("Read a.txt, b.txt\n", 12, 2), "Read a.txt,\n  b.txt\n");
/// ```
pub fn wrapped(text: &str, width: usize, hanging_indent: usize) -> String {
    let lines: Vec<String> = text.split('\n').map(|line| wrapped_line(line, width, hanging_indent)).collect();
    lines.join("\n")
}

fn wrapped_line(line: &str, width: usize, hanging_indent: usize) -> String {
    if width_of(line) <= width {
        return line.to_owned();
    }
    let words = line.trim_start_matches(' ');
    let own_indent = line.len() - words.len();
    // However deep the indent, half of each line is left for the words.
    let spaces = |indent: usize| " ".repeat(indent.min(width / 2));
    let first = spaces(own_indent);
    let later = spaces(own_indent.saturating_add(hanging_indent));
    // A hyphen is no place to break: it is part of a name, such as `--max-steps`.
    let options = Options::new(width).word_splitter(WordSplitter::NoHyphenation);
    let options = options.initial_indent(&first).subsequent_indent(&later);
    if words.contains(NO_BREAK_SPACE) {
        return textwrap::fill(words, options);
    }
    textwrap::fill(&with_quotes_joined(words, width - later.len()), options).replace(NO_BREAK_SPACE, " ")
}

/// `text` with no place to break inside backquotes, which hold something to type, unless that is wider than `room`.
fn with_quotes_joined(text: &str, room: usize) -> String {
    let mut parts = Vec::new();
    for (index, part) in text.split('`').enumerate() {
        let is_joined = index % 2 == 1 && width_of(part) + "(``),".len() <= room;
        parts.push(if is_joined { part.replace(' ', NO_BREAK_SPACE) } else { part.to_owned() });
    }
    parts.join("`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_fits_is_left_alone() {
        assert_eq!(wrapped("a  b \n\n  c\n", 5, 2), "a  b \n\n  c\n");
    }

    #[test]
    fn what_is_carried_over_hangs_beneath_the_indent_of_its_line() {
        assert_eq!(wrapped("  one two three", 10, 2), "  one two\n    three");
    }

    #[test]
    fn a_word_is_broken_only_if_no_line_has_room_for_it() {
        assert_eq!(wrapped("a --max-steps", 11, 0), "a\n--max-steps");
        assert_eq!(wrapped("abcdef", 4, 0), "abcd\nef");
    }

    #[test]
    fn a_command_in_backquotes_stays_on_one_line() {
        assert_eq!(wrapped("or try `tandem new`", 16, 0), "or try\n`tandem new`");
    }

    #[test]
    fn a_wide_character_takes_two_columns() {
        assert_eq!(wrapped("加法 乘法", 8, 0), "加法\n乘法");
    }

    #[test]
    fn no_width_loses_a_character() {
        for width in [0, 1, 2, 10_000, usize::MAX] {
            assert_eq!(wrapped("  ab 加法", width, usize::MAX).replace([' ', '\n'], ""), "ab加法");
        }
    }
}
