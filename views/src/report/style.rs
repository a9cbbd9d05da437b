//! How a report looks.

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
