//! Tests of the `scoreboard` machine. The rules that they quote are those of `docs/scoreboard.md`.

mod blame;
mod equivalence;
mod plain;
mod rules;

use tandem_testing::Trace;

use self::plain::Row;
use crate::machines::tests::recorder::{Journey, WHOLE_RUN, record};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Settings, Summary};

const PERFECT: &str = "perfect-caches=yes";

/// The run of `code`, which has `|` between its instructions.
fn trace(code: &str) -> Trace {
    Trace::of(&code.replace('|', "\n"))
}

fn run(code: &str, assignments: &str) -> Summary {
    replay(&trace(code), &settings(Machine::Scoreboard, assignments))
}

fn rows(code: &str, assignments: &str) -> Vec<Row> {
    let settings = settings(Machine::Scoreboard, assignments);
    record(&trace(code), &settings, WHOLE_RUN).journeys.iter().map(|journey| row(journey, &settings)).collect()
}

fn row(journey: &Journey, settings: &Settings) -> Row {
    let [fetch, issue, read, exec, write] = journey.cells(settings)[..] else { panic!("{journey:?}") };
    Row { fetch, issue, read, exec, write, hazards: journey.hazards }
}
