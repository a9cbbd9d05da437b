//! Main memory, and the one bus on which both first-level caches reach it, or the second level in front of it.

use super::cache::{HAS_L2, L2};
use crate::declaration::CacheShape;
use crate::settings::{Key, Values};
use crate::time::Time;

pub(crate) const MAIN_MEMORY: Key<u64> = Key::count("main-memory", 2, "Cycles of one access to main memory");
pub(crate) const INTERLEAVE: Key<u64> =
    Key::count("memory-interleave", 2, "Words that one access to main memory brings");
pub(crate) const L2_CYCLES: Key<u64> = Key::count("l2-cycles", 8, "Cycles of a hit in the second-level cache");

/// The cycles for which a first-level cache holds the bus. Each includes the cache's own hit time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BusTimes {
    /// Filling a line from main memory.
    pub(crate) from_memory: u64,
    /// Filling one from the second level.
    pub(crate) from_l2: u64,
    /// Writing a line to the level below.
    pub(crate) line_write: u64,
    /// Writing one word there.
    pub(crate) word_write: u64,
}

impl BusTimes {
    /// Those of `cache`, whose hit takes `hit` cycles.
    pub(crate) fn new(values: &Values, cache: CacheShape, hit: u64) -> Self {
        // Each access to memory is followed by one to the cache.
        let word = values.get(MAIN_MEMORY) + hit;
        let line = |cache: CacheShape| cache.block_words.div_ceil(values.get(INTERLEAVE)) * word;
        let from_l2 = values.get(L2_CYCLES) + hit;
        if values.get(HAS_L2) {
            let from_memory = values.get(L2_CYCLES) + line(L2.shape(values));
            Self { from_memory, from_l2, line_write: from_l2, word_write: from_l2 }
        } else {
            Self { from_memory: line(cache), from_l2, line_write: line(cache), word_write: word }
        }
    }
}

/// A bus that serves one request at a time, and goes to whoever asks first once it is free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bus {
    /// The last cycle of the latest request.
    pub(crate) busy_until: Time,
}

impl Bus {
    /// Holds the bus for `cycles` from `now` on, if it is free, and says whether it was.
    #[inline]
    pub(crate) fn take(&mut self, now: Time, cycles: u64) -> bool {
        let is_free = self.busy_until < now;
        if is_free {
            self.busy_until = now.lasting(cycles).last();
        }
        is_free
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_of_six_cycles_from_cycle_10_holds_the_bus_in_15_but_not_in_16() {
        let mut bus = Bus::default();
        assert!(bus.take(Time(10), 6));
        assert!(!bus.take(Time(15), 1));
        assert!(bus.take(Time(16), 1));
    }
}
