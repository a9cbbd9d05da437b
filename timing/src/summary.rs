//! The figures of a whole run.

use crate::cache::CacheCounts;
use crate::machines::aras::Class;
use crate::profile::Profile;
use crate::{Activity, Cause, Machine, Stage, Time};

/// What a simulation found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Executed instructions, the halt included.
    pub instructions: u64,
    /// Cycles; on `aras`, picoseconds.
    pub time: Time,
    #[doc(hidden)]
    pub profile: Profile,
    #[doc(hidden)]
    pub figures: Figures,
}

impl Summary {
    /// The cycles of each cause that the machine has, which add up to `time`. `aras` has no cycles, and gives none.
    pub fn breakdown(&self) -> Vec<(Cause, u64)> {
        let machine = match self.figures {
            Figures::Mips(_) => Machine::Mips,
            Figures::Vmips(_) => Machine::Vmips,
            Figures::Aras(_) => Machine::Aras,
        };
        let cycles = |cause: Cause| match cause {
            Cause::Issue => self.instructions,
            _ => self.profile.losses.iter().filter(|(blame, _)| blame.cause == cause).map(|(_, cycles)| cycles).sum(),
        };
        machine.causes().iter().map(|&cause| (cause, cycles(cause))).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Figures {
    Mips(MipsFigures),
    Vmips(VmipsFigures),
    Aras(ArasFigures),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct MipsFigures {
    pub icache: CacheCounts,
    pub dcache: CacheCounts,
    /// Branches and jumps executed.
    pub transfers: u64,
    pub mispredicted: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct VmipsFigures {
    /// The cycles for which each unit was occupied.
    pub units: [(Stage, u64); 6],
    pub bank_requests: u64,
    /// Vector loads and stores that met a busy bank.
    pub conflicted_instructions: u64,
    /// How much longer they took for it.
    pub conflict_cycles: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct ArasFigures {
    /// In picoseconds, for a clocked twin.
    pub period: Option<u64>,
    pub blocks: Vec<BlockFigures>,
    pub mix: [(Class, u64); 8],
    pub icache: CacheCounts,
    pub dcache: CacheCounts,
    /// How many additions took each time, in rising picoseconds.
    pub addition_times: Vec<(u64, u64)>,
    /// How many had a longest carry chain of 0 to 32 bits; empty if the trace is lean.
    pub carry_chains: Vec<u64>,
}

impl ArasFigures {
    /// The block that is busy for longest; the first, if several are.
    pub fn bottleneck(&self) -> usize {
        let busy = |&block: &usize| self.blocks[block].times[Activity::Busy as usize];
        (0..self.blocks.len()).rev().max_by_key(busy).unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct BlockFigures {
    pub instructions: u64,
    /// Picoseconds in each [`Activity`].
    pub times: [u64; 5],
}

impl BlockFigures {
    /// Counts as idle whatever part of the time up to `now` is not accounted for.
    pub(crate) fn idle_until(mut self, now: Time) -> Self {
        self.times[Activity::Idle as usize] = now - Time(self.times[1..].iter().sum());
        self
    }
}
