//! The caches. A miss installs its line at once, and the line is usable when the level below has answered.

use tandem_shared::Address;

use super::config::{L2_HIT, MAIN_MEMORY};
use crate::event;
use crate::figures::Caches;
use crate::parts::cache::{self, Cache, Effect};
use crate::settings::Values;
use crate::time::Time;

/// Whether the figures have an access. Those of a warm-up they do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counting {
    Counted,
    WarmUp,
}

/// The line that has an address once it has been looked up. Under perfect caches any line will do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    line: u32,
    pub(super) hit: bool,
}

impl Finding {
    pub(super) const HIT: Self = Self { line: 0, hit: true };
}

#[derive(Clone, Debug)]
struct TimedCache {
    cache: Cache,
    /// When each line is usable.
    ready: Vec<Time>,
    block_bytes: u64,
    /// The address of the latest access, and its line. At first it is too far from any address to share a block.
    latest: u64,
    latest_line: u32,
}

impl TimedCache {
    fn new(cache: Cache) -> Self {
        let (ready, block_bytes) = (vec![Time(0); cache.size()], cache.block_bytes().into());
        Self { cache, ready, block_bytes, latest: u64::MAX, latest_line: 0 }
    }

    /// Writing a block back takes no time, so no line is dirty.
    #[inline(always)]
    fn find(&mut self, address: Address, counting: Counting) -> Finding {
        // The size of a block is a power of two. Asking for the latest one again would change nothing.
        if self.latest ^ u64::from(address.0) < self.block_bytes {
            self.cache.count_requests((counting == Counting::Counted).into());
            return Finding { line: self.latest_line, hit: true };
        }
        let found = match counting {
            Counting::Counted => self.cache.access(address, Effect::KeepsClean),
            Counting::WarmUp => self.cache.warm(address, Effect::KeepsClean),
        };
        self.latest = address.0.into();
        self.latest_line = found.line.unwrap_or(0) as u32;
        Finding { line: self.latest_line, hit: found.hit }
    }

    /// When an access at `now` has the line of its `finding`. `fill` says when the level below answers a miss.
    #[inline(always)]
    fn ready(&mut self, finding: Finding, now: Time, fill: impl FnOnce() -> Time) -> Time {
        let ready = &mut self.ready[finding.line as usize];
        if !finding.hit {
            *ready = fill();
        }
        now.max(*ready)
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

    /// Looks `address` up in `cache`, which takes no time.
    #[inline(always)]
    pub(super) fn find(&mut self, cache: event::Cache, address: Address, counting: Counting) -> Finding {
        match cache {
            event::Cache::Instruction => self.icache.find(address, counting),
            event::Cache::Data => self.dcache.find(address, counting),
        }
    }

    /// How long the access with that `finding` waits for its line, if it begins `now`.
    #[inline(always)]
    pub(super) fn wait(
        &mut self,
        cache: event::Cache,
        address: Address,
        finding: Finding,
        now: Time,
        counting: Counting,
    ) -> u64 {
        let first_level = match cache {
            event::Cache::Instruction => &mut self.icache,
            event::Cache::Data => &mut self.dcache,
        };
        let fill = || match &mut self.l2 {
            Some(l2) => {
                let (looked_up, finding) = (now + self.l2_time, l2.find(address, counting));
                l2.ready(finding, looked_up, || looked_up + self.memory_time)
            }
            None => now + self.memory_time,
        };
        first_level.ready(finding, now, fill) - now
    }
}
