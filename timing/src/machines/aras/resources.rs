//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Address, Architecture, RegisterId};

use super::config::MAIN_MEMORY;
use super::micro_op::MicroOp;
use super::plan::Step;
use super::record::Record;
use crate::cause::Cause;
use crate::event::{Instance, Stall};
use crate::figures::{BlockUse, CacheCounts};
use crate::parts::cache::{self, Cache, Effect, ShapeKeys};
use crate::parts::registers::Registers;
use crate::profile::Losses;
use crate::settings::Values;
use crate::time::{Span, Time};

/// A cache whose lines are installed at once, and usable when memory has answered.
#[derive(Clone, Debug)]
pub(super) struct TimedCache {
    cache: Cache,
    /// When each line is usable.
    ready: Vec<Time>,
    fill_time: u64,
}

impl TimedCache {
    fn new(keys: ShapeKeys, values: &Values) -> Self {
        let cache = Cache::new(keys, values);
        Self { ready: vec![Time(0); cache.size()], cache, fill_time: values.get(MAIN_MEMORY) }
    }

    pub(super) fn counts(&self) -> CacheCounts {
        self.cache.counts()
    }

    /// How long an access at `now` waits for its line. Writing a block back takes no time, so no line is dirty.
    #[inline(always)]
    fn wait(&mut self, address: Address, now: Time) -> u64 {
        let found = self.cache.access(address, Effect::KeepsClean);
        let Some(line) = found.line else { return 0 };
        if !found.hit {
            self.ready[line] = now + self.fill_time;
        }
        self.ready[line] - now
    }
}

#[derive(Clone, Debug)]
pub(super) struct Resources {
    pub(super) icache: TimedCache,
    pub(super) dcache: TimedCache,
    registers: Registers,
    /// The last instruction to reserve each register.
    holders: [Instance; RegisterId::COUNT],
    pub(super) blocks: Vec<BlockUse>,
    pub(super) losses: Losses,
}

impl Resources {
    pub(super) fn new(values: &Values, architecture: &Architecture, blocks: usize) -> Self {
        Self {
            icache: TimedCache::new(cache::ICACHE, values),
            dcache: TimedCache::new(cache::DCACHE, values),
            registers: Registers::of(architecture),
            holders: [Instance::NOBODY; RegisterId::COUNT],
            blocks: vec![BlockUse::default(); blocks],
            losses: Losses::default(),
        }
    }

    /// Makes the lookups of `step` at `now`, and gives the time that they wait for memory. Ghosts always hit.
    #[inline(always)]
    pub(super) fn look_up(&mut self, step: &Step, record: &Record, now: Time, mut announce: impl FnMut(Stall)) -> u64 {
        let mut end = now;
        let mut waited = |wait: u64, cause: Cause| {
            if wait > 0 {
                let stall = Stall::new(record.who, end.lasting(wait), cause, None);
                self.losses.charge(&stall);
                announce(stall);
                end = stall.span.end;
            }
        };
        if step.ops.has(MicroOp::Itag) && !record.is_ghost() {
            waited(self.icache.wait(record.fetch_address, now), Cause::IcacheMiss);
        }
        if step.ops.has(MicroOp::Mem) {
            waited(self.dcache.wait(record.data_address, now), Cause::DcacheMiss);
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
        self.losses.charge(&stall);
        stall
    }
}
