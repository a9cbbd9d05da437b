//! Tests of the `mips` machine, under the course's model. The rules that they quote are those of `docs/mips.md`.

mod blame;
mod branches;
mod caches;
mod equivalence;
mod forwarding;
mod hazards;
mod keys;
mod plain;
mod warm_up;

use tandem_testing::Trace;

use self::plain::Row;
use crate::machines::tests::recorder::Journey;
use crate::machines::tests::{replay, settings};
use crate::{Machine, Span, Summary};

/// The values that the tests give each key, but for those of the caches. One written twice is drawn twice as often.
pub(super) const CHOICES: &[(&str, &str)] = &[
    ("fp-adder-cycles", "1 2 4"),
    ("fp-adder-pipelined", "yes yes no"),
    ("fp-multiplier-cycles", "1 3 4 6"),
    ("fp-multiplier-pipelined", "yes yes no"),
    ("fp-divider-cycles", "1 5 20"),
    ("fp-divider-pipelined", "yes no"),
    ("i-cache", "1 1 2"),
    ("forwarding", "no yes"),
    ("branch-predictor", "not-taken backward-taken two-bit gshare perfect"),
    ("predictor-entries", "1 3 16"),
    ("predictor-history", "0 2 6"),
    ("return-stack", "0 1 4"),
];

fn run(source: &str, assignments: &str) -> Summary {
    replay(&Trace::of(source), &settings(Machine::Mips, assignments))
}

/// The row of the course's table that the events of an instruction give.
fn row(journey: &Journey) -> Row {
    let last_cycle = |span: &Span| span.end.0 - 1;
    let mut row = Row {
        fetch: journey.stages.first().map(last_cycle),
        decode: journey.stages.get(1).map(last_cycle),
        execute: None,
        write_back: None,
        raw: journey.hazards.raw,
        waw: journey.hazards.waw,
        structural: journey.hazards.structural,
    };
    // EX is the stage before write-back: MEM, or a floating-point unit.
    if let [_fetch, _decode, .., execute, write_back] = &journey.stages[..] {
        row.execute = Some(last_cycle(execute));
        row.write_back = Some(last_cycle(write_back));
    }
    row
}
