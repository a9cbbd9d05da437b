//! The machine that gives the study's printed figures. Its program differs from its text in four ways, all here:
//!
//! 1. Only one unit makes progress in a cycle ([`Published::advance`]).
//! 2. A queue holds one more than its depth ([`Published::is_in_the_way`]).
//! 3. Compute time rounds the number of element groups down ([`Published::accept`]).
//! 4. Bases, strides, indices, branch operands, length and mask are never waited for ([`Published::needs`]).
//!
//! By the first, a later instruction can delay an earlier one. So this back end is simulated from event to event,
//! and only as far as decode has asked.

use std::collections::VecDeque;

use tandem_shared::trace::Step;
use tandem_shared::{Architecture, Instruction, Register, RegisterSet};

use super::back_end::{BackEnd, Journey, Obstacle};
use super::banks::{BankedMemory, Request};
use super::config::Config;
use super::hold_ups::HoldUps;
use super::needs::{Needs, Queue, Unit};
use super::wait::Wait;
use crate::event::{Event, Instance};
use crate::figures::Banks;
use crate::observer::{Observation, Observer};
use crate::time::Time;

/// An instruction in a queue or a unit.
#[derive(Clone, Copy, Debug)]
struct Op {
    journey: Journey,
    writes: RegisterSet,
    /// The cycles of progress that it still needs.
    left: u64,
}

pub(super) struct Published {
    config: Config,
    memory: BankedMemory,
    /// The last cycle whose completion and dispatch are done.
    now: Time,
    queues: [VecDeque<Op>; Queue::ALL.len()],
    units: [Option<Op>; Unit::ALL.len()],
    busy_registers: RegisterSet,
    /// The latest completion.
    completed: Wait,
    /// The latest in each unit.
    vacated: [Wait; Unit::ALL.len()],
    /// The latest dispatch from each queue.
    dispatched: [Wait; Queue::ALL.len()],
    hold_ups: [HoldUps; Queue::ALL.len()],
    occupied: [u64; Unit::ALL.len()],
    /// The banks' clock counts only the cycles in which the memory unit makes progress.
    bank_time: Time,
    /// When by that clock the loads and stores so far will all be complete.
    bank_time_promised: Time,
    /// Those that have yet to be announced, timed by that clock.
    requests: VecDeque<Request>,
}

impl Published {
    pub(super) fn new(config: Config) -> Self {
        Self {
            memory: BankedMemory::new(&config),
            config,
            now: Time(0),
            queues: Default::default(),
            units: Default::default(),
            busy_registers: RegisterSet::EMPTY,
            completed: Wait::NONE,
            vacated: [Wait::NONE; Unit::ALL.len()],
            dispatched: [Wait::NONE; Queue::ALL.len()],
            hold_ups: Queue::ALL.map(|queue| HoldUps::new(config.queue_depth(queue) + 1)),
            occupied: [0; Unit::ALL.len()],
            bank_time: Time(0),
            bank_time_promised: Time(0),
            requests: VecDeque::new(),
        }
    }

    #[inline]
    fn is_in_the_way(&self, obstacle: Obstacle) -> bool {
        match obstacle {
            Obstacle::Writers { registers, .. } => self.busy_registers.overlaps(registers),
            Obstacle::Readers(_) => false,
            Obstacle::Full(queue) => self.queues[queue as usize].len() > self.config.queue_depth(queue),
            Obstacle::Anything => {
                self.units.iter().any(Option::is_some) || self.queues.iter().any(|queue| !queue.is_empty())
            }
        }
    }

    /// Whether the head of `queue` has a free unit.
    #[inline]
    fn can_dispatch(&self, queue: Queue) -> bool {
        self.queues[queue as usize].front().is_some_and(|op| self.units[op.journey.unit as usize].is_none())
    }

    /// Moves on to the next cycle in which something completes or is dispatched, but not past `limit`.
    fn advance<O: Observer>(&mut self, limit: Time, observation: &mut Observation<O>) {
        let progressing = self.units.iter().flatten().next();
        let unit = progressing.map(|op| op.journey.unit);
        let cycles = if Queue::ALL.into_iter().any(|queue| self.can_dispatch(queue)) {
            1
        } else {
            progressing.map_or(u64::MAX, |op| op.left).min(limit - self.now)
        };
        self.now = self.now + cycles;
        if let Some(unit) = unit {
            self.progress(unit, cycles, observation);
        }
        for queue in Queue::ALL {
            if self.can_dispatch(queue) {
                self.dispatch(queue, observation);
            }
        }
    }

