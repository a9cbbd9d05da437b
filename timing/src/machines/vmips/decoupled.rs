//! The machine as it is described. No instruction delays an earlier one, so each one's cycles follow from those before.

use tandem_shared::trace::Step;
use tandem_shared::vector::ELEMENTS;
use tandem_shared::{Architecture, Instruction, RegisterId, RegisterSet};

use super::back_end::{BackEnd, Journey, Obstacle};
use super::banks::{BankedMemory, Request, Served};
use super::config::Config;
use super::hold_ups::HoldUps;
use super::needs::{Needs, Queue, Unit};
use super::wait::Wait;
use crate::event::{Event, Instance};
use crate::figures::Banks;
use crate::observer::{Observation, Observer};
use crate::time::Time;

/// The latest dispatches from a queue, as many as it holds: the oldest is the one that makes room for the next entry.
struct Dispatches {
    ring: Vec<Wait>,
    depth: usize,
    /// Where in the ring the oldest is, and the next goes.
    next: usize,
    newest: Time,
    hold_ups: HoldUps,
}

impl Dispatches {
    fn new(depth: usize) -> Self {
        Self { ring: Vec::new(), depth, next: 0, newest: Time(0), hold_ups: HoldUps::new(depth) }
    }

    #[inline(always)]
    fn oldest(&self) -> &Wait {
        self.ring.get(self.next).unwrap_or(&Wait::NONE)
    }

    #[inline(always)]
    fn push(&mut self, dispatch: Wait) {
        match self.ring.get_mut(self.next) {
            Some(oldest) => *oldest = dispatch,
            None => self.ring.push(dispatch),
        }
        self.newest = dispatch.until;
        self.next = if self.next + 1 == self.depth { 0 } else { self.next + 1 };
    }
}

/// A wait for each register.
struct Scoreboard([Wait; RegisterId::COUNT]);

impl Scoreboard {
    const EMPTY: Self = Self([Wait::NONE; RegisterId::COUNT]);

    #[inline(always)]
    fn latest(&self, registers: RegisterSet) -> &Wait {
        registers.iter().fold(&Wait::NONE, |latest, register| latest.later(&self.0[register.index()]))
    }

    #[inline(always)]
    fn set(&mut self, registers: RegisterSet, wait: Wait) {
        registers.iter().for_each(|register| self.0[register.index()] = wait);
    }

    /// Makes the wait for each of `registers` last at least as long as `wait`.
    #[inline(always)]
    fn extend(&mut self, registers: RegisterSet, wait: Wait) {
        for register in registers.iter() {
            self.0[register.index()] = *self.0[register.index()].later(&wait);
        }
    }
}

pub(super) struct Decoupled {
    config: Config,
    memory: BankedMemory,
    /// Until each register's last writer completes.
    written: Scoreboard,
    /// Until that writer's first elements are there.
    first_written: Scoreboard,
    /// Until all its readers complete.
    read: Scoreboard,
    /// By [`Queue`].
    dispatches: [Dispatches; Queue::ALL.len()],
    /// The completion of each unit's last instruction.
    units: [Wait; Unit::ALL.len()],
    occupied: [u64; Unit::ALL.len()],
    /// How many cycles' worth of elements each vector length is.
    groups: [u8; ELEMENTS + 1],
    /// Those of the latest instruction, if the observer wants them.
    requests: Vec<Request>,
}

impl Decoupled {
    pub(super) fn new(config: Config) -> Self {
        Self {
            memory: BankedMemory::new(&config),
            written: Scoreboard::EMPTY,
            first_written: Scoreboard::EMPTY,
            read: Scoreboard::EMPTY,
            dispatches: Queue::ALL.map(|queue| Dispatches::new(config.queue_depth(queue))),
            units: [Wait::NONE; Unit::ALL.len()],
            occupied: [0; Unit::ALL.len()],
            groups: std::array::from_fn(|length| (length as u64).div_ceil(config.lanes).max(1) as u8),
            requests: Vec::new(),
            config,
        }
    }

