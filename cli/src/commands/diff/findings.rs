//! What a comparison found.

use tandem_shared::text::printable;

#[derive(Debug, Default)]
pub(super) struct Findings {
    lines: Vec<String>,
    has_compared: bool,
    has_difference: bool,
}

/// What it means that only one side has a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Missing {
    IsADifference,
    IsAllowed,
}

impl Findings {
    /// Records that something was compared, and agrees.
    pub(super) fn same(&mut self, line: String) {
        self.has_compared = true;
        self.lines.push(line);
    }

    /// Records that something was compared, and differs.
    pub(super) fn different(&mut self, line: String) {
        self.has_compared = true;
        self.has_difference = true;
        self.lines.push(line);
    }

    /// Records that only one side has `name`.
    pub(super) fn one_sided(&mut self, name: &str, missing: Missing) {
        if missing == Missing::IsADifference {
            self.has_difference = true;
        }
        self.lines.push(format!("{name}: not compared, as the other side has none"));
    }

    /// Adds a line that has no part in the verdict.
    pub(super) fn note(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    pub(super) fn has_compared(&self) -> bool {
        self.has_compared
    }

    pub(super) fn has_difference(&self) -> bool {
        self.has_difference
    }

    /// Every line, and then the verdict.
    pub(super) fn report(&self) -> String {
        let lines: String = self.lines.iter().map(|line| printable(line) + "\n").collect();
        let verdict = if self.has_difference { "They differ." } else { "They are the same." };
        format!("{lines}{verdict}\n")
    }
}
