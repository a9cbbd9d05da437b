//! What a sweep keeps of each run. It is a plain list of numbers, so that a journal can store it.

use tandem_timing::{Machine, Summary};

/// What a sweep keeps of one run on `machine`: its instructions, its time, and then those of [`figure_names`].
pub fn figures(machine: Machine, summary: &Summary) -> Box<[u64]> {
    let mut figures = vec![summary.instructions, summary.time.0];
    for figure in machine.declaration().figures() {
        figures.push(summary.figures.value(figure).unwrap_or(0));
    }
    for (_, cycles) in summary.breakdown() {
        figures.push(cycles);
    }
    figures.into_boxed_slice()
}

/// The names of the figures that a run on `machine` has besides its instructions and its time.
pub fn figure_names(machine: Machine) -> Vec<String> {
    let declaration = machine.declaration();
    let mut names: Vec<String> = declaration.figures().map(|figure| figure.name.to_owned()).collect();
    for cause in declaration.causes {
        names.push(format!("{}_cycles", cause.name()));
    }
    names
}

/// What [`figures`] gave, by name.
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
