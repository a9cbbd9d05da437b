//! How much a search does: a fixed amount of work, unless its time runs out.
//!
//! Work is counted in instructions timed, so it is the same on every host. The clock only ever cuts it short.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use super::arguments::EffortArguments;

/// How many instructions the samples of all the programs have together.
pub(super) const SAMPLE: u64 = 4_000;
/// The work for the tries and the finalists together. The tries keep half of it, however long the programs are.
const WORK: u64 = 80_000_000;
/// The most work for the finalists.
const FINAL_WORK: u64 = 120_000_000;
const MOST_FINALISTS: u64 = 300;
/// Enough for the fastest pipeline, and a preset to compare it with.
const FEWEST_FINALISTS: u64 = 2;

/// The finalists may take this much longer than is foreseen.
const MARGIN: f64 = 1.2;
/// However long they would take, the tries keep this share of the time.
const LEAST_FOR_TRIES: f64 = 0.1;

/// The work that a search sets out to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub(super) tries: u64,
    pub(super) finalists: usize,
}

impl Plan {
    /// For programs of so many `instructions` in all, whose samples have `sampled`.
    pub(super) fn new(arguments: &EffortArguments, instructions: u64, sampled: u64) -> Self {
        let finalists = (FINAL_WORK / instructions.max(1)).clamp(FEWEST_FINALISTS, MOST_FINALISTS);
        let left = WORK.saturating_sub(finalists.saturating_mul(instructions)).max(WORK / 2);
        Self {
            tries: arguments.tries.unwrap_or(left / sampled.max(SAMPLE)),
            finalists: arguments.finalists.map_or(finalists as usize, NonZeroUsize::get),
        }
    }
}

/// The time that a search may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    began: Instant,
    /// `None` if there is no limit.
    limit: Option<Duration>,
}

impl Clock {
    pub(super) fn start(limit: Duration) -> Self {
        Self { began: Instant::now(), limit: Some(limit).filter(|limit| !limit.is_zero()) }
    }

    pub(super) fn seconds_left(self) -> f64 {
        self.limit.map_or(f64::INFINITY, |limit| limit.saturating_sub(self.began.elapsed()).as_secs_f64())
    }

    pub(super) fn has_run_out(self) -> bool {
        self.seconds_left() <= 0.0
    }

    /// Whether tries that have taken `spent` seconds must stop, if one more round and the finalists would take `needed`.
    pub(super) fn must_stop_trying(self, spent: f64, needed: f64) -> bool {
        let left = self.seconds_left();
        left <= MARGIN * needed && spent >= LEAST_FOR_TRIES * (spent + left)
    }
}
