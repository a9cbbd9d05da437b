//! The results of a [search](tandem_timing::search), as a table, JSON or a plot.

mod json;
mod plot;
mod table;

use tandem_timing::search::{Candidate, Cost, Timed, front};

/// The name of the plot's file, which is beside those of the pipelines.
pub const PLOT_FILE: &str = "front.svg";

/// The name of the file of the pipeline on a front that has this `cost`. No other on that front has the same.
pub fn file_name(cost: Cost) -> String {
    format!("b{}-h{}.toml", cost.blocks, cost.hardware)
}

/// What a search was asked, and how much work it did. These are enough to repeat it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Account {
    /// The path of each program.
    pub programs: Vec<String>,
    /// Where its random numbers started.
    pub seed: u64,
    /// How many tries it made at a new pipeline.
    pub tries: u64,
    /// How many pipelines it timed on the samples.
    pub pipelines: u64,
    /// Whether it ran out of time.
    pub is_cut_short: bool,
}

/// A finished search.
#[derive(Clone, Debug)]
pub struct Results {
    account: Account,
    bounds: Cost,
    finalists: Vec<Timed>,
}

impl Results {
    /// The results of a search within `bounds`, whose `finalists` have been timed on the whole programs.
    pub fn new(account: Account, bounds: Cost, finalists: Vec<Timed>) -> Self {
        Self { account, bounds, finalists }
    }

    /// The pipelines that no other beats, by rising blocks and then hardware.
    pub fn front(&self) -> Vec<&Timed> {
        // A preset comes first, so that it is not beaten by its own double.
        let found = self.finalists.iter().filter(|timed| timed.candidate.preset().is_none());
        front(self.presets().into_iter().chain(found), self.bounds)
    }

    /// Those of the finalists that are built in, by name. Some may be beyond the bounds.
    fn presets(&self) -> Vec<&Timed> {
        let mut presets: Vec<&Timed> =
            self.finalists.iter().filter(|timed| timed.candidate.preset().is_some()).collect();
        presets.sort_by_key(|timed| timed.candidate.preset());
        presets
    }
}

fn fastest<'a>(timed: &[&'a Timed]) -> Option<&'a Timed> {
    timed.iter().copied().max_by(|one, other| one.mips().total_cmp(&other.mips()))
}

fn preset_name(candidate: &Candidate) -> &'static str {
    candidate.preset().unwrap_or_default()
}
