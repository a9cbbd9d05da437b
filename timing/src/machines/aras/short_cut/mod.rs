//! A short cut for a single file of blocks. Nothing overtakes there, so each instruction's times follow from those
//! of the one before, with no events to order. A test holds it equal to the [engine](super::engine).

use tandem_shared::{Pc, RegisterId, RegisterSet};

use super::micro_op::{MicroOp, Recipe};
use super::plan::{Plan, Step};
use super::record::{Record, Sequel};
use super::resources::{Moment, Resources};
use crate::event::Activity;
use crate::time::Time;

#[derive(Debug)]
pub(super) struct Linear {
    pub(super) resources: Resources,
    /// When each block was left by the last instruction to use it.
    vacated: Vec<Moment>,
    /// When each register's reservation ends.
    released: [Moment; RegisterId::COUNT],
    flush: Option<Flush>,
    /// Whether its delay slot comes before those.
    is_slot_due: bool,
    /// A ghost's time in each block, up to the one where it has nothing left to do.
    ghost_times: Vec<u64>,
    pub(super) last_retirement: Moment,
}

/// A `transfer` that ghosts are to follow, until it has `resolved`.
#[derive(Clone, Copy, Debug)]
struct Flush {
    transfer: Pc,
    resolved: Moment,
}

impl Linear {
    pub(super) fn new(plan: &Plan, resources: Resources) -> Self {
        Self {
            vacated: vec![Moment::START; resources.blocks.len() + 1],
            resources,
            released: [Moment::START; RegisterId::COUNT],
            flush: None,
            is_slot_due: false,
            ghost_times: ghost_times(plan),
            last_retirement: Moment::START,
        }
    }

    /// Takes `record` all the way through the pipeline.
    #[inline(always)]
    pub(super) fn admit(&mut self, record: &Record, plan: &Plan) {
        let mut now = self.vacated[0].admitting();
        if let Some(Flush { transfer, resolved }) = self.flush.take_if(|_| !self.is_slot_due)
            && resolved.time > now.time
        {
            let worked = self.run_ghost(resolved.time);
            while self.vacated[0].time < resolved.time {
                self.run_ghost(resolved.time);
            }
            let path = self.resources.critical_path.flush(resolved.path, transfer, resolved.time, worked);
            now = Moment { time: resolved.time, path }.admitting();
        }
        self.is_slot_due = record.sequel == Sequel::SlotThenGhosts;
        self.resources.admit(record.who, now);

        let mut left = plan.ops(record.recipe);
        let mut block = 0;
        while !left.is_empty() {
            let entered = now.time;
            let mut at_gate = 0;
            for step in plan.steps(block, record.recipe) {
                if step.ops.has(MicroOp::Read) {
                    let opened = self.read(record, now);
                    at_gate = opened.time - now.time;
                    now = opened;
                }
                now = self.run(step, record, now, plan);
                left = left.without(step.ops);
            }
            let moved = if left.is_empty() { now } else { now.entering(self.vacated[block + 1]) };
            let figures = &mut self.resources.blocks[block];
            figures.instructions += 1;
            figures.times[Activity::Busy] += now.time - entered - at_gate;
            figures.times[Activity::Hazard] += at_gate;
            figures.times[Activity::Successor] += moved.time - now.time;

            self.vacated[block] = moved;
            now = moved;
            block += 1;
        }
        self.last_retirement = now.waiting_for(self.last_retirement);
    }

    /// Runs `step` from `start`, and says when it ends.
    #[inline(always)]
    fn run(&mut self, step: &Step, record: &Record, start: Moment, plan: &Plan) -> Moment {
        let end = self.resources.run(step, record, start, plan, |_| {});
        if step.ops.has(record.writes_in) {
            for register in record.writes.iter() {
                self.released[register.index()] = end;
            }
        }
        if step.ops.has(MicroOp::Resolve) && record.sequel != Sequel::GoesOn {
            self.flush = Some(Flush { transfer: record.who.pc, resolved: end });
        }
        end
    }

    /// When the gate of `read` opens for `record`, which reaches it `now`.
    #[inline(always)]
    fn read(&mut self, record: &Record, now: Moment) -> Moment {
        let now = if record.is_system_call { now.waiting_for(self.last_retirement) } else { now };
        let sources_ready = self.wait_for(record.reads, record, now);
        let opened = self.wait_for(record.writes, record, sources_ready);
        self.resources.reserve(record);
        opened
    }

    /// Has `record` wait from `now` until none of `registers` is reserved.
    #[inline(always)]
    fn wait_for(&mut self, registers: RegisterSet, record: &Record, now: Moment) -> Moment {
        let mut released = now;
        let mut last = None;
        for register in registers.iter() {
            if self.released[register.index()].time > released.time {
                released = self.released[register.index()];
                last = Some(register);
            }
        }
        let Some(register) = last else { return now };
        let stall = self.resources.register_stall(record, register, now.time.until(released.time));
        Moment { path: self.resources.critical_path.get_register(released.path, &stall), ..released }
    }

    /// Accounts for the next ghost until `flush`, and says how long it works. The transfer, or its slot, stops it.
    fn run_ghost(&mut self, flush: Time) -> u64 {
        let mut now = self.vacated[0].time;
        let mut worked = 0;
        for (block, &time) in self.ghost_times.iter().enumerate() {
            let done = flush.min(now + time);
            let is_finished = block + 1 == self.ghost_times.len();
            let moved = if is_finished { flush } else { done.max(self.vacated[block + 1].time).min(flush) };
            let times = &mut self.resources.blocks[block].times;
            times[Activity::Wasted] += done - now;
            times[Activity::Successor] += moved - done;
            worked += done - now;

            self.vacated[block].time = moved;
            now = moved;
            if now == flush {
                break;
            }
        }
        worked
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
