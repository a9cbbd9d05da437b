//! What all blocks share, the caches and the reservation table, and the accounts that are kept of them.

use tandem_shared::{Address, Register};

use super::plan::Step;
use super::record::{Record, register};
use super::work::MicroOp;
use crate::cache::{CacheCounts, Replacement, Shape, Tags};
use crate::profile::Losses;
use crate::summary::BlockFigures;
use crate::{Cause, Instance, Settings, Span, Stall, Time};

/// A cache whose lines are installed at once, and usable when memory has answered.
#[derive(Clone, Debug)]
pub(super) struct TimedCache {
    /// None, if every access hits.
    tags: Option<Tags>,
    ready: Vec<Time>,
    memory: u64,
    pub(super) counts: CacheCounts,
}

impl TimedCache {
    fn new(settings: &Settings, cache: &str) -> Self {
        let tags = (!settings.is_on("perfect-caches")).then(|| Tags::new(Shape::of(settings, cache), Replacement::Lru));
        let ready = vec![Time(0); tags.as_ref().map_or(0, Tags::size)];
        Self { tags, ready, memory: settings.get("main-memory"), counts: CacheCounts::default() }
    }

    /// How long an access at `now` waits for its line.
    #[inline(always)]
    fn wait(&mut self, address: Address, now: Time) -> u64 {
        let found = self.tags.as_mut().map(|tags| tags.access(address, false));
        self.counts.requests += 1;
        self.counts.hits += u64::from(found.is_none_or(|found| found.hit));
        let Some(found) = found else { return 0 };
        if !found.hit {
            self.ready[found.line] = now + self.memory;
        }
        self.ready[found.line] - now
    }
}

#[derive(Clone, Debug)]
pub(super) struct Resources {
    pub(super) icache: TimedCache,
    pub(super) dcache: TimedCache,
    /// The last instruction to reserve each register.
    pub(super) holders: [Instance; Register::SLOTS],
    pub(super) blocks: Vec<BlockFigures>,
    pub(super) losses: Losses,
}

impl Resources {
    pub(super) fn new(settings: &Settings, blocks: usize) -> Self {
        Self {
            icache: TimedCache::new(settings, "icache"),
            dcache: TimedCache::new(settings, "dcache"),
            holders: [Instance::NOBODY; Register::SLOTS],
            blocks: vec![BlockFigures::default(); blocks],
            losses: Losses::default(),
        }
    }

    /// Makes the lookups of `step` at `now`, and gives the time that they wait for memory. Ghosts always hit.
    #[inline(always)]
    pub(super) fn look_up(&mut self, step: &Step, record: &Record, now: Time, mut announce: impl FnMut(Stall)) -> u64 {
        let mut end = now;
        let mut waited = |wait: u64, cause: Cause| {
            if wait > 0 {
                let stall = Stall::new(record.who, end.until(end + wait), cause, None);
                self.losses.charge(&stall);
                announce(stall);
                end = stall.span.end;
            }
        };
        if step.ops.has(MicroOp::Itag) && !record.is_ghost() {
            waited(self.icache.wait(record.who.pc.address(), now), Cause::IcacheMiss);
        }
        if step.ops.has(MicroOp::Mem) {
            waited(self.dcache.wait(record.address, now), Cause::DcacheMiss);
        }
        end - now
    }

    /// Charges `record` for waiting through `span` on the reservation of `slot`.
    #[inline]
    pub(super) fn wait_for_register(&mut self, record: &Record, slot: usize, span: Span) -> Stall {
        let cause = if record.reads >> slot & 1 == 1 { Cause::Raw } else { Cause::Waw };
        let stall =
            Stall { register: Some(register(slot)), ..Stall::new(record.who, span, cause, Some(self.holders[slot])) };
        self.losses.charge(&stall);
        stall
    }
}
