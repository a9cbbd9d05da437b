//! Cutting one line of assembly into words.

use tandem_shared::text::{Line, opens_comment};

/// A position in a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scanner<'a> {
    pub(super) line: Line<'a>,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(line: Line<'a>) -> Self {
        Self { line, rest: line.text }
    }

    /// What has not been read.
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    fn skip_separators(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t', ',']);
    }

    /// The next word or punctuation mark; `None` at a comment or the end of the line.
    pub(super) fn word(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        ahead.skip_separators();
        let bytes = ahead.rest.as_bytes();
        let ends_word = |at: usize| b" \t,():".contains(&bytes[at]) || opens_comment(&bytes[at..]);
        let length = match (0..bytes.len()).find(|&at| ends_word(at)).unwrap_or(bytes.len()) {
            0 if bytes.is_empty() || opens_comment(bytes) => return None,
            length => length.max(1),
        };
        let (word, rest) = ahead.rest.split_at(length);
        self.rest = rest;
        Some(word)
    }

    /// Like [`Scanner::word`], but a `#` just before a number belongs to it, as in the textbooks.
    pub(super) fn marked_number(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        ahead.skip_separators();
        if let [b'#', b'0'..=b'9', ..] | [b'#', b'-' | b'+', b'0'..=b'9', ..] = ahead.rest.as_bytes() {
            self.rest = &ahead.rest[1..];
        }
        self.word()
    }

    /// Reads `mark` if it comes next.
    pub(super) fn accept(&mut self, mark: &str) -> bool {
        let mut ahead = *self;
        let found = ahead.word() == Some(mark);
        if found {
            *self = ahead;
        }
        found
    }

    /// Reads `name:` if it comes next.
    pub(super) fn label(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let name = ahead.word().filter(|_| ahead.accept(":"))?;
        *self = ahead;
        Some(name)
    }

    /// What was read since `earlier`, trimmed.
    pub(super) fn since(&self, earlier: &Self) -> &'a str {
        earlier.rest[..earlier.rest.len() - self.rest.len()].trim_ascii()
    }
}
