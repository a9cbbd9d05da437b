//! What decode asks of the queues and units behind it.

use tandem_shared::trace::Step;
use tandem_shared::{Architecture, Instruction, RegisterSet};

use super::needs::{Needs, Queue, Unit};
use crate::cause::Cause;
use crate::event::{Event, Instance, Stall};
use crate::figures::Banks;
use crate::observer::{Observation, Observer};
use crate::time::Time;

/// The queues and units, as one of the two models has them.
pub(super) trait BackEnd {
    fn needs(&self, instruction: &Instruction, architecture: &Architecture) -> Needs;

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

    /// The cycles for which `unit` has been occupied.
    fn occupied(&self, unit: Unit) -> u64;

    fn bank_counts(&self) -> Banks;
}

/// Something that can hold decode. Once it has gone it stays gone, since nothing new is decoded meanwhile.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// A writer of one of these registers. Those in `chained` are wanted only for their first elements.
    Writers {
        registers: RegisterSet,
        chained: RegisterSet,
    },
    /// A reader of one of these registers.
    Readers(RegisterSet),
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

    /// The first of the cycles that are owed to bank conflicts.
    #[inline]
    pub(super) fn conflict_start(&self) -> Time {
        Time(self.until.0.saturating_sub(self.conflict))
    }
}

/// An instruction's way from decode to completion.
#[derive(Clone, Copy, Debug)]
pub(super) struct Journey {
    pub(super) unit: Unit,
    pub(super) decoded: Time,
    /// What it last waited for in its queue.
    pub(super) blocker: Instance,
    pub(super) dispatched: Time,
    /// Its completion, as those that wait for it see it.
    pub(super) complete: Wait,
}

impl Journey {
    #[inline]
    pub(super) fn who(&self) -> Instance {
        self.complete.culprit
    }

    #[inline]
    pub(super) fn announce<O: Observer>(&self, observation: &mut Observation<O>) {
        let who = self.who();
        let completed = self.complete.until;
        let queued = (self.decoded + 1).until(self.dispatched);
        if queued.length() > 0 {
            observation.stall(Stall::new(who, queued, Cause::BusyUnit, Some(self.blocker)));
            observation.stage(who, self.unit.queue().stage(), queued);
        }
        observation.stall(Stall::new(who, self.complete.conflict_start().until(completed), Cause::BankConflict, None));
        observation.stage(who, self.unit.stage(), self.dispatched.until(completed));
        observation.emit(who, Event::Retire { who, at: completed });
    }
}
