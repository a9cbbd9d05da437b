//! What the tests of all the machines share.
//!
//! Each machine has a *plain model* among its tests: its rules written as simply as they can be, with no short cuts.
//! The machine is held equal to that on random programs, and to sums worked by hand on small ones.

pub(super) mod foreign;
pub(super) mod plain;
pub(super) mod plain_parts;
pub(super) mod recorder;
mod summary;
mod truth;
pub(super) mod values;

use proptest::strategy::Strategy;
use tandem_shared::Outcome;
use tandem_testing::{Trace, random};

use crate::{Cause, Machine, Observer, Settings, Simulation, Summary};

/// The values that the tests give each key of the caches. One that is written twice is drawn twice as often.
pub(super) const CACHE_CHOICES: &[(&str, &str)] = &[
    ("main-memory", "1 2 9"),
    ("d-cache", "1 1 3"),
    ("perfect-caches", "no no yes"),
    ("icache-sets", "1 4 16"),
    ("icache-ways", "1 2 3"),
    ("icache-block-words", "1 4 8"),
    ("dcache-sets", "1 2 8"),
    ("dcache-ways", "1 2 4"),
    ("dcache-block-words", "1 4"),
    ("l2-cache", "no yes"),
    ("l2-sets", "1 4 64"),
    ("l2-ways", "1 3"),
    ("l2-block-words", "8 16"),
    ("l2-cycles", "1 4"),
    ("classify-misses", "no yes"),
    ("memory-interleave", "1 2 3"),
    ("replacement", "lru fifo"),
    ("write-policy", "write-back write-through"),
    ("dirty-eviction", "0 1 2"),
];

/// A value for each key of the caches, and then for each of a machine's own `choices`.
pub(crate) fn with_any_caches(choices: &'static [(&str, &str)]) -> impl Strategy<Value = String> {
    (random::assignments(CACHE_CHOICES), random::assignments(choices))
        .prop_map(|(caches, own)| format!("{caches} {own}"))
}

/// The defaults of `machine`, changed by `assignments` like `a=1 b=2`.
pub(crate) fn settings(machine: Machine, assignments: &str) -> Settings {
    let mut settings = Settings::new(machine);
    for assignment in assignments.split_whitespace() {
        let (key, value) = assignment.split_once('=').unwrap();
        settings.set(key, value).unwrap_or_else(|errors| panic!("{errors}"));
    }
    settings
}

/// Replays `trace` before `observer`, and gives that back.
pub(super) fn observe<O: Observer>(trace: &Trace, settings: &Settings, observer: O) -> (Summary, O) {
    assert!(matches!(trace.end.outcome, Outcome::Halted | Outcome::RanOffEnd), "{:?}", trace.end);
    let mut simulation = Simulation::new(&trace.header, settings, observer).unwrap();
    for block in &trace.blocks {
        simulation.feed(block).unwrap();
    }
    simulation.finish().unwrap()
}

/// Replays `trace` with no observer, which lets a machine take all its short cuts.
pub(crate) fn replay(trace: &Trace, settings: &Settings) -> Summary {
    let (summary, ()) = observe(trace, settings, ());
    summary
}

/// The cycles that the breakdown gives to `cause`.
pub(super) fn cycles_of(summary: &Summary, cause: Cause) -> u64 {
    let (_, cycles) = summary.breakdown().into_iter().find(|&(listed, _)| listed == cause).unwrap();
    cycles
}

/// Asserts that the breakdown gives every cycle one cause.
#[track_caller]
pub(super) fn assert_breakdown_adds_up(summary: &Summary) {
    let total: u64 = summary.breakdown().iter().map(|(_, cycles)| cycles).sum();
    assert_eq!(total, summary.time.0);
}

/// Asserts that `cause` has over four fifths of the cycles in which nothing issued. That leaves room for a short
/// program's start and end, and none for a second main cause.
#[track_caller]
pub(super) fn assert_mostly_lost_to(summary: &Summary, cause: Cause) {
    assert_breakdown_adds_up(summary);
    let lost = summary.time.0 - summary.instructions;
    assert!(5 * cycles_of(summary, cause) > 4 * lost, "{cause:?}: {:?}", summary.breakdown());
}
