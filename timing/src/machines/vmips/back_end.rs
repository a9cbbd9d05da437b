//! What decode asks of the queues and units behind it.

use tandem_shared::isa::vmips::Instruction;
use tandem_shared::trace::Step;

use super::banks::Banks;
use super::{Needs, Queue};
use crate::observer::Observation;
use crate::{Instance, Observer, Time};

/// Something that can hold decode. Once it has gone it stays gone, since nothing new is decoded meanwhile.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// A writer of one of these registers. Those in `chained` are wanted only for their first elements.
    Writers {
        registers: u64,
        chained: u64,
    },
    /// A reader of one of these registers.
    Readers(u64),
    Full(Queue),
    /// Any instruction at all.
    Anything,
}

/// An obstacle that went in the cycle `until`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) until: Time,
    pub(super) culprit: Instance,
    /// How many of the cycles just before `until` are owed to bank conflicts.
    pub(super) conflict: u64,
}

impl Wait {
    pub(super) const NONE: Self = Self { until: Time(0), culprit: Instance::NOBODY, conflict: 0 };

    #[inline]
    pub(super) fn later<'a>(&'a self, other: &'a Self) -> &'a Self {
        if other.until > self.until { other } else { self }
    }
}

/// The queues and units, as one of the two models has them.
pub(super) trait BackEnd {
    fn needs(&self, instruction: &Instruction) -> Needs;

    /// When `obstacle` goes. An answer no later than `from` means that it is not in the way.
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, from: Time, observation: &mut Observation<O>) -> &Wait;

    /// Takes `who`, which was decoded in the cycle `decoded`.
    fn accept<O: Observer>(
        &mut self,
        who: Instance,
        needs: &Needs,
        step: &Step<'_>,
        decoded: Time,
        observation: &mut Observation<O>,
    );

    /// The number of the oldest instruction that still has events to come.
    fn unannounced(&self) -> Option<u64>;

    /// The cycles for which each unit has been occupied, and the memory.
    fn usage(&self) -> ([u64; 6], &Banks);
}
