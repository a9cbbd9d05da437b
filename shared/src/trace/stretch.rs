//! The pieces in which a trace is followed through its program.

use crate::hardware::Pc;
use crate::instruction::{DelaySlot, Flow, Link};

/// Instructions that ran one after another: a basic block, or a piece of one. Only the last can be more than
/// [`Flow::Next`], or be a conditional move. The instruction in a delay slot is a stretch of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// The first instruction.
    pub first: Pc,
    /// How many there are.
    pub length: u32,
    /// What the last is.
    pub flow: Flow,
    /// Whether it is a jump, or a branch that was taken.
    pub taken: bool,
    /// Whether it is a conditional move whose condition did not hold.
    pub is_write_cancelled: bool,
    /// Where control goes, once any delay slot has run.
    pub next: Pc,
    /// Whether the last is a call or a return.
    pub link: Link,
    /// Whether it has a delay slot.
    pub delay_slot: DelaySlot,
}

impl Stretch {
    /// Longer straight-line code is walked in pieces.
    pub const LONGEST: u32 = 13;
    /// So is code with more loads and stores than this.
    pub(super) const MOST_ACCESSES: u8 = 7;

    /// A stretch of no instructions.
    pub(super) const EMPTY: Self = Self {
        first: Pc(0),
        length: 0,
        flow: Flow::Next,
        taken: false,
        is_write_cancelled: false,
        next: Pc(0),
        link: Link::None,
        delay_slot: DelaySlot::None,
    };

    /// The last instruction.
    #[inline]
    pub fn last(&self) -> Pc {
        self.first.plus(self.length - 1)
    }
}
