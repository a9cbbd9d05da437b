//! Cutting one line of assembly into words.

use tandem_shared::text::{Line, opens_comment, opens_immediate};

/// A position in a line. To look ahead, read from a copy.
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

    fn after_separators(&self) -> &'a str {
        self.rest.trim_start_matches([' ', '\t', ','])
    }

    /// The next word or punctuation mark; `None` at a comment or the end of the line.
    pub(super) fn word(&mut self) -> Option<&'a str> {
        let ahead = self.after_separators();
        let bytes = ahead.as_bytes();
        if bytes.is_empty() || opens_comment(bytes) {
            return None;
        }

        let ends_word = |at: usize| b" \t,():".contains(&bytes[at]) || opens_comment(&bytes[at..]);
        let length = (0..bytes.len()).find(|&at| ends_word(at)).unwrap_or(bytes.len());
        // A bracket or a colon is a word of its own.
        let (word, rest) = ahead.split_at(length.max(1));
        self.rest = rest;
        Some(word)
    }

    /// What [`Scanner::word`] would give.
    pub(super) fn peek(&self) -> Option<&'a str> {
        let mut ahead = *self;
        ahead.word()
    }

    /// Passes a `#` that stands just before a number, so that it does not begin a comment.
    pub(super) fn skip_number_mark(&mut self) {
        let ahead = self.after_separators();
        if opens_immediate(ahead.as_bytes()) {
            self.rest = &ahead[1..];
        }
    }

    /// Reads `mark` if it comes next.
    pub(super) fn accept(&mut self, mark: &str) -> bool {
        let mut ahead = *self;
        if ahead.word() != Some(mark) {
            return false;
        }
        *self = ahead;
        true
    }

    /// Reads `name:` if it comes next.
    pub(super) fn label(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let name = ahead.word()?;
        if !ahead.accept(":") {
            return None;
        }
        *self = ahead;
        Some(name)
    }

    /// What was read since `earlier`, trimmed.
    pub(super) fn since(&self, earlier: &Self) -> &'a str {
        earlier.rest[..earlier.rest.len() - self.rest.len()].trim_ascii()
    }
}
