//! An instruction on its way through the blocks.

use tandem_shared::RegisterId;

use crate::event::{Activity, Instance};
use crate::machines::aras::critical_path::{Moment, Path};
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
    /// What it waited for until the present instant, if it did wait.
    pub(super) waited: Option<Waited>,
    /// To the end of its latest step.
    pub(super) path: Path,
}

/// A wait that has taken time. `since` is when it began, if it is for room, for sources or for destinations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waited {
    pub(super) held: Held,
    pub(super) since: Time,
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
    pub(super) fn new(record: Record, block: usize, entered: Moment, left: MicroOps) -> Self {
        Self {
            record,
            block,
            stage: 0,
            entered: entered.time,
            steps: 0,
            left,
            running: MicroOps::default(),
            until: None,
            held: Held::NoRoom,
            waited: None,
            path: entered.path,
        }
    }

    /// Notes that it is held from `now` until a later instant.
    #[inline]
    pub(super) fn wait(&mut self, now: Time) {
        let is_source = |register: RegisterId| self.record.needs.reads.contains(register);
        let since = match (self.waited, self.held) {
            (Some(Waited { held: Held::Register(earlier), since }), Held::Register(present))
                if is_source(earlier) == is_source(present) =>
            {
                since
            }
            (Some(Waited { held: Held::NoRoom, since }), Held::NoRoom) => since,
            _ => now,
        };
        self.waited = Some(Waited { held: self.held, since });
    }

    #[inline]
    pub(super) fn accesses_memory(&self) -> bool {
        self.record.needs.recipe.class.accesses_memory()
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
