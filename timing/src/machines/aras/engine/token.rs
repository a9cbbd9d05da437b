//! An instruction on its way through the blocks.

use tandem_shared::RegisterId;

use crate::class::Class;
use crate::event::{Activity, Instance};
use crate::machines::aras::micro_op::MicroOps;
use crate::machines::aras::record::Record;
use crate::time::Time;

/// An instruction in a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) record: Record,
    pub(super) block: usize,
    pub(super) stage: usize,
    pub(super) entered: Time,
    /// How many of its steps in this block it has begun.
    pub(super) steps: usize,
    /// The micro-operations that it has yet to begin.
    pub(super) left: MicroOps,
    /// Those of the step that it is in.
    pub(super) running: MicroOps,
    /// The end of that step, if it is in one.
    pub(super) until: Option<Time>,
    /// What it is waiting for, if it is not.
    pub(super) held: Held,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Held {
    /// At a gate, by the reservation of this register.
    Register(RegisterId),
    /// At a gate, by an older instruction.
    Gate(Instance),
    /// Done with its block, and behind an older instruction.
    Behind(Instance),
    /// Done with its block, with nowhere to go.
    NoRoom,
}

impl Token {
    /// `record` as it enters `block` of the first stage, with all its micro-operations `left`.
    #[inline]
    pub(super) fn new(record: Record, block: usize, entered: Time, left: MicroOps) -> Self {
        let running = MicroOps::default();
        Self { record, block, stage: 0, entered, steps: 0, left, running, until: None, held: Held::NoRoom }
    }

    #[inline]
    pub(super) fn accesses_memory(&self) -> bool {
        matches!(self.record.recipe.class, Class::Load | Class::Store)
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
