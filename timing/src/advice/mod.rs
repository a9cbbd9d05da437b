//! What might make a run faster: changes to the machine, to be replayed, and hints for the program.
//!
//! ```no_run
//! # fn advise(header: &tandem_shared::Header, settings: &tandem_timing::Settings) {
//! for change in tandem_timing::advice::changes(header, settings) {
//!     println!("{}: {}, by {:?}", change.part, change.description, change.assignments);
//! }
//! # }
//! ```

mod banks;
mod change;
mod hint;
mod scheduling;
mod sets;

use std::cmp::Reverse;

use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Block, Header, TraceError};

use self::banks::BankPatterns;
pub use self::change::{Change, changes};
pub use self::hint::{FewBanks, Filler, Hint, SetConflict, TooClose, Touch};
use self::sets::SetConflicts;
use crate::setup::Settings;
use crate::summary::Summary;

/// What takes less than one part in so many of a run is not worth a hint.
const NEGLIGIBLE: u64 = 50;
/// Of each kind.
const MOST_HINTS: usize = 3;

/// What a trace shows of how its program suits a machine. It takes the trace again, after the run has been timed.
#[derive(Debug)]
pub struct Evidence<'a> {
    header: &'a Header,
    settings: &'a Settings,
    summary: &'a Summary,
    stepper: Stepper,
    instructions: u64,
    banks: Option<BankPatterns>,
    sets: Option<SetConflicts>,
}

impl<'a> Evidence<'a> {
    /// `summary` is what the trace with this `header` gave under `settings`.
    pub fn new(header: &'a Header, settings: &'a Settings, summary: &'a Summary) -> Self {
        Self {
            header,
            settings,
            summary,
            stepper: Stepper::new(header, Detail::Lean),
            instructions: 0,
            banks: settings.hardware().banks.map(BankPatterns::new),
            sets: SetConflicts::new(settings.stored(), summary),
        }
    }

    /// Takes the next block of the trace.
    pub fn feed(&mut self, block: &Block) -> Result<(), TraceError> {
        if self.banks.is_none() && self.sets.is_none() {
            return Ok(());
        }
        let (program, warm_up) = (self.header.program(), self.settings.warm_up());
        self.stepper.walk(block, |step| {
            if let Some(banks) = &mut self.banks {
                banks.note(step);
            }
            if let Some(sets) = &mut self.sets {
                if self.instructions == warm_up {
                    sets.forget_counts();
                }
                sets.note(step, program);
            }
            self.instructions += 1;
        })
    }

    /// The few hints of each kind that have most behind them.
    pub fn hints(self) -> Vec<Hint> {
        let least = self.summary.time.0.div_ceil(NEGLIGIBLE);
        let mut hints = Vec::new();
        if let Some(banks) = self.banks {
            hints.extend(largest(banks.hints(self.summary), |hint| hint.lost, least).map(Hint::FewBanks));
        }
        if let Some(sets) = self.sets {
            let least = sets.fewest_misses(self.summary, least);
            hints.extend(largest(sets.hints(), |hint| hint.misses, least).map(Hint::SetConflict));
        }
        // A compiler has put its instructions in order already, and no line of the source stands for one.
        if self.settings.declaration().waits_for_operands && !self.header.program().is_compiled() {
            let waits = largest(scheduling::waits(self.summary), |hint| hint.waited, least);
            hints.extend(scheduling::hints(waits, self.header.program(), self.summary).into_iter().map(Hint::TooClose));
        }
        hints
    }
}

/// The first few of `hints` by their `weight`, of those that weigh `least` or more.
fn largest<T>(mut hints: Vec<T>, weight: fn(&T) -> u64, least: u64) -> impl Iterator<Item = T> {
    hints.retain(|hint| weight(hint) >= least.max(1));
    hints.sort_by_key(|hint| Reverse(weight(hint)));
    hints.into_iter().take(MOST_HINTS)
}

#[cfg(test)]
mod tests;
