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

use tandem_shared::Register;
use tandem_shared::isa::Operand;
use tandem_shared::isa::vmips::{Instruction, Kind};
use tandem_shared::trace::Step;

use super::back_end::{BackEnd, Obstacle, Wait};
use super::banks::{Banks, Request};
use super::config::Config;
use super::{Journey, Needs, Unit};
use crate::observer::Observation;
use crate::{Event, Instance, Observer, Time};

#[derive(Clone, Debug)]
struct Op {
    journey: Journey,
    writes: u64,
    /// The cycles of progress that it still needs.
    left: u64,
}

pub(super) struct Published {
    config: Config,
    banks: Banks,
    /// The last cycle whose completion and dispatch are done.
    now: Time,
    queues: [VecDeque<Op>; 3],
    units: [Option<Op>; 6],
    busy_registers: u64,
    /// What ended most recently: a completion, and a dispatch from each queue.
    completed: Wait,
    dispatched: [Wait; 3],
    occupied: [u64; 6],
    /// The banks count only cycles in which the memory unit progresses: those promised so far, and those had.
    bank_time_promised: Time,
    bank_time: Time,
    requests: VecDeque<Request>,
}

impl Published {
    pub(super) fn new(config: Config) -> Self {
        Self {
            banks: Banks::new(&config),
            config,
            now: Time(0),
            queues: Default::default(),
            units: Default::default(),
            busy_registers: 0,
            completed: Wait::NONE,
            dispatched: [Wait::NONE; 3],
            occupied: [0; 6],
            bank_time_promised: Time(0),
            bank_time: Time(0),
            requests: VecDeque::new(),
        }
    }

    #[inline]
    fn is_in_the_way(&self, obstacle: Obstacle) -> bool {
        match obstacle {
            Obstacle::Writers { registers, .. } => self.busy_registers & registers != 0,
            Obstacle::Readers(_) => false,
            Obstacle::Full(queue) => self.queues[queue as usize].len() > self.config.queue_depth(queue),
            Obstacle::Anything => self.units.iter().any(Option::is_some) || self.queues.iter().any(|q| !q.is_empty()),
        }
    }

    /// Moves on to the next cycle in which something completes or is dispatched, but not past `limit`.
    fn advance<O: Observer>(&mut self, limit: Time, observation: &mut Observation<O>) {
        let is_free = |op: &Op| self.units[op.journey.unit as usize].is_none();
        let can_dispatch = self.queues.iter().filter_map(VecDeque::front).any(is_free);
        let first_occupied = self.units.iter_mut().find(|unit| unit.is_some());
        let needed = first_occupied.as_ref().and_then(|unit| unit.as_ref()).map_or(u64::MAX, |op| op.left);
        let cycles = if can_dispatch { 1 } else { needed.min(limit - self.now) };
        self.now = self.now + cycles;

        if let Some(unit) = first_occupied
            && let Some(op) = unit
        {
            op.left -= cycles;
            if op.journey.unit == Unit::Memory {
                self.bank_time = self.bank_time + cycles;
                // A request due just as this one completes is the next instruction's.
                let due = if op.left == 0 { Time(self.bank_time.0 - 1) } else { self.bank_time };
                announce(&mut self.requests, op, due, self.now - self.bank_time, &self.config, observation);
            }
            if let Some(Op { mut journey, writes, .. }) = unit.take_if(|op| op.left == 0) {
                journey.complete.until = self.now;
                self.completed = journey.complete;
                self.busy_registers &= !writes;
                self.occupied[journey.unit as usize] += self.now - journey.dispatched;
                journey.announce(observation);
            }
        }
        for (queue, dispatched) in self.queues.iter_mut().zip(&mut self.dispatched) {
            let Some(unit) = queue.front().map(|op| &mut self.units[op.journey.unit as usize]) else { continue };
            let Some(mut op) = unit.is_none().then(|| queue.pop_front()).flatten() else { continue };
            let blocker =
                if self.completed.until == self.now { self.completed } else { Wait { conflict: 0, ..*dispatched } };
            (op.journey.dispatched, op.journey.blocker) = (self.now, blocker.culprit);
            *dispatched = Wait { until: self.now, culprit: op.journey.complete.culprit, conflict: blocker.conflict };
            if op.journey.unit == Unit::Memory {
                announce(&mut self.requests, &op, self.bank_time, self.now - self.bank_time, &self.config, observation);
            }
            *unit = Some(op);
        }
    }

