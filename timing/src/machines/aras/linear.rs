//! A short cut for a single file of blocks. Nothing overtakes there, so each instruction's times follow from those
//! of the one before, with no events to order. A test holds it equal to the [engine](super::engine).

use tandem_shared::{RegisterId, RegisterSet};

use super::micro_op::{MicroOp, Recipe};
use super::plan::{Plan, Step};
use super::record::{Record, Sequel};
use super::resources::Resources;
use crate::event::Activity;
use crate::time::Time;

#[derive(Debug)]
pub(super) struct Linear {
    pub(super) resources: Resources,
    /// When each block was left by the last instruction to use it.
    vacated: Vec<Time>,
    /// When each register's reservation ends.
    released: [Time; RegisterId::COUNT],
    /// When the transfer resolved that ghosts are to follow.
    flush: Option<Time>,
    /// Whether its delay slot comes before those.
    is_slot_due: bool,
    /// A ghost's time in each block, up to the one where it has nothing left to do.
    ghost_times: Vec<u64>,
    pub(super) last_retirement: Time,
}

impl Linear {
    pub(super) fn new(plan: &Plan, resources: Resources) -> Self {
        Self {
            vacated: vec![Time(0); resources.blocks.len() + 1],
            resources,
            released: [Time(0); RegisterId::COUNT],
            flush: None,
            is_slot_due: false,
            ghost_times: ghost_times(plan),
            last_retirement: Time(0),
        }
    }

    /// Takes `record` all the way through the pipeline.
    #[inline(always)]
    pub(super) fn admit(&mut self, record: &Record, plan: &Plan) {
        let mut now = self.vacated[0];
        if let Some(flush) = self.flush.take_if(|_| !self.is_slot_due) {
            self.run_ghosts(flush);
            now = now.max(flush);
        }
        self.is_slot_due = record.sequel == Sequel::SlotThenGhosts;
        self.resources.admit(record.who, now);

        let mut left = plan.ops(record.recipe);
        let mut block = 0;
        while !left.is_empty() {
            let entered = now;
            let mut at_gate = 0;
            for step in plan.steps(block, record.recipe) {
                if step.ops.has(MicroOp::Read) {
                    at_gate = self.read(record, now) - now;
                    now = now + at_gate;
                }
                now = self.run(step, record, now, plan);
                left = left.without(step.ops);
            }
            let moved = if left.is_empty() { now } else { now.max(self.vacated[block + 1]) };
            let figures = &mut self.resources.blocks[block];
            figures.instructions += 1;
            figures.times[Activity::Busy] += now - entered - at_gate;
            figures.times[Activity::Hazard] += at_gate;
            figures.times[Activity::Successor] += moved - now;

            self.vacated[block] = moved;
            now = moved;
            block += 1;
        }
        self.last_retirement = self.last_retirement.max(now);
    }

    /// Runs `step` from `start`, and says when it ends.
    #[inline(always)]
    fn run(&mut self, step: &Step, record: &Record, start: Time, plan: &Plan) -> Time {
        let miss = self.resources.look_up(step, record, start, |_| {});
        let end = start + plan.duration(step, record, miss);
        if step.ops.has(record.writes_in) {
            for register in record.writes.iter() {
                self.released[register.index()] = end;
            }
        }
        if step.ops.has(MicroOp::Resolve) && record.sequel != Sequel::GoesOn {
            self.flush = Some(end);
        }
        end
    }

    /// When the gate of `read` opens for `record`, which reaches it `now`.
    #[inline(always)]
    fn read(&mut self, record: &Record, now: Time) -> Time {
        let now = if record.is_system_call { now.max(self.last_retirement) } else { now };
        let sources_ready = self.wait_for(record.reads, record, now);
        let opened = self.wait_for(record.writes, record, sources_ready);
        self.resources.reserve(record);
        opened
    }

    /// Has `record` wait from `now` until none of `registers` is reserved.
    #[inline(always)]
    fn wait_for(&mut self, registers: RegisterSet, record: &Record, mut now: Time) -> Time {
        for register in registers.iter() {
            let released = self.released[register.index()];
            if released > now {
                self.resources.wait_for_register(record, register, now.until(released));
                now = released;
            }
        }
        now
    }

    /// Accounts for the ghosts that follow a taken transfer until `flush`. Its block, or its slot's, stops them.
    fn run_ghosts(&mut self, flush: Time) {
        while self.vacated[0] < flush {
            let mut now = self.vacated[0];
            for (block, &time) in self.ghost_times.iter().enumerate() {
                let done = flush.min(now + time);
                let is_finished = block + 1 == self.ghost_times.len();
                let moved = if is_finished { flush } else { done.max(self.vacated[block + 1]).min(flush) };
                let times = &mut self.resources.blocks[block].times;
                times[Activity::Wasted] += done - now;
                times[Activity::Successor] += moved - done;

                self.vacated[block] = moved;
                now = moved;
                if now == flush {
                    break;
                }
            }
        }
    }
}

fn ghost_times(plan: &Plan) -> Vec<u64> {
    let mut times = Vec::new();
    let mut left = plan.ops(Recipe::GHOST);
    while !left.is_empty() {
        let mut time = 0;
        for step in plan.steps(times.len(), Recipe::GHOST) {
            time += plan.duration(step, &Record::BLANK, 0);
            left = left.without(step.ops);
        }
        times.push(time);
    }
    times
}
