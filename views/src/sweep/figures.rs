//! What a sweep keeps of each run. It is a plain list of numbers, so that a journal can store it.

use tandem_timing::figures::Figure;
use tandem_timing::{Cause, Machine, Settings, Summary, TimeUnit};

/// Which figures a sweep keeps of every run. Machines and their models differ in their causes, so it has those of
/// all that it meets, and likewise the figures of the parts that only some runs have.
#[derive(Clone, Debug)]
pub struct FigureList {
    machine: Machine,
    causes: Vec<Cause>,
    optional: Vec<Figure>,
}

impl FigureList {
    /// Those of `machine` with its default settings.
    pub fn new(machine: Machine) -> Self {
        Self { machine, causes: machine.declaration().causes.to_vec(), optional: Vec::new() }
    }

    /// Adds any that only a run under `settings` has.
    pub fn include(&mut self, settings: &Settings) {
        for cause in settings.declaration().causes {
            if !self.causes.contains(cause) {
                self.causes.push(*cause);
            }
        }
        for figure in settings.declaration().figures().chain(settings.optional_figures()) {
            if !self.optional.contains(&figure) && !self.machine.declaration().figures().any(|usual| usual == figure) {
                self.optional.push(figure);
            }
        }
    }

    /// Their names, apart from the instructions and the time.
    pub fn names(&self) -> Vec<String> {
        let of_parts = self.machine.declaration().figures().map(|figure| figure.name.to_owned());
        let of_causes = self.causes.iter().map(|&cause| cause_title(cause, self.machine.declaration().unit));
        of_parts.chain(of_causes).chain(self.optional.iter().map(|figure| figure.name.to_owned())).collect()
    }

    /// A run's instructions, its time, and then a figure for each of the [`names`](Self::names). Times are in the
    /// machine's own unit, so a figure that is shown in nanoseconds is here in picoseconds.
    pub fn of(&self, summary: &Summary) -> Box<[u64]> {
        let mut figures = vec![summary.instructions, summary.time.0];
        for figure in self.machine.declaration().figures() {
            figures.push(summary.figures.value(figure).unwrap_or(0));
        }
        let breakdown = summary.breakdown();
        for cause in &self.causes {
            figures.push(breakdown.iter().find(|(other, _)| other == cause).map_or(0, |&(_, time)| time));
        }
        figures.extend(self.optional.iter().map(|&figure| summary.figures.value(figure).unwrap_or(0)));
        figures.into_boxed_slice()
    }
}

/// What CSV, JSON and journals call the time of `cause`.
pub(super) fn cause_title(cause: Cause, unit: TimeUnit) -> String {
    match unit {
        TimeUnit::Cycle => format!("{}_cycles", cause.name()),
        TimeUnit::Picosecond => format!("{}_ns", cause.name()),
    }
}

/// What [`FigureList::of`] gave, by name.
pub(super) struct RunFigures<'a> {
    pub(super) instructions: u64,
    pub(super) time: u64,
    pub(super) further: &'a [u64],
}

impl<'a> RunFigures<'a> {
    pub(super) fn new(figures: &'a [u64]) -> Self {
        Self { instructions: figures[0], time: figures[1], further: &figures[2..] }
    }
}
