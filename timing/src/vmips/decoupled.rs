//! The machine as it is described. No instruction delays an earlier one, so each one's cycles follow from those before.

use std::collections::VecDeque;

use tandem_shared::Register;
use tandem_shared::isa::vmips::{Instruction, ones};
use tandem_shared::trace::Step;

use super::back_end::{BackEnd, Obstacle, Wait};
use super::banks::{Banks, Request, Served};
use super::config::Config;
use super::{Journey, Needs, Unit};
use crate::event::Audience;
use crate::{Event, Instance, Observer, Time};

pub(super) struct Decoupled {
    config: Config,
    banks: Banks,
    /// By register: the completion of its last writer, that writer's first elements, and its readers' completion.
    written: [Wait; Register::SLOTS],
    first_written: [Wait; Register::SLOTS],
    read: [Wait; Register::SLOTS],
    /// The latest dispatches from each queue, as many as it holds.
    dispatches: [VecDeque<Wait>; 3],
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
            dispatches: Default::default(),
            units: [Wait::NONE; 6],
            occupied: [0; 6],
            groups: std::array::from_fn(|length| (length as u64).div_ceil(config.lanes).max(1) as u8),
            requests: Vec::new(),
            config,
        }
    }
}

#[inline]
fn latest(waits: &[Wait; Register::SLOTS], registers: u64) -> Wait {
    ones(registers).fold(Wait::NONE, |latest, slot| latest.later(waits[slot]))
}

impl BackEnd for Decoupled {
    fn needs(&self, instruction: &Instruction) -> Needs {
        let needs = Needs::of(instruction);
        Needs { chained: if self.config.chaining { needs.chained } else { 0 }, ..needs }
    }

    #[inline(always)]
    fn wait<O: Observer>(&mut self, obstacle: Obstacle, _: Time, _: &mut Audience<O>) -> Wait {
        match obstacle {
            Obstacle::Writers { registers, chained } => {
                latest(&self.written, registers & !chained).later(latest(&self.first_written, chained))
            }
            Obstacle::Readers(registers) if self.config.war_hazards => latest(&self.read, registers),
            Obstacle::Readers(_) => Wait::NONE,
            Obstacle::Full(queue) => {
                let dispatches = &self.dispatches[queue as usize];
                let oldest = dispatches.front().filter(|_| dispatches.len() == self.config.queue_depth(queue));
                oldest.copied().unwrap_or(Wait::NONE)
            }
            Obstacle::Anything => self.units.into_iter().fold(Wait::NONE, Wait::later),
        }
    }

    #[inline(always)]
    fn accept<O: Observer>(
        &mut self,
        who: Instance,
        needs: &Needs,
        step: &Step<'_>,
        decoded: Time,
        audience: &mut Audience<O>,
    ) {
        let (unit, depth) = (needs.unit, self.config.depth(needs.unit));
        let (dispatches, occupant) = (&mut self.dispatches[unit.queue() as usize], self.units[unit as usize]);
        let ahead = dispatches.back().copied().unwrap_or(Wait::NONE);
        let blocker = if occupant.until > ahead.until { occupant } else { Wait { until: ahead.until + 1, ..ahead } };
        let dispatched = blocker.until.max(decoded + 1);
        if dispatches.len() == self.config.queue_depth(unit.queue()) {
            dispatches.pop_front();
        }
        let conflict = blocker.conflict.min(blocker.until - (decoded + 1));
        dispatches.push_back(Wait { until: dispatched, culprit: who, conflict });

        let Served { first, last, conflict } = match unit {
            Unit::Memory => {
                self.banks.serve(&step.access, dispatched, audience.hears(who).then_some(&mut self.requests))
            }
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
        for slot in ones(needs.writes) {
            self.written[slot] = complete;
            // A shuffle's elements do not come out in order.
            let is_ordered = unit != Unit::Shuffle;
            self.first_written[slot] =
                if is_ordered { Wait { until: first + depth, conflict: 0, ..complete } } else { complete };
        }
        if self.config.war_hazards {
            ones(needs.reads).for_each(|slot| self.read[slot] = self.read[slot].later(complete));
        }

        if audience.hears(who) {
            for Request { at, bank, address } in self.requests.drain(..) {
                audience
                    .tell(who, Event::BankRequest { who, bank, address, span: at.until(at + self.config.bank_busy) });
            }
            Journey { unit, decoded, blocker: blocker.culprit, dispatched, complete }.announce(audience);
        }
    }

    fn usage(&self) -> ([u64; 6], &Banks) {
        (self.occupied, &self.banks)
    }
}
