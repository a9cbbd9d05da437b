//! Executions and lost time for each instruction of the program.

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

/// A running account of lost time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses(FxHashMap<Key, (u64, Blame)>);

/// All of a [`Blame`] in one word, which is several times faster to find than four fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(u64);

impl Losses {
    #[inline(always)]
    pub(crate) fn add(&mut self, blame: Blame, time: u64) {
        if time > 0 {
            // Positions take 21 bits each.
            let culprit = blame.culprit.map_or(0, |culprit| u64::from(culprit.0) + 1);
            let key = u64::from(blame.pc.0) << 40
                | culprit << 16
                | (blame.cause as u64) << 8
                | blame.register.map_or(0xff, |register| register.slot() as u64);
            let (total, _) = self.0.entry(Key(key)).or_insert((0, blame));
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
        let mut losses: Vec<(Blame, u64)> = self.0.drain().map(|(_, (time, blame))| (blame, time)).collect();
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
