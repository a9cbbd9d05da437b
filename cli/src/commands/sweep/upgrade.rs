//! The runs of a journal that was written before its machine had all of today's causes.
//!
//! Their times still hold, so they are kept. Their figures go to today's places, and those that they lack are unknown.

use std::path::Path;

use tandem_shared::Diagnostic;
use tandem_timing::Machine;
use tandem_views::layout::count;
use tandem_views::sweep::{FigureList, Results};

use super::runs::{COMMON_FIGURES, Figures};
use crate::console;

/// How a journal's figures become today's.
pub(super) struct Upgrade {
    /// How many figures each run has in the journal.
    written: usize,
    /// For each of today's figures, its place among those, if it has one.
    places: Vec<Option<usize>>,
}

impl Upgrade {
    /// Gives `sweep`, as a journal describes it, the figures that it would have today.
    pub(super) fn of(sweep: &mut Results) -> Self {
        let written = std::mem::take(&mut sweep.further);

        // Every sweep's figures begin with those of its first machine.
        let first_name = sweep.machine.split(',').next();
        if let Some(&machine) = Machine::ALL.iter().find(|machine| Some(machine.name()) == first_name) {
            sweep.further = FigureList::new(machine).names();
        }
        let mut places: Vec<Option<usize>> = (0..COMMON_FIGURES).map(Some).collect();
        for name in &sweep.further {
            places.push(written.iter().position(|other| other == name).map(|index| COMMON_FIGURES + index));
        }

        let usual = sweep.further.len();
        for (index, name) in written.iter().enumerate() {
            if !sweep.further[..usual].contains(name) {
                sweep.further.push(name.clone());
                places.push(Some(COMMON_FIGURES + index));
            }
        }
        Self { written: COMMON_FIGURES + written.len(), places }
    }

    /// Whether today's figures differ from the journal's.
    pub(super) fn is_needed(&self) -> bool {
        !self.places.iter().copied().eq((0..self.written).map(Some))
    }

    /// Today's figures for a run that has these in the journal; `None` if they are too few or too many.
    pub(super) fn apply(&self, figures: &[u64]) -> Option<Figures> {
        if figures.len() != self.written {
            return None;
        }
        Some(self.places.iter().map(|place| place.map_or(Results::UNKNOWN, |place| figures[place])).collect())
    }
}

/// Warns that so many `runs`, which are in these `journals`, lack some figures.
pub(super) fn warn_of_earlier_runs(runs: u64, journals: &[&Path]) {
    if runs == 0 {
        return;
    }
    let names: Vec<String> = journals.iter().map(|path| path.display().to_string()).collect();
    let message = format!("an earlier release explained {}, without all of today's causes", count(runs, "run"));
    let commands = if journals.len() == 1 { "the command that wrote it" } else { "the commands that wrote them" };
    let help = format!("to time those runs again, delete {} and repeat {commands}", names.join(", "));
    console::warn(Diagnostic::new(message).help(help));
}
