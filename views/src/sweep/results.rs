//! The figures of a whole sweep, and the speed-ups that follow from them.
//!
//! The modules `table`, `records` and `plot` add the methods that show them.

use serde::{Deserialize, Serialize};
use tandem_timing::{Machine, TimeUnit};

use super::figures::RunFigures;
use super::grid::Grid;
use super::paths::without_common_folders;
use crate::layout::ratio;

/// A sweep and its figures. Serialising it gives all but the `runs`, which is how a journal names its sweep.
///
/// # Panics
///
/// The methods that show it panic unless `runs` has the figures of all [`size`](Self::size) runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Results {
    /// The name of the machine; or of each, with commas between, if several are compared.
    pub machine: String,
    /// The path of each program.
    pub programs: Vec<String>,
    /// The settings that each program runs under.
    pub grid: Grid,
    /// What each run has besides its instructions and its time, as its [`FigureList`](super::FigureList) names it.
    pub further: Vec<String>,
    /// The figures of each run: all points of the first program, then those of the next.
    #[serde(skip)]
    pub runs: Vec<Box<[u64]>>,
}

impl Results {
    /// Stands for one of a run's further figures that is not known. It is an empty cell in CSV, and `null` in JSON.
    pub const UNKNOWN: u64 = u64::MAX;

    /// How many runs the whole sweep has.
    pub fn size(&self) -> usize {
        self.grid.points().saturating_mul(self.programs.len())
    }

    /// A journal keeps only its machine's name. Several machines count cycles, and a later release's is taken to.
    pub(super) fn time_unit(&self) -> TimeUnit {
        let machine = Machine::ALL.iter().find(|machine| machine.name() == self.machine);
        machine.map_or(TimeUnit::Cycle, |machine| machine.declaration().unit)
    }

    pub(super) fn short_names(&self) -> Vec<&str> {
        without_common_folders(&self.programs)
    }

    pub(super) fn run(&self, program: usize, point: usize) -> RunFigures<'_> {
        RunFigures::new(&self.runs[program * self.grid.points() + point])
    }

    pub(super) fn time(&self, program: usize, point: usize) -> u64 {
        self.run(program, point).time
    }

    pub(super) fn baseline_time(&self, program: usize) -> u64 {
        self.time(program, self.grid.baseline())
    }

    /// CPI, or on a machine with no cycles MIPS.
    pub(super) fn rate(&self, program: usize, point: usize) -> f64 {
        let run = self.run(program, point);
        self.time_unit().rate(run.instructions, run.time)
    }

    pub(super) fn speedup(&self, program: usize, point: usize) -> f64 {
        ratio(self.baseline_time(program), self.time(program, point))
    }

    pub(super) fn mean_rate(&self, point: usize) -> f64 {
        self.harmonic_mean(|program| self.rate(program, point))
    }

    pub(super) fn mean_speedup(&self, point: usize) -> f64 {
        self.harmonic_mean(|program| self.speedup(program, point))
    }

    /// The harmonic mean of `figure` over the programs.
    fn harmonic_mean(&self, figure: impl Fn(usize) -> f64) -> f64 {
        let programs = self.programs.len();
        let sum_of_reciprocals: f64 = (0..programs).map(|program| figure(program).recip()).sum();
        programs as f64 / sum_of_reciprocals
    }

    /// The first point with the highest mean speed-up.
    pub(super) fn best(&self) -> usize {
        let mut best = 0;
        let mut highest = f64::NEG_INFINITY;
        for point in 0..self.grid.points() {
            let speedup = self.mean_speedup(point);
            if speedup > highest {
                best = point;
                highest = speedup;
            }
        }
        best
    }
}
