//! Tests of the `tomasulo` machine. The rules that they quote are those of `docs/tomasulo.md`.

mod blame;
mod caches;
mod equivalence;
mod plain;
mod rules;

use tandem_testing::Trace;

use self::plain::Row;
use crate::machines::tests::recorder::{Journey, WHOLE_RUN, record};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Settings, Summary};

/// A machine that speculates, and has more of everything than these tests can use.
const WIDE: &str = "issue-width=8 result-buses=8 commit-width=8 reorder-buffer=256 integer-units=8 address-units=8 \
                    load-stations=99 store-stations=99 integer-stations=99 fp-adder-stations=99 fp-multiplier-stations=99";

/// The run of `code`, which has `|` between its instructions.
fn trace(code: &str) -> Trace {
    Trace::of(&code.replace('|', "\n"))
}

fn run(code: &str, assignments: &str) -> Summary {
    replay(&trace(code), &settings(Machine::Tomasulo, assignments))
}

fn rows(code: &str, assignments: &str) -> Vec<Row> {
    let settings = settings(Machine::Tomasulo, assignments);
    record(&trace(code), &settings, WHOLE_RUN).journeys.iter().map(|journey| row(journey, &settings)).collect()
}

fn row(journey: &Journey, settings: &Settings) -> Row {
    let [issue, exec, memory, write, commit] = journey.cells(settings)[..] else { panic!("{journey:?}") };
    Row { issue, exec, memory, write, commit }
}

/// Loads from `count` blocks of 64 bytes, none of which depends on another.
fn loads(count: u32) -> String {
    (0..count).map(|load| format!("LW R{}, {}(R0)|", 1 + load % 31, 256 + 64 * load)).collect()
}
