//! An instruction on its way through the blocks.

use crate::machines::aras::record::Record;
use crate::machines::aras::work::{Class, MicroOps};
use crate::{Activity, Instance, Time};

/// An instruction in a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) record: Record,
    pub(super) block: usize,
    pub(super) stage: usize,
    pub(super) entered: Time,
    /// How many of its steps in this block it has begun.
    pub(super) steps: usize,
    /// The micro-operations that it has yet to begin, and those of the step that it is in.
    pub(super) left: MicroOps,
    pub(super) running: MicroOps,
    /// The end of that step, if it is in one.
    pub(super) until: Option<Time>,
    /// What it is waiting for, if it is not.
    pub(super) held: Held,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Held {
    /// At a gate, by the reservation of this slot.
    Register(usize),
    /// At a gate, by an older instruction.
    Gate(Instance),
    /// Done with its block, and behind an older instruction.
    Behind(Instance),
    /// Done with its block, with nowhere to go.
    NoRoom,
}

impl Token {
    #[inline]
    pub(super) fn accesses_memory(&self) -> bool {
        matches!(self.record.shape.class(), Class::Load | Class::Store)
    }

    #[inline]
    pub(super) fn activity(&self) -> Activity {
        match (self.until, self.held) {
            (Some(_), _) if self.record.is_ghost() => Activity::Wasted,
            (Some(_), _) => Activity::Busy,
            (None, Held::Register(_) | Held::Gate(_)) => Activity::Hazard,
            (None, Held::Behind(_) | Held::NoRoom) => Activity::Successor,
        }
    }
}
