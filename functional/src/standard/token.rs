//! The words, numbers, strings and marks of a line, each of which knows where it was written.

use std::ops::Range;
use std::rc::Rc;

use tandem_shared::Diagnostic;
use tandem_shared::instruction::Location;
use tandem_shared::text::{Line, quote};

/// A line as messages show it: plain outside its strings, and safe to print.
#[derive(Debug)]
pub(super) struct SourceLine {
    pub(super) file_name: Rc<str>,
    pub(super) location: Location,
    pub(super) text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A mnemonic, a directive, a register or a label.
    Name,
    /// Anything that begins as a number does, with its sign.
    Number,
    /// The bytes between its quotes, with their escapes still in them.
    String(Rc<[u8]>),
    /// A string with no closing quote.
    OpenString,
    /// The same as [`Kind::String`], between single quotes.
    Character(Rc<str>),
    /// Any other character, such as a comma.
    Mark(char),
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    /// The use of a macro that this label is private to; 0 if it is the whole program's.
    pub(super) scope: u32,
    pub(super) line: Rc<SourceLine>,
    pub(super) span: Range<usize>,
}

impl Token {
    pub(crate) fn text(&self) -> &str {
        &self.line.text[self.span.clone()]
    }

    /// Its text, for a message.
    pub(crate) fn quoted(&self) -> String {
        quote(self.text())
    }

    pub(crate) fn location(&self) -> Location {
        self.line.location
    }

    pub(crate) fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    /// Whether it is the name `name`, in any letter case.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.is_name() && self.text().eq_ignore_ascii_case(name)
    }

    pub(crate) fn is_mark(&self, mark: char) -> bool {
        self.kind == Kind::Mark(mark)
    }

    /// Whether it is a number that is written with `+` or `-`.
    pub(crate) fn is_signed(&self) -> bool {
        self.kind == Kind::Number && self.text().starts_with(['+', '-'])
    }

    /// Whether `next` follows it with no space between.
    pub(crate) fn touches(&self, next: &Self) -> bool {
        Rc::ptr_eq(&self.line, &next.line) && self.span.end == next.span.start
    }

    /// The same label, but private to one use of a macro.
    pub(crate) fn in_scope(&self, scope: u32) -> Self {
        Self { scope, ..self.clone() }
    }

    /// An error that underlines it.
    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.line().error(self.text(), message)
    }

    /// An error for something that is missing after it.
    pub(crate) fn error_after(&self, message: impl Into<String>) -> Diagnostic {
        self.line().error(&self.line.text[self.span.end..self.span.end], message)
    }

    /// The error for finding it where `wanted` should be.
    pub(crate) fn unexpected(&self, wanted: &str) -> Diagnostic {
        match self.kind {
            Kind::OpenString => self.error("this string has no closing quote"),
            _ => self.error(format!("expected {wanted}, found {}", self.quoted())),
        }
    }

    pub(super) fn line(&self) -> Line<'_> {
        Line { file: &self.line.file_name, number: self.line.location.line, text: &self.line.text }
    }
}

/// The text of `tokens`, which are neighbours on one line, with single spaces.
pub(crate) fn as_written(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut end = tokens.first().map_or(0, |first| first.span.start);
    for token in tokens {
        if token.span.start != end {
            text.push(' ');
        }
        text += &token.text().replace('\t', " ");
        end = token.span.end;
    }
    text
}

/// Whether `tokens` have `//`, with which other languages begin a comment.
pub(crate) fn has_slashes(tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| pair.iter().all(|token| token.is_mark('/')))
}
