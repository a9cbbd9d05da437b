//! What a sweep keeps of its runs, and how many it may have.

pub(super) const MOST_RUNS: usize = 1_000_000;
pub(super) const TOO_MANY_RUNS: &str = "the sweep is over the limit of 10^6 runs";

/// The numbers that one run gave: its instructions, its time, and then the machine's further figures.
pub(super) type Figures = Box<[u64]>;

/// How many of the [`Figures`] come before the further ones.
pub(super) const COMMON_FIGURES: usize = 2;

/// The figures of each run that is done. Runs are numbered through the points of the first input, then of the next.
pub(super) type Runs = Vec<Option<Figures>>;
