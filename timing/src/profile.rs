//! Executions and lost time for each instruction of the program.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use tandem_shared::{Pc, Register};

use crate::{Cause, Stall};

/// Who lost time, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub struct Blame {
    pub pc: Pc,
    pub cause: Cause,
    pub culprit: Option<Pc>,
    pub register: Option<Register>,
}

impl Hash for Blame {
    /// One word hashes several times faster than four fields.
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let culprit = self.culprit.unwrap_or_default();
        hasher.write_u64(u64::from(self.pc.0) << 32 | u64::from(culprit.0) << 8 | self.cause as u64);
    }
}

/// A running account of lost time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses(FxHashMap<Blame, u64>);

impl Losses {
    #[inline]
    pub(crate) fn add(&mut self, blame: Blame, time: u64) {
        if time > 0 {
            let total = self.0.entry(blame).or_default();
            *total = total.saturating_add(time);
        }
    }

    /// Charges the whole of `stall` to the instruction that it holds.
    #[inline]
    pub(crate) fn charge(&mut self, stall: &Stall) {
        let Stall { who, cause, culprit, register, span, .. } = *stall;
        self.add(Blame { pc: who.pc, cause, culprit: culprit.map(|culprit| culprit.pc), register }, span.length());
    }

    /// Empties the account.
    pub(crate) fn take(&mut self) -> Vec<(Blame, u64)> {
        let mut losses: Vec<(Blame, u64)> = self.0.drain().collect();
        losses.sort_unstable();
        losses
    }
}

/// Where a whole run's time went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Profile {
    /// By position in the program.
    pub executions: Vec<u64>,
    /// Sorted. On `aras` instructions wait at the same time, so these add up to no total.
    pub losses: Vec<(Blame, u64)>,
}
