//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Program, RegisterId};

use super::critical_path::{CriticalPath, Path};
use super::design::Design;
use super::memory::{Counting, Memory};
use super::micro_op::MicroOp;
use super::plan::{Plan, Step};
use super::record::Record;
use crate::cause::Cause;
use crate::event::{Cache, Instance, Stall};
use crate::figures::BlockUse;
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;
use crate::time::{Span, Time};

#[derive(Clone, Debug)]
pub(super) struct Resources {
    pub(super) memory: Memory,
    registers: Registers,
    /// The last instruction to reserve each register.
    holders: [Instance; RegisterId::COUNT],
    pub(super) blocks: Vec<BlockUse>,
    pub(super) critical_path: CriticalPath,
    /// How many instructions the warm-up has.
    warm_up: u64,
    /// When the one after those entered the pipeline.
    pub(super) warmed_up: Time,
}

/// A time, and the path that ends then.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub(super) time: Time,
    pub(super) path: Path,
}

impl Moment {
    pub(super) const START: Self = Self { time: Time(0), path: Path::START };

    /// When an instruction that is ready at this moment goes on, if it must also wait for `other`.
    #[inline(always)]
    pub(super) fn waiting_for(self, other: Self) -> Self {
        if other.time > self.time { other } else { self }
    }

    /// When an instruction that is ready at this moment enters a block that is `vacated` at that.
    #[inline(always)]
    pub(super) fn entering(self, vacated: Self) -> Self {
        if vacated.time > self.time {
            Self { path: vacated.path.awaited_for(vacated.time - self.time), ..vacated }
        } else {
            Self { path: self.path.with_leeway(self.time - vacated.time), ..self }
        }
    }

    /// When an instruction enters a first block that is vacated at this moment. It could have at any time before.
    #[inline(always)]
    pub(super) fn admitting(self) -> Self {
        Self { path: self.path.awaited_for(u64::MAX), ..self }
    }
}

impl Resources {
    pub(super) fn new(values: &Values, program: &Program, design: &Design, plan: &Plan) -> Self {
        Self {
            memory: Memory::new(values),
            registers: Registers::of(program.architecture()),
            holders: [Instance::NOBODY; RegisterId::COUNT],
            blocks: vec![BlockUse::default(); design.blocks.len()],
            critical_path: CriticalPath::new(design, plan, program.size()),
            warm_up: values.get(WARM_UP),
            warmed_up: Time(0),
        }
    }

    /// Whether the accounts have anything of `who`. Of the warm-up and its ghosts they have nothing.
    #[inline(always)]
    pub(super) fn counts(&self, who: Instance) -> bool {
        who.number > self.warm_up
    }

    /// Notes that `who`, which is no ghost, enters the pipeline `now`.
    #[inline(always)]
    pub(super) fn admit(&mut self, who: Instance, now: Moment) {
        self.critical_path.admit(who, now.path, now.time);
        if who.number == self.warm_up + 1 {
            self.warmed_up = now.time;
            self.blocks.fill(BlockUse::default());
            self.critical_path.restart(now.time);
        }
    }

    /// Has `record` do `step` from `start`, and says when it ends. Ghosts always hit, and are on no path.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        step: &Step,
        record: &Record,
        start: Moment,
        plan: &Plan,
        mut announce: impl FnMut(Stall),
    ) -> Moment {
        let usual = plan.duration(step, record, 0);
        if record.is_ghost() {
            return Moment { time: start.time + usual, ..start };
        }
        let who = record.who;
        let counting = if self.counts(who) { Counting::Counted } else { Counting::WarmUp };
        let (mut for_code, mut for_data) = (0, 0);
        if step.ops.has(MicroOp::Itag) {
            for_code = self.memory.wait(Cache::Instruction, record.fetch_address, start.time, counting);
        }
        if step.ops.has(MicroOp::Mem) {
            for_data = self.memory.wait(Cache::Data, record.data_address, start.time, counting);
        }

        let mut now = start;
        if for_code + for_data > 0 {
            for (cause, missed) in [(Cause::IcacheMiss, for_code), (Cause::DcacheMiss, for_code + for_data)] {
                // Under a clock, a miss costs the periods that it adds.
                let span = now.time.until(start.time + (plan.duration(step, record, missed) - usual));
                if span.length() > 0 {
                    announce(Stall::new(who, span, cause, None));
                    now = Moment {
                        time: span.end,
                        path: self.critical_path.miss(now.path, who.pc, step.id, cause, span),
                    };
                }
            }
        }
        let span = now.time.lasting(usual);
        Moment { time: span.end, path: self.critical_path.work(now.path, who.pc, step.id, span) }
    }

    /// Notes that `record` now holds its destinations.
    #[inline(always)]
    pub(super) fn reserve(&mut self, record: &Record) {
        for register in record.writes.iter() {
            self.holders[register.index()] = record.who;
        }
    }

    /// The last instruction to reserve `register`.
    #[inline]
    pub(super) fn holder(&self, register: RegisterId) -> Instance {
        self.holders[register.index()]
    }

    /// The stall of `record`, which waits through `span` on the reservation of `register`.
    #[inline]
    pub(super) fn register_stall(&self, record: &Record, register: RegisterId, span: Span) -> Stall {
        let cause = if record.reads.contains(register) { Cause::Raw } else { Cause::Waw };
        Stall { register: self.registers[register], ..Stall::new(record.who, span, cause, Some(self.holder(register))) }
    }
}
