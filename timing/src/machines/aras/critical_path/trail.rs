//! What has happened lately, each thing with the one before it that let it begin.

use rustc_hash::FxHashMap;
use tandem_shared::{Pc, Register};

use crate::cause::Cause;
use crate::machines::aras::plan::StepId;
use crate::time::{Span, Time};

/// The chain of legs that ends with one, and goes back without a gap to the start of the run.
#[derive(Clone, Copy, Debug)]
pub(in crate::machines::aras) struct Path {
    /// The number of its last leg.
    last: u64,
    /// [`Path::awaited`] and [`Path::leeway`], half a word each. A path of two words stays in the host's registers.
    hand_over: u64,
}

impl Path {
    /// The empty path, of what waits for nothing but the start of the run.
    pub(in crate::machines::aras) const START: Self = Self::ending_with(u64::MAX);
    /// The longest time that half a word holds, which is 4 ms.
    pub(super) const LONGEST: u64 = u32::MAX as u64;

    const fn ending_with(last: u64) -> Self {
        Self { last, hand_over: Self::LONGEST }
    }

    /// How long what follows it had been waiting for the room that it makes; 0 if nothing was.
    #[inline]
    pub(super) fn awaited(self) -> u64 {
        self.hand_over >> u32::BITS
    }

    /// How much sooner its last instruction could have come to its next block, and found that free.
    #[inline]
    pub(super) fn leeway(self) -> u64 {
        self.hand_over & Self::LONGEST
    }

    /// This path, for an instruction that has waited so much `time` for the room that it makes.
    #[inline]
    pub(in crate::machines::aras) fn awaited_for(self, time: u64) -> Self {
        // If several move up at once, the shortest wait counts.
        let longest = if self.awaited() > 0 { self.awaited() } else { Self::LONGEST };
        Self { last: self.last, hand_over: time.min(longest) << u32::BITS | self.leeway() }
    }

    /// This path, as it enters a block that has been free for so much `time`.
    #[inline]
    pub(in crate::machines::aras) fn with_leeway(self, time: u64) -> Self {
        // Once it has passed to an instruction that waited, its leeway is that of the one that made room.
        let hand_over = if self.awaited() > 0 { self.hand_over } else { time.min(self.leeway()) };
        Self { last: self.last, hand_over }
    }
}

/// One part of a path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub(super) span: Span,
    pub(super) before: Path,
    pub(super) pc: Pc,
    pub(super) deed: Deed,
}

/// What the instruction does in a leg. The last two take no time, and say why the path goes from one instruction to another.
#[derive(Clone, Copy, Debug)]
pub(super) enum Deed {
    Works(StepId),
    Misses(StepId, Cause),
    GetsRegister(RegisterWait),
    /// It resolves, and the first ghost loses so many picoseconds of work.
    Flushes(u64),
}

/// An instruction could have read its registers `since` some time, but for the reservation that `holder` had.
#[derive(Clone, Copy, Debug)]
pub(super) struct RegisterWait {
    pub(super) since: Time,
    pub(super) cause: Cause,
    pub(super) holder: Pc,
    pub(super) register: Option<Register>,
}

/// The legs of two generations, and any older ones that are still needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Trail {
    young: Vec<Leg>,
    /// The number of the first of those.
    first_young: u64,
    old: Vec<Leg>,
    /// By number.
    older: FxHashMap<u64, Leg>,
}

impl Trail {
    #[inline(always)]
    pub(super) fn add(&mut self, leg: Leg) -> Path {
        let last = self.first_young + self.young.len() as u64;
        self.young.push(leg);
        Path::ending_with(last)
    }

    /// The last leg of `path`, unless that is forgotten.
    #[inline(always)]
    pub(super) fn last_leg(&self, path: Path) -> Option<&Leg> {
        let among_young = self.young.get(path.last.wrapping_sub(self.first_young) as usize);
        let among_old = || self.old.get(path.last.wrapping_sub(self.first_old()) as usize);
        among_young.or_else(among_old).or_else(|| self.older.get(&path.last))
    }

    /// How many legs the old generation has.
    pub(super) fn generation(&self) -> usize {
        self.old.len()
    }

    #[inline(always)]
    fn first_old(&self) -> u64 {
        self.first_young - self.old.len() as u64
    }

    /// Begins a new generation, and forgets those of the oldest that ended before `horizon`.
    pub(super) fn age(&mut self, horizon: Time) {
        self.older.retain(|_, leg| leg.span.end >= horizon);
        let first_old = self.first_old();
        for (index, leg) in self.old.iter().enumerate().filter(|(_, leg)| leg.span.end >= horizon) {
            self.older.insert(first_old + index as u64, *leg);
        }
        self.first_young += self.young.len() as u64;
        std::mem::swap(&mut self.old, &mut self.young);
        self.young.clear();
    }
}
