//! The caches. A miss installs its line at once, and the line is usable when the level below has answered.

use tandem_shared::Address;

use super::config::{L2_HIT, MAIN_MEMORY};
use crate::event;
use crate::figures::Caches;
use crate::parts::cache::{self, Cache, Effect, Found};
use crate::settings::Values;
use crate::time::Time;

/// Whether the figures have an access. Those of a warm-up they do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counting {
    Counted,
    WarmUp,
}

#[derive(Clone, Debug)]
struct TimedCache {
    cache: Cache,
    /// When each line is usable.
    ready: Vec<Time>,
    block_bytes: u64,
    /// The address of the latest access that [`TimedCache::hits`] has made. At first it is far from any.
    latest: u64,
}

impl TimedCache {
    fn new(cache: Cache) -> Self {
        Self { ready: vec![Time(0); cache.size()], block_bytes: cache.block_bytes().into(), latest: u64::MAX, cache }
    }

    /// Writing a block back takes no time, so no line is dirty.
    #[inline(always)]
    fn look_up(&mut self, address: Address, counting: Counting) -> Found {
        match counting {
            Counting::Counted => self.cache.access(address, Effect::KeepsClean),
            Counting::WarmUp => self.cache.warm(address, Effect::KeepsClean),
        }
    }

    /// When an access at `now` has its line. `fill` says when the level below answers a miss.
    #[inline(always)]
    fn access(&mut self, address: Address, now: Time, counting: Counting, fill: impl FnOnce() -> Time) -> Time {
        let found = self.look_up(address, counting);
        let Some(line) = found.line else { return now };
        if !found.hit {
            self.ready[line] = fill();
        }
        self.ready[line].max(now)
    }

    #[inline(always)]
    fn hits(&mut self, address: Address, counting: Counting) -> bool {
        // The size of a block is a power of two. Asking for the latest one again would change nothing.
        if std::mem::replace(&mut self.latest, address.0.into()) ^ u64::from(address.0) < self.block_bytes {
            self.cache.count_requests((counting == Counting::Counted).into());
            return true;
        }
        self.look_up(address, counting).hit
    }
}

#[derive(Clone, Debug)]
pub(super) struct Memory {
    icache: TimedCache,
    dcache: TimedCache,
    l2: Option<TimedCache>,
    l2_time: u64,
    memory_time: u64,
}

impl Memory {
    pub(super) fn new(values: &Values) -> Self {
        Self {
            icache: TimedCache::new(Cache::new(cache::ICACHE, values)),
            dcache: TimedCache::new(Cache::new(cache::DCACHE, values)),
            l2: Cache::second_level(values).map(TimedCache::new),
            l2_time: values.get(L2_HIT),
            memory_time: values.get(MAIN_MEMORY),
        }
    }

    pub(super) fn counts(&self) -> Caches {
        let l2 = self.l2.as_ref().map(|l2| l2.cache.counts());
        Caches { icache: self.icache.cache.counts(), dcache: self.dcache.cache.counts(), l2 }
    }

    /// Whether an access to `cache` hits. This is for a machine that keeps time itself, and has no second level.
    #[inline(always)]
    pub(super) fn hits(&mut self, cache: event::Cache, address: Address, counting: Counting) -> bool {
        match cache {
            event::Cache::Instruction => self.icache.hits(address, counting),
            event::Cache::Data => self.dcache.hits(address, counting),
        }
    }

    /// The number of the instruction cache's block that `address` is in.
    pub(super) fn code_block(&self, address: Address) -> u32 {
        self.icache.cache.block(address)
    }

    /// Counts so many `fetches`, each from the same block as the one before it.
    pub(super) fn count_code_hits(&mut self, fetches: u64) {
        self.icache.cache.count_requests(fetches);
    }

    /// How long an access to `cache` at `now` waits for its line.
    #[inline(always)]
    pub(super) fn wait(&mut self, cache: event::Cache, address: Address, now: Time, counting: Counting) -> u64 {
        let first_level = match cache {
            event::Cache::Instruction => &mut self.icache,
            event::Cache::Data => &mut self.dcache,
        };
        let fill = || match &mut self.l2 {
            Some(l2) => {
                let looked_up = now + self.l2_time;
                l2.access(address, looked_up, counting, || looked_up + self.memory_time)
            }
            None => now + self.memory_time,
        };
        first_level.access(address, now, counting, fill) - now
    }
}
