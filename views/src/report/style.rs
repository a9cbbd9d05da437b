//! How a report looks.

use crate::layout::{Table, wrapped};

/// What each line of a section begins with.
pub(super) const INDENT: &str = "  ";

/// The escape sequences of an ANSI terminal.
const BOLD: &str = "\x1b[1m";
const RESET: &str = "\x1b[0m";

/// How a report looks. The default is plain text, with only the costliest lines of the source.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Whether headings are bold.
    pub colour: bool,
    /// Whether every line of the source is listed, and not only the costliest.
    pub listing: bool,
}

impl Style {
    pub(super) fn bold(self, text: &str) -> String {
        if self.colour { format!("{BOLD}{text}{RESET}") } else { text.to_owned() }
    }

    /// A section of a report: a blank line, `heading`, then `body`.
    pub fn section(self, heading: &str, body: &str) -> String {
        format!("\n{}\n{body}", self.bold(heading))
    }
}

/// A report's style and width, and the pieces of text that follow from them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub(super) style: Style,
    pub(super) width: usize,
}

impl Format {
    pub(super) fn section(self, heading: &str, body: &str) -> String {
        self.style.section(&self.lines(heading), body)
    }

    /// `text`, at the left edge.
    pub(super) fn lines(self, text: &str) -> String {
        wrapped(text, self.width, INDENT.len())
    }

    /// `sentence`, as a line of a section.
    pub(super) fn sentence(self, sentence: &str) -> String {
        wrapped(&format!("{INDENT}{sentence}\n"), self.width, 0)
    }

    /// `text`, as an item of a list in a section.
    pub(super) fn item(self, text: &str) -> String {
        wrapped(&format!("{INDENT}- {text}\n"), self.width, 2)
    }

    /// `table`, as lines of a section.
    pub(super) fn table(self, table: &Table) -> String {
        table.fitted(INDENT, self.width)
    }
}
