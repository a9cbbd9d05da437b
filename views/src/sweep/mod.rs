//! The results of a sweep, as a table, CSV, JSON or a plot.

mod grid;
mod plot;
mod records;
mod table;

use std::path::is_separator;

pub use grid::{Axis, Grid};
use serde::{Deserialize, Serialize};
use tandem_timing::detail::{ArasFigures, Figures, MipsFigures};
use tandem_timing::{Machine, Summary};

use crate::layout::ratio;

/// A sweep's figures. Runs are numbered through the points of the first program, then those of the next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Results {
    pub machine: String,
    pub programs: Vec<String>,
    pub grid: Grid,
    /// What each run has besides its instructions and its time.
    pub further: Vec<String>,
    /// For each run, what [`figures`] gave.
    #[serde(skip)]
    pub runs: Vec<Box<[u64]>>,
}

/// What a sweep keeps of one run: its instructions, its time, and then those of [`figure_names`].
#[doc(hidden)]
pub fn figures(summary: &Summary) -> Box<[u64]> {
    let own = match summary.figures {
        Figures::Mips(MipsFigures { icache, dcache, .. }) | Figures::Aras(ArasFigures { icache, dcache, .. }) => {
            vec![icache.requests, icache.hits, dcache.requests, dcache.hits]
        }
        Figures::Vmips(ref figures) => vec![figures.bank_requests, figures.conflict_cycles],
    };
    let breakdown = summary.breakdown().into_iter().map(|(_, cycles)| cycles);
    [summary.instructions, summary.time.0].into_iter().chain(own).chain(breakdown).collect()
}

/// The further figures of a run on `machine`.
#[doc(hidden)]
pub fn figure_names(machine: Machine) -> Vec<String> {
    let own: &[&str] = match machine {
        Machine::Vmips => &["bank_requests", "conflict_cycles"],
        _ => &["icache_requests", "icache_hits", "dcache_requests", "dcache_hits"],
    };
    let breakdown = machine.causes().iter().map(|cause| format!("{}_cycles", cause.name()));
    own.iter().map(|&name| name.to_owned()).chain(breakdown).collect()
}

/// `paths` without the folders that all of them are in.
fn without_common_folders(paths: &[String]) -> Vec<&str> {
    let names = || paths.iter().map(|name| name.trim_end_matches(is_separator));
    let first = names().next().unwrap_or_default();
    let mut folders = first.rmatch_indices(is_separator).map(|(end, _)| &first[..=end]);
    let common = folders.find(|folder| names().all(|name| name.starts_with(folder))).unwrap_or_default();
    names().map(|name| &name[common.len()..]).collect()
}

impl Results {
    /// How many runs the whole sweep has.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.grid.points().saturating_mul(self.programs.len())
    }

    fn is_aras(&self) -> bool {
        self.machine == Machine::Aras.name()
    }

    fn short_names(&self) -> Vec<&str> {
        without_common_folders(&self.programs)
    }

    fn run(&self, program: usize, point: usize) -> &[u64] {
        &self.runs[program * self.grid.points() + point]
    }

    fn time(&self, program: usize, point: usize) -> u64 {
        self.run(program, point)[1]
    }

    /// CPI, or on `aras` MIPS.
    fn rate(&self, program: usize, point: usize) -> f64 {
        let (instructions, time) = (self.run(program, point)[0], self.time(program, point));
        if self.is_aras() { crate::run::mips(instructions, time) } else { ratio(time, instructions) }
    }

    fn speedup(&self, program: usize, point: usize) -> f64 {
        ratio(self.time(program, self.grid.baseline()), self.time(program, point))
    }

    /// The harmonic mean of `figure` over the programs.
    fn mean(&self, figure: impl Fn(usize) -> f64) -> f64 {
        self.programs.len() as f64 / (0..self.programs.len()).map(|program| figure(program).recip()).sum::<f64>()
    }

    fn mean_speedup(&self, point: usize) -> f64 {
        self.mean(|program| self.speedup(program, point))
    }

    /// The first point with the highest mean speed-up.
    fn best(&self) -> usize {
        let speedups = (0..self.grid.points()).map(|point| (point, self.mean_speedup(point)));
        speedups.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(point, _)| point)
    }
}
