//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Program, RegisterId};

use super::critical_path::{CacheWaits, CriticalPath, Moment};
use super::design::Design;
use super::memory::{Counting, Memory};
use super::micro_op::MicroOp;
use super::plan::{Plan, Step};
use super::record::RecordRef;
use crate::cause::Cause;
use crate::event::{Cache, Instance, Stall};
use crate::figures::{BlockUse, Caches};
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;
use crate::time::{Span, Time};

#[derive(Debug)]
pub(super) struct Resources {
    memory: Memory,
    registers: Registers,
    /// The last instruction to reserve each register.
    holders: [Instance; RegisterId::COUNT],
    pub(super) blocks: Vec<BlockUse>,
    pub(super) critical_path: CriticalPath,
    /// How many instructions the warm-up has.
    warm_up: u64,
    /// When the one after those entered the pipeline.
    warmed_up: Time,
}

/// How a run has ended.
pub(super) struct Ending {
    /// Its last retirement.
    pub(super) end: Moment,
    /// When the first instruction after the warm-up was admitted.
    pub(super) warmed_up: Time,
    pub(super) critical_path: CriticalPath,
    pub(super) blocks: Vec<BlockUse>,
    pub(super) caches: Caches,
}

impl Resources {
    pub(super) fn new(values: &Values, program: &Program, design: &Design, plan: &Plan) -> Self {
        Self {
            memory: Memory::new(values),
            registers: Registers::of(program.architecture()),
            holders: [Instance::NOBODY; RegisterId::COUNT],
            blocks: vec![BlockUse::default(); design.blocks.len()],
            critical_path: CriticalPath::new(design, plan, program),
            warm_up: values.get(WARM_UP),
            warmed_up: Time(0),
        }
    }

    /// That of a run whose last instruction retires at `end`.
    pub(super) fn ending(self, end: Moment) -> Ending {
        let Self { warmed_up, critical_path, blocks, memory, .. } = self;
        Ending { end, warmed_up, critical_path, blocks, caches: memory.counts() }
    }

    /// Whether the accounts have anything of `who`. Of the warm-up and its ghosts they have nothing.
    #[inline(always)]
    pub(super) fn counts(&self, who: Instance) -> bool {
        who.number > self.warm_up
    }

    /// Notes that `who`, which is no ghost, enters the pipeline `now`, into the room that its path has made.
    #[inline(always)]
    pub(super) fn admit(&mut self, who: Instance, now: Moment) {
        self.critical_path.admit(who, now.path, now.time);
        if who.number == self.warm_up + 1 {
            self.warmed_up = now.time;
            self.blocks.fill(BlockUse::default());
            self.critical_path.restart(now.time);
        }
    }

    /// How long `record`, which begins `step` `now`, waits for the caches.
    #[inline(always)]
    pub(super) fn cache_waits(&mut self, step: &Step, record: &RecordRef<'_>, now: Time) -> CacheWaits {
        let counting = if self.counts(record.who) { Counting::Counted } else { Counting::WarmUp };
        let mut waits = CacheWaits { for_code: 0, for_data: 0 };
        if step.ops.has(MicroOp::Itag) {
            waits.for_code = self.memory.wait(Cache::Instruction, record.needs.fetch_address, now, counting);
        }
        if step.ops.has(MicroOp::Mem) {
            waits.for_data = self.memory.wait(Cache::Data, record.data_address, now, counting);
        }
        waits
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
