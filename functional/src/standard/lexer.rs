//! From a line as it was written to its tokens.
//!
//! What word processors do to text is undone, but not inside a string: its bytes go to memory as they are.

use std::ops::Range;
use std::rc::Rc;

use tandem_shared::instruction::Location;
use tandem_shared::text::{is_printable, plain};
use tandem_shared::{Diagnostic, Text};

use super::token::{Kind, SourceLine, Token};

const MOST_TOKENS: usize = 1 << 20;
/// `\101`.
const LONGEST_CHARACTER: usize = 4;

/// What differs between the dialects' lines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexicon {
    /// Each opens a comment.
    pub(crate) comment_marks: &'static [char],
}

/// A line that is being read.
struct Lexer<'a> {
    source: &'a Text,
    /// What has been read, as messages will show it.
    shown: String,
    found: Vec<(Kind, Range<usize>)>,
}

impl Lexicon {
    /// The tokens of `written`, which is the line at `location` of `source`.
    pub(super) fn tokens(
        self,
        written: &str,
        source: &Text,
        file_name: &Rc<str>,
        location: Location,
    ) -> Result<Vec<Token>, Diagnostic> {
        let mut lexer = Lexer { source, shown: String::new(), found: Vec::new() };
        let ends_code = |mark: char| matches!(mark, '"' | '\'') || self.comment_marks.contains(&mark);
        let mut rest = written;
        while !rest.is_empty() && !lexer.is_full() {
            let (code, after) = rest.split_at(rest.find(|found| ends_code(plain_form(found))).unwrap_or(rest.len()));
            lexer.code(&plain_part(code));
            rest = match after.chars().next().map(plain_form) {
                Some('"') => lexer.string(after),
                Some('\'') => lexer.character(after),
                _ => lexer.comment(after),
            };
        }

        let is_too_long = lexer.is_full();
        let line = Rc::new(SourceLine { file_name: file_name.clone(), location, text: lexer.shown });
        let tokens: Vec<Token> =
            lexer.found.into_iter().map(|(kind, span)| Token { kind, scope: 0, line: line.clone(), span }).collect();
        if is_too_long {
            return Err(tokens[0].error("this line is over the limit of 2^20 words and marks"));
        }
        Ok(tokens)
    }
}

/// A part of a line, made plain and still on one line.
fn plain_part(text: &str) -> String {
    plain(text).replace('\n', " ")
}

/// The ASCII character that `character` stands for, if there is one.
fn plain_form(character: char) -> char {
    if character.is_ascii() {
        return character;
    }
    plain(character.encode_utf8(&mut [0; 4])).chars().next().unwrap_or(character)
}

fn without_first(text: &str) -> &str {
    text.strip_prefix(|_| true).unwrap_or_default()
}

/// Where the first character of `text` that `closes` is, apart from those that a backslash escapes.
fn closing_quote(text: &str, closes: impl Fn(char) -> bool) -> Option<usize> {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if closes(character) {
            return Some(at);
        }
    }
    None
}

