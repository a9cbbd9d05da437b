//! What the vertical axis of a plot measures.

use tandem_timing::TimeUnit;

use crate::plot::Bounds;
use crate::sweep::results::Results;

/// Programs whose lengths differ by more than this factor cannot share a scale: the short ones would be flat.
const MOST_SPREAD: f64 = 4.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Cycles,
    /// Each program's cycles, divided by its own at the baseline.
    RelativeCycles,
    Mips,
}

impl Quantity {
    pub(super) fn of(results: &Results) -> Self {
        match results.time_unit() {
            TimeUnit::Cycle if lengths_differ_widely(results) => Self::RelativeCycles,
            TimeUnit::Cycle => Self::Cycles,
            TimeUnit::Picosecond => Self::Mips,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Cycles => "cycles",
            Self::RelativeCycles => "cycles, relative to the baseline",
            Self::Mips => "MIPS",
        }
    }

    pub(super) fn value(self, results: &Results, program: usize, point: usize) -> f64 {
        match self {
            Self::Cycles => results.time(program, point) as f64,
            Self::RelativeCycles => results.time(program, point) as f64 / results.baseline_time(program) as f64,
            Self::Mips => results.rate(program, point),
        }
    }
}

fn lengths_differ_widely(results: &Results) -> bool {
    let programs = 0..results.programs.len();
    let lengths = Bounds::of(programs.map(|program| results.baseline_time(program) as f64));
    lengths.most > MOST_SPREAD * lengths.least
}
