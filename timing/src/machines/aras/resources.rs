//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Program, RegisterId};

use super::critical_path::{CriticalPath, Path};
use super::design::Design;
use super::memory::{Counting, Finding, Memory};
use super::micro_op::{MicroOp, MicroOps};
use super::plan::{Plan, Step};
use super::record::RecordRef;
use crate::cause::Cause;
use crate::event::{Cache, Instance, Stall};
use crate::figures::BlockUse;
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;
use crate::time::{Span, Time};

#[derive(Debug)]
pub(super) struct Resources {
    pub(super) memory: Memory,
    pub(super) registers: Registers,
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
}

/// What an instruction finds in each cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Findings {
    pub(super) code: Finding,
    pub(super) data: Finding,
}

/// How long a step waits for each cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct CacheWaits {
    for_code: u64,
    for_data: u64,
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

    #[inline(always)]
    pub(super) fn is_first_counted(&self, who: Instance) -> bool {
        who.number == self.warm_up + 1
    }

    /// Notes that `who`, which is no ghost, enters the pipeline `now`, into the room that its path has made.
    #[inline(always)]
    pub(super) fn admit(&mut self, who: Instance, now: Moment) {
        self.critical_path.admit(who, now.path, now.time);
        if self.is_first_counted(who) {
            self.warmed_up = now.time;
            self.blocks.fill(BlockUse::default());
            self.critical_path.restart(now.time);
        }
    }

    /// Looks `record` up in the caches that `ops` use.
    #[inline(always)]
    pub(super) fn look_up(&mut self, ops: MicroOps, record: &RecordRef<'_>) -> Findings {
        let counting = self.counting(record.who);
        let mut findings = Findings { code: Finding::HIT, data: Finding::HIT };
        if ops.has(MicroOp::Itag) {
            findings.code = self.memory.find(Cache::Instruction, record.needs.fetch_address, counting);
        }
        if ops.has(MicroOp::Mem) {
            findings.data = self.memory.find(Cache::Data, record.data_address, counting);
        }
        findings
    }

    /// How long `record`, which begins `step` `now` with these `findings`, must wait for the caches, if at all.
    #[inline(always)]
    pub(super) fn cache_waits(
        &mut self,
        step: &Step,
        record: &RecordRef<'_>,
        findings: Findings,
        now: Time,
    ) -> Option<CacheWaits> {
        let counting = self.counting(record.who);
        let mut waits = CacheWaits { for_code: 0, for_data: 0 };
        if step.ops.has(MicroOp::Itag) {
            waits.for_code =
                self.memory.wait(Cache::Instruction, record.needs.fetch_address, findings.code, now, counting);
        }
        if step.ops.has(MicroOp::Mem) {
            waits.for_data = self.memory.wait(Cache::Data, record.data_address, findings.data, now, counting);
        }
        (waits.for_code | waits.for_data > 0).then_some(waits)
    }

    #[inline(always)]
    fn counting(&self, who: Instance) -> Counting {
        if self.counts(who) { Counting::Counted } else { Counting::WarmUp }
    }

    /// When those waits are over, if they begin at `start`.
    #[cold]
    pub(super) fn miss(
        &mut self,
        step: &Step,
        record: &RecordRef<'_>,
        start: Moment,
        CacheWaits { for_code, for_data }: CacheWaits,
        plan: &Plan,
        mut announce: impl FnMut(Stall),
    ) -> Moment {
        let usual = plan.duration(step, record, 0);
        let mut now = start;
        for (cause, missed) in [(Cause::IcacheMiss, for_code), (Cause::DcacheMiss, for_code + for_data)] {
            // Under a clock, a miss costs the periods that it adds.
            let span = now.time.until(start.time + (plan.duration(step, record, missed) - usual));
            if span.length() > 0 {
                announce(Stall::new(record.who, span, cause, None));
                now = Moment {
                    time: span.end,
                    path: self.critical_path.miss(now.path, record.who.pc, step.id, cause, span),
                };
            }
        }
        now
    }

    /// Notes that `record` now holds its destinations.
    #[inline(always)]
    pub(super) fn reserve(&mut self, record: &RecordRef<'_>) {
        record.needs.destinations.for_each(|register| self.holders[register.index()] = record.who);
    }

    /// The last instruction to reserve `register`.
    #[inline]
    pub(super) fn holder(&self, register: RegisterId) -> Instance {
        self.holders[register.index()]
    }

    /// The stall of `record`, which waits through `span` on the reservation of `register`.
    #[inline]
    pub(super) fn register_stall(&self, record: &RecordRef<'_>, register: RegisterId, span: Span) -> Stall {
        let cause = if record.needs.reads.contains(register) { Cause::Raw } else { Cause::Waw };
        Stall { register: self.registers[register], ..Stall::new(record.who, span, cause, Some(self.holder(register))) }
    }
}
