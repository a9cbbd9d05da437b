//! `--print`: values at the end of a run.

use serde_json::Value as Json;
use tandem_functional::{DebugInfo, Execution};
use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, State};

use crate::failure::{Failure, Result};
use crate::inspecting::{Query, Scene};

pub(crate) struct Printing {
    queries: Vec<Query>,
    info: DebugInfo,
}

impl Printing {
    /// Reads each of `texts`. That is done before `execution` runs, so that a slip in one costs no time.
    pub(crate) fn new(texts: &[String], execution: &Execution) -> Result<Self> {
        let info = execution.debug_info();
        let read = |text: &String| Query::parse_place(text, &info).map_err(|error| refusal(text, error));
        Ok(Self { queries: texts.iter().map(read).collect::<Result<_>>()?, info })
    }

    fn answers<T>(&self, state: &State, answer: impl Fn(&Query, Scene<'_>) -> Result<T, Diagnostic>) -> Result<Vec<T>> {
        let scene = Scene { info: &self.info, state, pc: None };
        self.queries.iter().map(|query| answer(query, scene).map_err(|error| refusal(&query.text, error))).collect()
    }

    /// What is to follow a report; empty if nothing is.
    pub(crate) fn section(&self, state: &State, width: usize) -> Result<String> {
        let lines = self.answers(state, |query, scene| query.line(scene, width))?;
        Ok(if lines.is_empty() { String::new() } else { format!("\n{}", lines.concat()) })
    }

    pub(crate) fn json(&self, state: &State) -> Result<Vec<Json>> {
        self.answers(state, Query::json)
    }
}

fn refusal(text: &str, error: Diagnostic) -> Failure {
    let message = format!("cannot print {}: {}", quote(text), error.message());
    error.reworded(message).into()
}
