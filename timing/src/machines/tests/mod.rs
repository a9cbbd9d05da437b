//! What the tests of all the machines share.
//!
//! Each machine has a *plain model* among its tests: its rules written as simply as they can be, with no short cuts.
//! The machine is held equal to that on random programs, and to sums worked by hand on small ones.

pub(super) mod foreign;
pub(super) mod plain;
pub(super) mod recorder;
mod summary;
pub(super) mod values;

use tandem_shared::Outcome;
use tandem_testing::Trace;

use crate::{Cause, Machine, Observer, Settings, Simulation, Summary};

/// The defaults of `machine`, changed by `assignments` like `a=1 b=2`.
pub(super) fn settings(machine: Machine, assignments: &str) -> Settings {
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
pub(super) fn replay(trace: &Trace, settings: &Settings) -> Summary {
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
