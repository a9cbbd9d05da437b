//! One line of a text file.

use crate::diagnostic::Diagnostic;

/// One line of a [`Text`](super::Text).
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// What messages call its file.
    pub file: &'a str,
    /// Counted from 1.
    pub number: u32,
    /// All of it, without its line end.
    pub text: &'a str,
}

impl Line<'_> {
    /// `error`, which belongs to no line yet, pointing at all of this one.
    pub fn blame(&self, error: Diagnostic) -> Diagnostic {
        error.at(self.file, self.number, self.text, 0..self.text.len())
    }

    /// An error that underlines `part`, a slice of this line.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        let start = (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize).min(self.text.len());
        Diagnostic::new(message).at(self.file, self.number, self.text, start..start + part.len())
    }
}
