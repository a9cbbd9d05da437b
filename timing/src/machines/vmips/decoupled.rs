//! The machine as it is described. No instruction delays an earlier one, so each one's cycles follow from those before.

use tandem_shared::Register;
use tandem_shared::isa::ones;
use tandem_shared::isa::vmips::Instruction;
use tandem_shared::trace::Step;

use super::back_end::{BackEnd, Obstacle, Wait};
use super::banks::{Banks, Request, Served};
use super::config::Config;
use super::{Journey, Needs, Queue, Unit};
use crate::observer::Observation;
use crate::{Event, Instance, Observer, Time};

/// The latest dispatches from a queue, as many as it holds: the oldest is the one that makes room for the next entry.
struct Dispatches {
    ring: Vec<Wait>,
    depth: usize,
    next: usize,
    newest: Wait,
}

impl Dispatches {
    fn new(depth: usize) -> Self {
        Self { ring: Vec::new(), depth, next: 0, newest: Wait::NONE }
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
        (self.newest, self.next) = (dispatch, if self.next + 1 == self.depth { 0 } else { self.next + 1 });
    }
}

pub(super) struct Decoupled {
    config: Config,
    banks: Banks,
    /// By register: the completion of its last writer, that writer's first elements, and its readers' completion.
    written: [Wait; Register::SLOTS],
    first_written: [Wait; Register::SLOTS],
    read: [Wait; Register::SLOTS],
    dispatches: [Dispatches; 3],
    /// The completion of each unit's last instruction.
    units: [Wait; 6],
    occupied: [u64; 6],
    /// How many cycles' worth of elements each vector length is.
    groups: [u8; 65],
    requests: Vec<Request>,
}

impl Decoupled {
    pub(super) fn new(config: Config) -> Self {
        Self {
            banks: Banks::new(&config),
            written: [Wait::NONE; Register::SLOTS],
            first_written: [Wait::NONE; Register::SLOTS],
            read: [Wait::NONE; Register::SLOTS],
            dispatches: [Queue::Data, Queue::Compute, Queue::Scalar]
                .map(|queue| Dispatches::new(config.queue_depth(queue))),
            units: [Wait::NONE; 6],
            occupied: [0; 6],
            groups: std::array::from_fn(|length| (length as u64).div_ceil(config.lanes).max(1) as u8),
            requests: Vec::new(),
            config,
        }
    }
}

#[inline(always)]
fn latest(waits: &[Wait; Register::SLOTS], registers: u64) -> &Wait {
    ones(registers).fold(&Wait::NONE, |latest, slot| latest.later(&waits[slot % Register::SLOTS]))
}

impl BackEnd for Decoupled {
    fn needs(&self, instruction: &Instruction) -> Needs {
        let needs = Needs::of(instruction);
        Needs { chained: if self.config.chaining { needs.chained } else { 0 }, ..needs }
    }

    #[inline(always)]
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, _: Time, _: &mut Observation<O>) -> &Wait {
        match obstacle {
            Obstacle::Writers { registers, chained } => {
                latest(&self.written, registers & !chained).later(latest(&self.first_written, chained))
            }
            Obstacle::Readers(registers) if self.config.war_hazards => latest(&self.read, registers),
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
        let (unit, depth) = (needs.unit, self.config.depth(needs.unit));
        let (dispatches, occupant) = (&mut self.dispatches[unit.queue() as usize], &self.units[unit as usize]);
        // A queue dispatches one instruction a cycle.
        let (turn, blocker) = ((dispatches.newest.until + 1).max(occupant.until), dispatches.newest.later(occupant));
        let (dispatched, conflict, blocker) =
            (turn.max(decoded + 1), blocker.conflict.min(turn - (decoded + 1)), blocker.culprit);
        dispatches.push(Wait { until: dispatched, culprit: who, conflict });

        let Served { first, last, conflict } = match unit {
            Unit::Memory => self.banks.serve(
                &step.access,
                dispatched,
                observation.covers_hardware(who).then_some(&mut self.requests),
            ),
            Unit::Scalar => Served { first: dispatched, last: dispatched, conflict: 0 },
            _ => {
                let groups = self.groups[step.length as usize % self.groups.len()];
                Served { first: dispatched, last: dispatched + u64::from(groups - 1), conflict: 0 }
            }
        };
        // A chained consumer cannot start on its last elements until the cycle after they are made.
        let producer = latest(&self.written, needs.chained);
        let (last, conflict) = match (producer.until + 1) - last {
            0 => (last, conflict),
            held => (last + held, producer.conflict.min(held)),
        };
        let complete = Wait { until: last + depth, culprit: who, conflict };
        self.units[unit as usize] = complete;
        self.occupied[unit as usize] += complete.until - dispatched;
        if let Some(written) = self.written.get_mut(needs.writes.trailing_zeros() as usize) {
            *written = complete;
        }
        if self.config.chaining {
            // A shuffle's elements do not come out in order.
            let first =
                if unit == Unit::Shuffle { complete } else { Wait { until: first + depth, conflict: 0, ..complete } };
            ones(needs.writes).for_each(|slot| self.first_written[slot] = first);
        }
        if self.config.war_hazards {
            ones(needs.reads).for_each(|slot| self.read[slot] = *self.read[slot].later(&complete));
        }

        if observation.covers(who) {
            for Request { at, bank, address } in self.requests.drain(..) {
                observation
                    .emit(who, Event::BankRequest { who, bank, address, span: at.until(at + self.config.bank_busy) });
            }
            Journey { unit, decoded, blocker, dispatched, complete }.announce(observation);
        }
    }

    fn unannounced(&self) -> Option<u64> {
        None
    }

    fn usage(&self) -> ([u64; 6], &Banks) {
        (self.occupied, &self.banks)
    }
}