    /// Gives `unit` the last `cycles`, which may complete its instruction.
    #[inline]
    fn progress<O: Observer>(&mut self, unit: Unit, cycles: u64, observation: &mut Observation<O>) {
        let Some(op) = &mut self.units[unit as usize] else { return };
        op.left -= cycles;
        let Op { mut journey, writes, left } = *op;
        if unit == Unit::Memory {
            self.bank_time = self.bank_time + cycles;
            // A request due just as this one completes is the next instruction's.
            let due = if left == 0 { self.bank_time.previous() } else { self.bank_time };
            self.announce_requests(journey.who(), due, observation);
        }
        if left == 0 {
            self.units[unit as usize] = None;
            journey.complete.until = self.now;
            self.completed = journey.complete;
            self.vacated[unit as usize] = journey.complete;
            self.busy_registers -= writes;
            self.occupied[unit as usize] += self.now - journey.dispatched;
            journey.announce_unit(observation);
        }
    }

    /// Sends the head of `queue` to its unit, which is free.
    #[inline]
    fn dispatch<O: Observer>(&mut self, queue: Queue, observation: &mut Observation<O>) {
        let Some(mut op) = self.queues[queue as usize].pop_front() else { return };
        let who = op.journey.who();
        let latest = &mut self.dispatched[queue as usize];
        let hold_ups = &mut self.hold_ups[queue as usize];
        hold_ups.note(who, latest.until.max(op.journey.decoded + 1), self.vacated[op.journey.unit as usize]);
        *latest = Wait { until: self.now, culprit: who, conflict: 0 };
        op.journey.dispatched = self.now;
        op.journey.announce_queue(hold_ups, observation);
        if op.journey.unit == Unit::Memory {
            self.announce_requests(who, self.bank_time, observation);
        }
        self.units[op.journey.unit as usize] = Some(op);
    }

    /// Announces the requests of `who` that are `due` by the banks' clock.
    #[inline]
    fn announce_requests<O: Observer>(&mut self, who: Instance, due: Time, observation: &mut Observation<O>) {
        if !O::OBSERVES {
            return;
        }
        let lag = self.now - self.bank_time;
        while let Some(&Request { at, bank, address }) = self.requests.front().filter(|request| request.at <= due) {
            let span = (at + lag).lasting(self.config.bank_busy);
            observation.emit(who, Event::BankRequest { who, bank, address, span });
            self.requests.pop_front();
        }
    }
}

impl BackEnd for Published {
    fn needs(&self, instruction: &Instruction, architecture: &Architecture) -> Needs {
        let never_awaited = architecture.set_of([Register::Length, Register::Mask]);
        let reads = match instruction.access {
            Some(access) => access.data_registers,
            None if instruction.flow.is_transfer() => RegisterSet::EMPTY,
            None => instruction.reads - never_awaited,
        };
        let writes = instruction.writes - never_awaited;
        Needs { reads, writes, chained: RegisterSet::EMPTY, ..Needs::of(instruction, architecture) }
    }

    #[inline]
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, from: Time, observation: &mut Observation<O>) -> &Wait {
        while self.now < from {
            self.advance(from, observation);
        }
        if !self.is_in_the_way(obstacle) {
            return &Wait::NONE;
        }
        while self.is_in_the_way(obstacle) {
            self.advance(Time::NEVER, observation);
        }
        match obstacle {
            Obstacle::Full(queue) => &self.dispatched[queue as usize],
            Obstacle::Writers { .. } | Obstacle::Readers(_) | Obstacle::Anything => &self.completed,
        }
    }

    #[inline]
    fn accept<O: Observer>(
        &mut self,
        who: Instance,
        needs: &Needs,
        step: &Step<'_>,
        decoded: Time,
        observation: &mut Observation<O>,
    ) {
        let unit = needs.unit;
        let depth = self.config.depth(unit);
        let mut complete = Wait { until: Time::NEVER, culprit: who, conflict: 0 };
        let left = match unit {
            Unit::Scalar => 1,
            Unit::Memory => {
                let start = self.bank_time_promised;
                let mut requests = Vec::new();
                let log = if observation.covers_hardware(who) { Some(&mut requests) } else { None };
                let served = self.memory.serve(&step.access, start, log);
                self.requests.extend(requests);
                self.bank_time_promised = served.last + depth;
                complete.conflict = served.conflict;
                self.bank_time_promised - start
            }
            Unit::Multiplier | Unit::Divider | Unit::Adder | Unit::Shuffle => {
                (depth + step.length as u64 / self.config.lanes - 1).max(1)
            }
        };
        let journey = Journey { unit, decoded, dispatched: Time::NEVER, complete };
        self.busy_registers |= needs.writes;
        self.queues[unit.queue() as usize].push_back(Op { journey, writes: needs.writes, left });
    }

    fn hold_ups(&self, queue: Queue) -> &HoldUps {
        &self.hold_ups[queue as usize]
    }

    fn unannounced(&self) -> Option<u64> {
        let heads = self.queues.iter().filter_map(VecDeque::front);
        self.units.iter().flatten().chain(heads).map(|op| op.journey.who().number).min()
    }

    fn occupied(&self, unit: Unit) -> u64 {
        self.occupied[unit as usize]
    }

    fn bank_counts(&self) -> Banks {
        self.memory.counts
    }
}