impl Lexer<'_> {
    fn is_full(&self) -> bool {
        self.found.len() > MOST_TOKENS
    }

    fn push(&mut self, kind: Kind, shown: &str) {
        let start = self.shown.len();
        let is_shown = |character: char| character == '\t' || is_printable(character);
        self.shown.extend(shown.chars().map(|it| if is_shown(it) { it } else { char::REPLACEMENT_CHARACTER }));
        self.found.push((kind, start..self.shown.len()));
    }

    /// Reads a part of the line that has no string and no comment.
    fn code(&mut self, mut rest: &str) {
        while let Some(first) = rest.chars().next().filter(|_| !self.is_full()) {
            let (kind, length) = if first.is_whitespace() {
                self.shown.push(first);
                rest = without_first(rest);
                continue;
            } else if begins_number(rest) {
                (Kind::Number, number_length(rest))
            } else if is_in_name(first) || first == '%' {
                (Kind::Name, first.len_utf8() + name_length(without_first(rest)))
            } else {
                (Kind::Mark(first), first.len_utf8())
            };
            self.push(kind, &rest[..length]);
            rest = &rest[length..];
        }
    }

    /// Reads the string that `text` begins with, and gives what follows it.
    fn string<'t>(&mut self, text: &'t str) -> &'t str {
        let inside = without_first(text);
        // Between straight quotes, a curly one is part of the string.
        let straight = if text.starts_with('"') { closing_quote(inside, |it| it == '"') } else { None };
        let Some(end) = straight.or_else(|| closing_quote(inside, |it| plain_form(it) == '"')) else {
            self.push(Kind::OpenString, text);
            return "";
        };
        let (inside, rest) = inside.split_at(end);
        self.push(Kind::String(self.source.bytes_of(inside).into()), &format!("\"{inside}\""));
        without_first(rest)
    }

    /// The same for a character. A quote that begins none is a mark.
    fn character<'t>(&mut self, text: &'t str) -> &'t str {
        let rest = without_first(text);
        let near = rest.char_indices().nth(LONGEST_CHARACTER + 1).map_or(rest, |(end, _)| &rest[..end]);
        let Some(end) = closing_quote(near, |it| plain_form(it) == '\'') else {
            self.push(Kind::Mark('\''), "'");
            return rest;
        };
        let (inside, rest) = rest.split_at(end);
        self.push(Kind::Character(inside.into()), &format!("'{inside}'"));
        without_first(rest)
    }

    fn comment(&mut self, text: &str) -> &'static str {
        self.shown += &plain_part(text);
        ""
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '$')
}

fn name_length(text: &str) -> usize {
    text.find(|character| !is_in_name(character)).unwrap_or(text.len())
}

fn begins_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|first: char| first.is_ascii_digit())
}

/// A number runs on as a name does, and also through the sign of its exponent.
fn number_length(text: &str) -> usize {
    let length = 1 + name_length(&text[1..]);
    let (number, rest) = text.split_at(length);
    let has_exponent = number.ends_with(['e', 'E']) && !number.contains(['x', 'X']) && rest.starts_with(['+', '-']);
    if has_exponent { length + 1 + name_length(&rest[1..]) } else { length }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn tokens(bytes: &[u8]) -> Vec<Token> {
        let source = Text::decode("line.s", bytes).unwrap();
        let lexicon = Lexicon { comment_marks: &['#'] };
        lexicon.tokens(source.as_written(), &source, &"line.s".into(), Location { file: 0, line: 1 }).unwrap()
    }

    fn texts(line: &str) -> Vec<String> {
        tokens(line.as_bytes()).iter().map(|token| token.text().to_owned()).collect()
    }

    #[test]
    fn a_sign_belongs_to_the_number_or_the_exponent_that_it_touches() {
        assert_eq!(texts("table+4 - 1.5e-3,0xe+1 .5"), ["table", "+4", "-", "1.5e-3", ",", "0xe", "+1", ".5"]);
    }

    #[test]
    fn a_comment_cannot_begin_in_a_string_or_a_character() {
        assert_eq!(texts(r##"'#' '"' '\'' "#\"" # "x""##), ["'#'", "'\"'", r"'\''", r##""#\"""##]);
    }

    #[test]
    fn pasted_punctuation_is_made_plain_outside_a_string_and_kept_inside_one() {
        assert_eq!(texts("li\u{a0}$t0\u{ff0c}\u{2013}1 \u{ff03} x"), ["li", "$t0", ",", "-1"]);
        for (line, inside) in
            [("\u{201c}a\u{2013}b\u{201d}", "a\u{2013}b"), ("\"\u{201c}a\u{201d}\"", "\u{201c}a\u{201d}")]
        {
            assert_eq!(tokens(line.as_bytes())[0].kind, Kind::String(inside.as_bytes().into()));
        }
    }

    #[test]
    fn a_string_keeps_bytes_that_messages_must_not_show() {
        let token = &tokens(b"\"\x1b[1m\xe9\"")[0];
        assert_eq!(token.kind, Kind::String(b"\x1b[1m\xe9"[..].into()));
        assert_eq!(token.text(), "\"\u{fffd}[1m\u{e9}\"");
    }
}
