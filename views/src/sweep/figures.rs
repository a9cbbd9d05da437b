//! What a sweep keeps of each run. It is a plain list of numbers, so that a journal can store it.

use tandem_timing::detail::{CacheCounts, Figures};
use tandem_timing::{Machine, Summary};

/// What a sweep keeps of one run: its instructions, its time, and then those of [`figure_names`].
pub fn figures(summary: &Summary) -> Box<[u64]> {
    let mut figures = vec![summary.instructions, summary.time.0];
    figures.extend(machine_figures(&summary.figures));
    for (_, cycles) in summary.breakdown() {
        figures.push(cycles);
    }
    figures.into_boxed_slice()
}

/// The names of the figures that a run on `machine` has besides its instructions and its time.
pub fn figure_names(machine: Machine) -> Vec<String> {
    let mut names: Vec<String> = machine_figure_names(machine).iter().map(|&name| name.to_owned()).collect();
    for cause in machine.causes() {
        names.push(format!("{}_cycles", cause.name()));
    }
    names
}

/// In the order of [`machine_figure_names`].
fn machine_figures(figures: &Figures) -> Vec<u64> {
    match figures {
        Figures::Mips(figures) => cache_figures(figures.icache, figures.dcache),
        Figures::Aras(figures) => cache_figures(figures.icache, figures.dcache),
        Figures::Vmips(figures) => vec![figures.bank_requests, figures.conflict_cycles],
    }
}

fn cache_figures(icache: CacheCounts, dcache: CacheCounts) -> Vec<u64> {
    vec![icache.requests, icache.hits, dcache.requests, dcache.hits]
}

fn machine_figure_names(machine: Machine) -> &'static [&'static str] {
    if machine == Machine::Vmips {
        &["bank_requests", "conflict_cycles"]
    } else {
        &["icache_requests", "icache_hits", "dcache_requests", "dcache_hits"]
    }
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
