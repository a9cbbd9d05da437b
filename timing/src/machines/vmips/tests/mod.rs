//! Tests of the `vmips` machine. The rules that they quote are those of `docs/vmips.md`.

mod banks;
mod blame;
mod equivalence;
mod keys;
mod plain;
mod units;

use tandem_testing::random::vmips_trace;

use self::plain::Row;
use crate::machines::tests::recorder::{Journey, WHOLE_RUN, record};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Summary};

/// The values that the tests give each key that both models have.
const CHOICES: &[(&str, &str)] = &[
    ("dataQueueDepth", "1 2 4"),
    ("computeQueueDepth", "1 2 4"),
    ("scalarQueueDepth", "1 4"),
    ("vdmNumBanks", "1 2 7 16 17 100"),
    ("vlsPipelineDepth", "1 3 11"),
    ("numLanes", "1 4 7 100"),
    ("pipelineDepthMul", "1 12"),
    ("pipelineDepthAdd", "1 2"),
    ("pipelineDepthDiv", "1 8"),
    ("pipelineDepthShuffle", "1 5"),
    ("bankScheduling", "inOrder firstReady"),
];

/// Likewise for the keys that the published model lacks. A value that is written twice is drawn twice as often.
const DECOUPLED_CHOICES: &[(&str, &str)] = &[
    ("vdmBankBusyTime", "vlsPipelineDepth 1 4 30"),
    ("vlsLanes", "1 1 2 5"),
    ("warHazards", "no yes"),
    ("chaining", "no yes"),
];

fn run(source: &str, assignments: &str) -> Summary {
    replay(&vmips_trace(source), &settings(Machine::Vmips, assignments))
}

/// The row that the events of an instruction give.
fn row(journey: &Journey) -> Row {
    let mut row = Row { fetch: journey.life.start.0, decode: None, dispatch: None, complete: None };
    if let [_fetch, decode, .., unit] = &journey.stages[..] {
        row.decode = Some(decode.end.0 - 1);
        row.dispatch = Some(unit.start.0);
        row.complete = Some(unit.end.0);
    }
    row
}

fn rows(source: &str, assignments: &str) -> Vec<Row> {
    let recording = record(&vmips_trace(source), &settings(Machine::Vmips, assignments), WHOLE_RUN);
    recording.journeys.iter().map(row).collect()
}

/// The cycles from the dispatch of the last instruction of `source` to its completion.
fn duration(source: &str, assignments: &str) -> u64 {
    let last = rows(source, assignments).pop().unwrap();
    last.complete.unwrap() - last.dispatch.unwrap()
}
