//! A finished simulation.

use tandem_shared::Header;
use tandem_timing::{Settings, Summary};

use crate::layout::ratio;
use crate::report::Style;
use crate::view::Subject;

/// A finished simulation, with what it takes to word it.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) summary: &'a Summary,
    /// The same pipeline with `clocked` the other way.
    pub(crate) twin: Option<&'a Summary>,
    pub(crate) files: &'a [String],
}

impl<'a> Run<'a> {
    /// `summary` is what the trace with this `header` gave under `settings`.
    pub fn new(header: &'a Header, settings: &'a Settings, summary: &'a Summary) -> Self {
        Self { subject: Subject { header, settings }, summary, twin: None, files: &[] }
    }

    /// Adds the `twin` to show beside it, and the names of the `files` that were read.
    #[doc(hidden)]
    pub fn with(self, twin: Option<&'a Summary>, files: &'a [String]) -> Self {
        Self { twin, files, ..self }
    }

    /// The report for a person: totals, and where the time went.
    pub fn report(&self) -> String {
        self.styled_report(Style::default())
    }

    #[doc(hidden)]
    pub fn styled_report(&self, style: Style) -> String {
        crate::report::report(self, style)
    }

    /// The object that `tandem timing --json` prints.
    pub fn json(&self) -> String {
        crate::json::summary(self).to_string()
    }
}

/// Cycles per instruction.
pub(crate) fn cpi(summary: &Summary) -> f64 {
    ratio(summary.time.0, summary.instructions)
}

/// Millions of instructions a second, for a time in picoseconds.
pub(crate) fn mips(instructions: u64, time: u64) -> f64 {
    1e6 * ratio(instructions, time)
}
