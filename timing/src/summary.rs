//! The result of a whole run.

use crate::cause::Cause;
use crate::declaration::Declaration;
use crate::figures::Figures;
use crate::profile::Profile;
use crate::time::{Time, TimeUnit};

/// What a simulation found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Executed instructions, the halt included. Here and in all the rest, those of a warm-up do not count.
    pub instructions: u64,
    /// How long the run took.
    pub time: Time,
    /// What `time` counts: cycles, or on `aras` picoseconds.
    pub unit: TimeUnit,
    /// What each instruction of the program cost.
    pub profile: Profile,
    /// What the machine's parts counted.
    pub figures: Figures,
    causes: &'static [Cause],
}

impl Summary {
    /// The summary of a run on the machine of `declaration`.
    pub(crate) fn new(declaration: &Declaration, time: Time, profile: Profile, figures: Figures) -> Self {
        let instructions = profile.executions.iter().sum();
        let Declaration { unit, causes, .. } = *declaration;
        Self { instructions, time, unit, profile, figures, causes }
    }

    /// The time of each cause that the machine has, in its `unit`. They add up to `time`.
    pub fn breakdown(&self) -> Vec<(Cause, u64)> {
        self.causes.iter().map(|&cause| (cause, self.time_of(cause))).collect()
    }

    pub(crate) fn time_of(&self, cause: Cause) -> u64 {
        if cause == Cause::Issue {
            return self.profile.useful_cycles().iter().sum();
        }
        self.profile.losses.iter().filter(|loss| loss.blame.cause == cause).map(|loss| loss.time).sum()
    }

    /// Cycles per instruction, on a machine that has cycles.
    pub fn cpi(&self) -> Option<f64> {
        match self.unit {
            TimeUnit::Cycle => Some(self.unit.rate(self.instructions, self.time.0)),
            TimeUnit::Picosecond => None,
        }
    }

    /// Millions of instructions a second, on a machine whose time is real.
    pub fn mips(&self) -> Option<f64> {
        match self.unit {
            TimeUnit::Cycle => None,
            TimeUnit::Picosecond => Some(self.unit.rate(self.instructions, self.time.0)),
        }
    }
}