    /// Sends `who` from its queue to `unit`, and says in which cycle.
    #[inline(always)]
    fn dispatch(&mut self, who: Instance, unit: Unit, decoded: Time) -> Time {
        let dispatches = &mut self.dispatches[unit.queue() as usize];
        let occupant = self.units[unit as usize];
        let queued = decoded + 1;
        dispatches.hold_ups.note(who, queued.max(dispatches.newest), occupant);
        // A queue dispatches one instruction a cycle.
        let dispatched = queued.max(dispatches.newest + 1).max(occupant.until);
        dispatches.push(Wait { until: dispatched, culprit: who, conflict: 0 });
        dispatched
    }

    /// The cycles in which the unit starts on the first and on the last elements of `step`.
    #[inline(always)]
    fn start_elements<O: Observer>(
        &mut self,
        who: Instance,
        needs: &Needs,
        step: &Step<'_>,
        dispatched: Time,
        observation: &Observation<O>,
    ) -> Served {
        let mut served = match needs.unit {
            Unit::Memory => {
                let log = if observation.covers_hardware(who) { Some(&mut self.requests) } else { None };
                self.memory.serve(&step.access, dispatched, log)
            }
            Unit::Scalar => Served { first: dispatched, last: dispatched, conflict: 0 },
            Unit::Multiplier | Unit::Divider | Unit::Adder | Unit::Shuffle => {
                let groups = self.groups[step.length as usize % self.groups.len()];
                Served { first: dispatched, last: dispatched + u64::from(groups - 1), conflict: 0 }
            }
        };
        // A chained consumer cannot start on its last elements until the cycle after they are made.
        let producer = self.written.latest(needs.chained);
        let held = (producer.until + 1) - served.last;
        if held > 0 {
            served.last = served.last + held;
            served.conflict = producer.conflict.min(held);
        }
        served
    }
}

impl BackEnd for Decoupled {
    fn needs(&self, instruction: &Instruction, architecture: &Architecture) -> Needs {
        let needs = Needs::of(instruction, architecture);
        if self.config.chaining { needs } else { Needs { chained: RegisterSet::EMPTY, ..needs } }
    }

    #[inline(always)]
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, _: Time, _: &mut Observation<O>) -> &Wait {
        match obstacle {
            Obstacle::Writers { registers, chained } => {
                self.written.latest(registers - chained).later(self.first_written.latest(chained))
            }
            Obstacle::Readers(registers) if self.config.war_hazards => self.read.latest(registers),
            Obstacle::Readers(_) => &Wait::NONE,
            Obstacle::Full(queue) => self.dispatches[queue as usize].oldest(),
            Obstacle::Anything => self.units.iter().fold(&Wait::NONE, Wait::later),
        }
    }

    #[inline(always)]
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
        let dispatched = self.dispatch(who, unit, decoded);
        let served = self.start_elements(who, needs, step, dispatched, observation);
        let complete = Wait { until: served.last + depth, culprit: who, conflict: served.conflict };

        self.units[unit as usize] = complete;
        self.occupied[unit as usize] += complete.until - dispatched;
        self.written.set(needs.writes, complete);
        if self.config.chaining {
            // A shuffle's elements do not come out in order.
            let first_elements = Wait { until: served.first + depth, culprit: who, conflict: 0 };
            self.first_written.set(needs.writes, if unit == Unit::Shuffle { complete } else { first_elements });
        }
        if self.config.war_hazards {
            self.read.extend(needs.reads, complete);
        }

        if observation.covers(who) {
            for Request { at, bank, address } in self.requests.drain(..) {
                let span = at.lasting(self.config.bank_busy);
                observation.emit(who, Event::BankRequest { who, bank, address, span });
            }
            let journey = Journey { unit, decoded, dispatched, complete };
            journey.announce_queue(self.hold_ups(unit.queue()), observation);
            journey.announce_unit(observation);
        }
    }

    #[inline(always)]
    fn hold_ups(&self, queue: Queue) -> &HoldUps {
        &self.dispatches[queue as usize].hold_ups
    }

    fn unannounced(&self) -> Option<u64> {
        None
    }

    fn occupied(&self, unit: Unit) -> u64 {
        self.occupied[unit as usize]
    }

    fn bank_counts(&self) -> Banks {
        self.memory.counts
    }
}
