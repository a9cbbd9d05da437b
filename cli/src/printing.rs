//! `--print`: values at the end of a run.

use serde_json::Value as Json;
use tandem_functional::{DebugInfo, Execution, Finished};
use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, Diagnostics};

use crate::console;
use crate::executing::conclude;
use crate::failure::Result;
use crate::inspecting::{Query, Scene};

pub(crate) struct Printing {
    queries: Vec<Query>,
    info: DebugInfo,
    /// Of the queries that have turned out to have no answer. The others are printed all the same.
    errors: Diagnostics,
}

impl Printing {
    /// Reads each of `texts`. That is done before `execution` runs, so that a slip in one costs no time.
    pub(crate) fn new(texts: &[String], execution: &Execution) -> Result<Self> {
        let info = execution.debug_info();
        let read = |text: &String| Query::parse_place(text, &info).map_err(|error| refusal(text, error));
        Ok(Self { queries: texts.iter().map(read).collect::<Result<_, _>>()?, info, errors: Diagnostics::default() })
    }

    fn answers<T>(
        &mut self,
        finished: &Finished,
        answer: impl Fn(&Query, Scene<'_>) -> Result<T, Diagnostic>,
    ) -> Vec<T> {
        let scene = Scene { info: &self.info, state: &finished.state, pc: finished.history.as_ref().map(|it| it.next) };
        let answers =
            self.queries.iter().map(|query| answer(query, scene).map_err(|error| refusal(&query.text, error)));
        answers.filter_map(|answer| self.errors.keep(answer)).collect()
    }

    /// What is to follow a report; empty if nothing is.
    pub(crate) fn section(&mut self, finished: &Finished, width: usize) -> String {
        let lines = self.answers(finished, |query, scene| query.line(scene, width));
        if lines.is_empty() { String::new() } else { format!("\n{}", lines.concat()) }
    }

    pub(crate) fn json(&mut self, finished: &Finished) -> Vec<Json> {
        self.answers(finished, Query::json)
    }

    /// Fails if the run did, and otherwise if something could not be printed.
    pub(crate) fn conclude(self, finished: &Finished) -> Result {
        match (conclude(finished), self.errors.or(())) {
            (Ok(()), printed) => Ok(printed?),
            (Err(failure), printed) => {
                printed.unwrap_or_else(|errors| console::complain(&errors));
                Err(failure)
            }
        }
    }
}

fn refusal(text: &str, error: Diagnostic) -> Diagnostic {
    let message = format!("cannot print {}: {}", quote(text), error.message());
    error.reworded(message)
}