    #[inline]
    fn catch_up<O: Observer>(&mut self, to: Time, observation: &mut Observation<O>) {
        while self.now < to {
            self.advance(to, observation);
        }
    }
}

/// Announces the requests of `op` that are `due` by the banks' clock, which is `lag` cycles behind.
fn announce<O: Observer>(
    requests: &mut VecDeque<Request>,
    op: &Op,
    due: Time,
    lag: u64,
    config: &Config,
    observation: &mut Observation<O>,
) {
    let who = op.journey.complete.culprit;
    while let Some(&Request { at, bank, address }) = requests.front().filter(|request| O::OBSERVES && request.at <= due)
    {
        observation
            .emit(who, Event::BankRequest { who, bank, address, span: (at + lag).until(at + lag + config.bank_busy) });
        requests.pop_front();
    }
}

impl BackEnd for Published {
    fn needs(&self, instruction: &Instruction) -> Needs {
        let is_awaited = |operand: &&Operand| match instruction.kind() {
            Kind::Memory(_) | Kind::ScalarMemory | Kind::Branch => matches!(operand, Operand::Data(_)),
            _ => !matches!(operand, Operand::Dest(_)),
        };
        let awaited = instruction.definition().operands.iter().filter(is_awaited);
        let reads = awaited.filter_map(|&operand| instruction.register(operand)).fold(0, |all, r| all | 1 << r.slot());
        let needs = Needs::of(instruction);
        let writes = needs.writes & !(1 << Register::Length.slot() | 1 << Register::Mask.slot());
        Needs { reads, writes, chained: 0, ..needs }
    }

    #[inline]
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, from: Time, observation: &mut Observation<O>) -> &Wait {
        self.catch_up(from, observation);
        if !self.is_in_the_way(obstacle) {
            return &Wait::NONE;
        }
        while self.is_in_the_way(obstacle) {
            self.advance(Time::NEVER, observation);
        }
        if let Obstacle::Full(queue) = obstacle { &self.dispatched[queue as usize] } else { &self.completed }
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
        let (unit, depth) = (needs.unit, self.config.depth(needs.unit));
        let (left, conflict) = match unit {
            Unit::Scalar => (1, 0),
            Unit::Memory => {
                let (start, mut log) = (self.bank_time_promised, Vec::new());
                let served =
                    self.banks.serve(&step.access, start, observation.covers_hardware(who).then_some(&mut log));
                self.requests.extend(log);
                self.bank_time_promised = served.last + depth;
                (self.bank_time_promised - start, served.conflict)
            }
            _ => ((depth + step.length as u64 / self.config.lanes - 1).max(1), 0),
        };
        let complete = Wait { until: Time::NEVER, culprit: who, conflict };
        let journey = Journey { unit, decoded, blocker: Instance::NOBODY, dispatched: Time::NEVER, complete };
        self.busy_registers |= needs.writes;
        self.queues[unit.queue() as usize].push_back(Op { journey, writes: needs.writes, left });
    }

    fn unannounced(&self) -> Option<u64> {
        let ops = self.units.iter().flatten().chain(self.queues.iter().filter_map(VecDeque::front));
        ops.map(|op| op.journey.complete.culprit.number).min()
    }

    fn usage(&self) -> ([u64; 6], &Banks) {
        (self.occupied, &self.banks)
    }
}
