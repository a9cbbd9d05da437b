//! A finished simulation.
//!
//! The modules `report`, `json` and `export` add the methods that show it.

use tandem_shared::{End, Header, Outcome};
use tandem_timing::{Settings, Summary};

use crate::advice::Advice;
use crate::subject::Subject;

/// A finished simulation, with what it takes to describe it.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) summary: &'a Summary,
    /// The same pipeline with a clock if this has none, and without if it has.
    pub(crate) twin: Option<&'a Summary>,
    pub(crate) advice: Option<&'a Advice>,
    /// The names of the files that were read.
    pub(crate) files: &'a [String],
    pub(crate) exit_status: Option<i32>,
    /// How many instructions were timed, but are not counted.
    pub(crate) warm_up: u64,
    /// Why it is only a part of a run, if it is, such as "the program faulted".
    pub(crate) cut_short: Option<&'static str>,
}

impl<'a> Run<'a> {
    /// `summary` is what the trace with this `header` gave under `settings`.
    pub fn new(header: &'a Header, settings: &'a Settings, summary: &'a Summary) -> Self {
        let subject = Subject::new(header, settings);
        Self { subject, summary, twin: None, advice: None, files: &[], exit_status: None, warm_up: 0, cut_short: None }
    }

    /// Adds a `twin` to show beside the run: what the same trace gave under [`Settings::twin`].
    pub fn with_twin(self, twin: &'a Summary) -> Self {
        Self { twin: Some(twin), ..self }
    }

    /// Adds what would make it faster, for the report and the JSON.
    pub fn with_advice(self, advice: &'a Advice) -> Self {
        Self { advice: Some(advice), ..self }
    }

    /// Adds how the trace ended, for the program's exit status, the length of any warm-up, and whether it is partial.
    pub fn with_end(self, end: &End) -> Self {
        Self {
            exit_status: end.exit_status,
            warm_up: end.instructions.saturating_sub(self.summary.instructions),
            cut_short: why_partial(&end.outcome),
            ..self
        }
    }

    /// Adds the names of the `files` that were read.
    pub fn with_files(self, files: &'a [String]) -> Self {
        Self { files, ..self }
    }
}

/// Why a run with this `outcome` is partial, if it is.
pub fn why_partial(outcome: &Outcome) -> Option<&'static str> {
    match outcome {
        Outcome::StepLimit => Some("the program reached the step limit"),
        _ if outcome.is_success() => None,
        _ => Some("the program faulted"),
    }
}
