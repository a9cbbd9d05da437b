//! What has happened lately, each thing with the one before it that let it begin.

use rustc_hash::FxHashMap;
use tandem_shared::{Pc, Register};

use crate::cause::Cause;
use crate::machines::aras::plan::StepId;
use crate::time::{Span, Time};

/// The chain of legs that ends with one, by that one's number. It goes back without a gap to the start of the run.
///
/// A path has as much of its last leg as lies before the time for which it is used. That may be none but its hand-over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::machines::aras) struct Path(u64);

impl Path {
    /// The empty path, of what waits for nothing but the start of the run.
    pub(in crate::machines::aras) const START: Self = Self(u64::MAX);

    pub(super) fn numbered(number: usize) -> Self {
        Self(number as u64)
    }
}

/// A time, and the path that ends then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machines::aras) struct Moment {
    pub(in crate::machines::aras) time: Time,
    pub(in crate::machines::aras) path: Path,
}

impl Moment {
    pub(in crate::machines::aras) const START: Self = Self { time: Time(0), path: Path::START };

    /// When an instruction that is ready at this moment goes on, if it must also wait for `other`.
    #[inline(always)]
    pub(in crate::machines::aras) fn waiting_for(self, other: Self) -> Self {
        if other.time > self.time { other } else { self }
    }

    /// Nothing that is ready from `now` on will wait for it, unless it is later.
    pub(in crate::machines::aras) fn forget_before(&mut self, now: Time) {
        if self.time <= now {
            *self = Self { time: now, path: Path::START };
        }
    }
}

/// How an instruction has come by the room that it needs. A time of over 4 ms counts as that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machines::aras) struct HandOver {
    /// How long it had been waiting for the room that the path before makes; 0 if it had not.
    pub(super) awaited: u32,
    /// How much sooner the last instruction of that path could have come to its next block, and found that free.
    pub(super) leeway: u32,
}

impl HandOver {
    /// It needs no room.
    pub(in crate::machines::aras) const NONE: Self = Self { awaited: 0, leeway: u32::MAX };
    /// It enters the first stage, which it could have at any time before.
    pub(in crate::machines::aras) const ADMISSION: Self = Self { awaited: u32::MAX, ..Self::NONE };

    /// It has waited so much `time`.
    #[inline(always)]
    pub(in crate::machines::aras) fn awaited_for(time: u64) -> Self {
        Self { awaited: time.min(u32::MAX.into()) as u32, ..Self::NONE }
    }

    /// It enters a block that has been free for so much `time`.
    #[inline(always)]
    pub(in crate::machines::aras) fn with_leeway(time: u64) -> Self {
        Self { leeway: time.min(u32::MAX.into()) as u32, ..Self::NONE }
    }

    /// This, and then a `later` one in the same instant.
    #[inline(always)]
    pub(super) fn then(self, later: Self) -> Self {
        match (self.awaited, later.awaited) {
            (0, awaited) => Self { awaited, leeway: self.leeway.min(later.leeway) },
            // Once the path has passed to an instruction that waited, its leeway is that of the one that made room.
            (_, 0) => self,
            // If several move up at once, the shortest wait counts.
            (first, second) => Self { awaited: first.min(second), ..self },
        }
    }
}

/// One part of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Leg {
    pub(super) before: Path,
    pub(super) hand_over: HandOver,
    pub(super) span: Span,
    pub(super) pc: Pc,
    pub(super) deed: Deed,
}

impl Leg {
    /// Where a path comes to it that leaves it at `end`.
    pub(super) fn start(&self, end: Time) -> Moment {
        let takes_time = matches!(self.deed, Deed::Works(_) | Deed::Misses(..));
        Moment { time: if takes_time { self.span.start } else { end }, path: self.before }
    }
}

/// What the instruction does in a leg. The last two take none of the path's time, and say why that goes from one
/// instruction to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(super) enum Deed {
    /// It begins this step, and may go on to the later ones in its block.
    Works(StepId),
    Misses(StepId, Cause),
    /// It has waited through the span, and gets its register as that ends.
    GetsRegister(RegisterWait),
    /// It resolves as the span begins, and the first ghost loses work of that length.
    Flushes,
}

/// An instruction could have read its registers, but for the reservation that `holder` had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machines::aras) struct RegisterWait {
    pub(in crate::machines::aras) cause: Cause,
    pub(in crate::machines::aras) holder: Pc,
    pub(in crate::machines::aras) register: Option<Register>,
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
        Path(last)
    }

    /// The last leg of `path`, unless that is forgotten.
    #[inline(always)]
    pub(super) fn last_leg(&self, path: Path) -> Option<&Leg> {
        let among_young = self.young.get(path.0.wrapping_sub(self.first_young) as usize);
        let among_old = || self.old.get(path.0.wrapping_sub(self.first_old()) as usize);
        among_young.or_else(among_old).or_else(|| self.older.get(&path.0))
    }

    /// Forgets everything, and has just `legs`, numbered from 0.
    pub(super) fn replace(&mut self, legs: impl Iterator<Item = Leg>) {
        self.young.clear();
        self.young.extend(legs);
        self.first_young = 0;
        self.old.clear();
        self.older.clear();
    }

    /// The legs since it last aged, or was replaced.
    pub(super) fn young(&self) -> &[Leg] {
        &self.young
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
