//! What decode asks of the queues and units behind it.

use tandem_shared::trace::Step;
use tandem_shared::{Architecture, Instruction, RegisterSet};

use super::hold_ups::HoldUps;
use super::needs::{Needs, Queue, Unit};
use super::wait::Wait;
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

    /// When `queue` has stood still, up to the last wait that was asked for.
    fn hold_ups(&self, queue: Queue) -> &HoldUps;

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

/// An instruction's way from decode to completion.
#[derive(Clone, Copy, Debug)]
pub(super) struct Journey {
    pub(super) unit: Unit,
    pub(super) decoded: Time,
    pub(super) dispatched: Time,
    /// Its completion, as those that wait for it see it.
    pub(super) complete: Wait,
}

impl Journey {
    #[inline]
    pub(super) fn who(&self) -> Instance {
        self.complete.culprit
    }

    /// Announces its time in its queue, which has had these `hold_ups` up to its dispatch.
    #[inline]
    pub(super) fn announce_queue<O: Observer>(&self, hold_ups: &HoldUps, observation: &mut Observation<O>) {
        let who = self.who();
        let queued = (self.decoded + 1).until(self.dispatched);
        if queued.length() > 0 && observation.covers(who) {
            hold_ups.trace_own(who, queued, |stall| observation.stall(stall));
            observation.stage(who, self.unit.queue().stage(), queued);
        }
    }

    /// Announces its time in its unit, and its completion.
    #[inline]
    pub(super) fn announce_unit<O: Observer>(&self, observation: &mut Observation<O>) {
        let who = self.who();
        let completed = self.complete.until;
        observation.stall(Stall::new(who, self.complete.conflict_start().until(completed), Cause::BankConflict, None));
        observation.stage(who, self.unit.stage(), self.dispatched.until(completed));
        observation.emit(who, Event::Retire { who, at: completed });
    }
}
