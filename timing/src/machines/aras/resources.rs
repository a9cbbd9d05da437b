//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Architecture, RegisterId};

use super::memory::{Counting, Memory};
use super::micro_op::MicroOp;
use super::plan::Step;
use super::record::Record;
use crate::cause::Cause;
use crate::event::{Cache, Instance, Stall};
use crate::figures::BlockUse;
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::profile::Losses;
use crate::settings::Values;
use crate::time::{Span, Time};

#[derive(Clone, Debug)]
pub(super) struct Resources {
    pub(super) memory: Memory,
    registers: Registers,
    /// The last instruction to reserve each register.
    holders: [Instance; RegisterId::COUNT],
    pub(super) blocks: Vec<BlockUse>,
    pub(super) losses: Losses,
    /// How many instructions the warm-up has.
    warm_up: u64,
    /// When the one after those entered the pipeline.
    pub(super) warmed_up: Time,
}

impl Resources {
    pub(super) fn new(values: &Values, architecture: &Architecture, blocks: usize) -> Self {
        Self {
            memory: Memory::new(values),
            registers: Registers::of(architecture),
            holders: [Instance::NOBODY; RegisterId::COUNT],
            blocks: vec![BlockUse::default(); blocks],
            losses: Losses::default(),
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
    pub(super) fn admit(&mut self, who: Instance, now: Time) {
        if who.number == self.warm_up + 1 {
            self.warmed_up = now;
            self.blocks.fill(BlockUse::default());
        }
    }

    /// Makes the lookups of `step` at `now`, and gives the time that they wait for memory. Ghosts always hit.
    #[inline(always)]
    pub(super) fn look_up(&mut self, step: &Step, record: &Record, now: Time, mut announce: impl FnMut(Stall)) -> u64 {
        let counting = if self.counts(record.who) { Counting::Counted } else { Counting::WarmUp };
        let mut end = now;
        let mut waited = |wait: u64, cause: Cause| {
            if wait > 0 {
                let stall = Stall::new(record.who, end.lasting(wait), cause, None);
                if counting == Counting::Counted {
                    self.losses.charge(&stall);
                }
                announce(stall);
                end = stall.span.end;
            }
        };
        if step.ops.has(MicroOp::Itag) && !record.is_ghost() {
            waited(self.memory.wait(Cache::Instruction, record.fetch_address, now, counting), Cause::IcacheMiss);
        }
        if step.ops.has(MicroOp::Mem) {
            waited(self.memory.wait(Cache::Data, record.data_address, now, counting), Cause::DcacheMiss);
        }
        end - now
    }

    /// Notes that `record` now holds its destinations.
    #[inline(always)]
    pub(super) fn reserve(&mut self, record: &Record) {
        for register in record.writes.iter() {
            self.holders[register.index()] = record.who;
        }
    }

    /// Charges `record` for waiting through `span` on the reservation of `register`.
    #[inline]
    pub(super) fn wait_for_register(&mut self, record: &Record, register: RegisterId, span: Span) -> Stall {
        let cause = if record.reads.contains(register) { Cause::Raw } else { Cause::Waw };
        let holder = self.holders[register.index()];
        let stall = Stall { register: self.registers[register], ..Stall::new(record.who, span, cause, Some(holder)) };
        if self.counts(record.who) {
            self.losses.charge(&stall);
        }
        stall
    }
}
