//! A whole block of a scalar trace at once, as the segments that it visits and the addresses that it loads and stores.

use super::stretch::Stretch;
use crate::hardware::{Address, Pc};

/// A stretch that has ended in one way, and mostly its delay slot too. A run comes to the same ones again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Where control goes can differ from one time to the next, so only a [`Visit`] has the right `next`.
    pub stretch: Stretch,
    /// Whether the instruction in its delay slot is a part of it. If that runs and is not, it is the next segment.
    pub has_slot: bool,
}

impl Segment {
    /// The most instructions in one.
    pub const LONGEST: u32 = Stretch::LONGEST + 1;
    /// The most loads and stores in one.
    pub const MOST_ACCESSES: usize = Stretch::MOST_ACCESSES as usize + 1;

    /// How many instructions it has.
    #[inline]
    pub fn length(&self) -> u32 {
        self.stretch.length + u32::from(self.has_slot)
    }

    /// Whether its instruction at `pc` is a jump, or a branch that is taken.
    #[inline]
    pub fn is_taken_at(&self, pc: Pc) -> bool {
        self.stretch.taken && pc == self.stretch.last()
    }

    /// The position of each.
    #[inline]
    pub fn pcs(&self) -> impl Iterator<Item = Pc> + use<> {
        (self.stretch.first.0..self.stretch.first.0 + self.length()).map(Pc)
    }
}

/// Segments are numbered from 0, as a run first comes near them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SegmentId(pub u32);

impl SegmentId {
    /// The number as an index into [`Route::segments`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One run through a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// Which it is.
    pub segment: SegmentId,
    /// Where control goes, once any delay slot has run.
    pub next: Pc,
    /// How many instructions of the block have run by its end.
    pub instructions: u32,
    /// How many of those load or store.
    pub accesses: u32,
}

/// What one block holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route<'a> {
    /// Those of the whole trace so far, by [`SegmentId`]. Some have never run.
    pub segments: &'a [Segment],
    /// In the order of the run.
    pub visits: &'a [Visit],
    /// The position of each load and store, in the order of the run.
    pub sites: &'a [Pc],
    /// The address of each of those.
    pub addresses: &'a [Address],
}

impl Route<'_> {
    /// The stretch that `visit` ran through, before any delay slot.
    #[inline]
    pub fn stretch(&self, visit: &Visit) -> Stretch {
        Stretch { next: visit.next, ..self.segments[visit.segment.index()].stretch }
    }
}

/// A route apart from its router, so that it can pass between threads. Its lists are those of a [`Route`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Leg {
    /// How many instructions ran before its block.
    pub(super) earlier: u64,
    /// Only those that no earlier leg has brought.
    pub(super) segments: Vec<Segment>,
    pub(super) visits: Vec<Visit>,
    pub(super) sites: Vec<Pc>,
    pub(super) addresses: Vec<Address>,
    /// Whether a whole run can end with it.
    pub(super) is_at_an_end: bool,
}
