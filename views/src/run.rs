//! A finished simulation.
//!
//! The modules `report` and `json` add the methods that show it.

use tandem_shared::Header;
use tandem_timing::{Settings, Summary};

use crate::subject::Subject;

/// A finished simulation, with what it takes to describe it.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) summary: &'a Summary,
    /// The same pipeline with `clocked` the other way.
    pub(crate) twin: Option<&'a Summary>,
    /// The names of the files that were read.
    pub(crate) files: &'a [String],
}

impl<'a> Run<'a> {
    /// `summary` is what the trace with this `header` gave under `settings`.
    pub fn new(header: &'a Header, settings: &'a Settings, summary: &'a Summary) -> Self {
        Self { subject: Subject { header, settings }, summary, twin: None, files: &[] }
    }

    /// Adds a `twin` to show beside the run, and the names of the `files` that were read.
    ///
    /// A twin is the same trace on the same `aras` pipeline, with the setting `clocked` the other way.
    pub fn with(self, twin: Option<&'a Summary>, files: &'a [String]) -> Self {
        Self { twin, files, ..self }
    }
}
