//! A short cut for a single file of blocks. Nothing overtakes there, so each instruction's times follow from those
//! of the one before, with no events to order. A test holds it equal to the [engine](super::engine).

use tandem_shared::Register;
use tandem_shared::isa::ones;

use super::plan::{Plan, Shape};
use super::record::Record;
use super::resources::Resources;
use super::work::MicroOp;
use crate::{Activity, Instance, Time};

#[derive(Debug)]
pub(super) struct Linear {
    pub(super) resources: Resources,
    /// When each block was left by the last instruction to use it.
    vacated: Vec<Time>,
    /// When each register's reservation ends.
    released: [Time; Register::SLOTS],
    /// When the last instruction resolved, if it was a taken transfer.
    flush: Option<Time>,
    /// A ghost's time in each block, up to the one where it has nothing left to do.
    ghost_times: Vec<u64>,
    pub(super) last_retirement: Time,
}

impl Linear {
    pub(super) fn new(plan: &Plan, resources: Resources) -> Self {
        let (ghost, mut left, mut ghost_times) =
            (Record::ghost_after(Instance::NOBODY), plan.needs(Shape::GHOST), Vec::new());
        while !left.is_empty() {
            let steps = plan.steps(ghost_times.len(), Shape::GHOST);
            ghost_times.push(steps.iter().map(|step| plan.duration(step, &ghost, 0)).sum());
            left = steps.iter().fold(left, |left, step| left.without(step.ops));
        }
        let (vacated, released) = (vec![Time(0); resources.blocks.len() + 1], [Time(0); Register::SLOTS]);
        Self { resources, vacated, released, flush: None, ghost_times, last_retirement: Time(0) }
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, record: &Record, plan: &Plan) {
        let mut now = self.vacated[0];
        if let Some(flush) = self.flush.take() {
            self.run_ghosts(flush);
            now = now.max(flush);
        }
        let mut left = plan.needs(record.shape);
        for block in 0.. {
            let (entered, mut hazard) = (now, 0);
            for step in plan.steps(block, record.shape) {
                if step.ops.has(MicroOp::Read) {
                    let opened = self.read(record, now);
                    (now, hazard) = (opened, opened - now);
                }
                now = now + plan.duration(step, record, self.resources.look_up(step, record, now, drop));
                if step.ops.has(MicroOp::Write) {
                    self.released[record.writes.trailing_zeros() as usize % Register::SLOTS] = now;
                }
                if step.ops.has(MicroOp::Resolve) && record.is_taken {
                    self.flush = Some(now);
                }
                left = left.without(step.ops);
            }
            let moved = if left.is_empty() { now } else { now.max(self.vacated[block + 1]) };
            let figures = &mut self.resources.blocks[block];
            figures.instructions += 1;
            figures.times[Activity::Busy as usize] += now - entered - hazard;
            figures.times[Activity::Hazard as usize] += hazard;
            figures.times[Activity::Successor as usize] += moved - now;
            (self.vacated[block], now) = (moved, moved);
            if left.is_empty() {
                break;
            }
        }
        self.last_retirement = self.last_retirement.max(now);
    }

    /// When the gate of `read` opens for `record`, which reaches it `now`.
    #[inline(always)]
    fn read(&mut self, record: &Record, mut now: Time) -> Time {
        for slot in ones(record.reads).chain(ones(record.writes)) {
            if self.released[slot] > now {
                now = self.resources.wait_for_register(record, slot, now.until(self.released[slot])).span.end;
            }
        }
        ones(record.writes).for_each(|slot| self.resources.holders[slot] = record.who);
        now
    }

    /// Accounts for the ghosts that follow a taken transfer until `flush`. The transfer's own block stops them.
    fn run_ghosts(&mut self, flush: Time) {
        while self.vacated[0] < flush {
            let mut now = self.vacated[0];
            for (block, &time) in self.ghost_times.iter().enumerate() {
                let done = flush.min(now + time);
                let is_finished = block + 1 == self.ghost_times.len();
                let moved = if is_finished { flush } else { done.max(self.vacated[block + 1]).min(flush) };
                let times = &mut self.resources.blocks[block].times;
                times[Activity::Wasted as usize] += done - now;
                times[Activity::Successor as usize] += moved - done;
                (self.vacated[block], now) = (moved, moved);
                if now == flush {
                    break;
                }
            }
        }
    }
}
