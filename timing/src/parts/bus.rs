//! Main memory, and the one bus on which both caches reach it.

use crate::declaration::CacheShape;
use crate::settings::{Key, Values};
use crate::time::Time;

pub(crate) const MAIN_MEMORY: Key<u64> = Key::count("main-memory", 2, "Cycles of one access to main memory");
pub(crate) const INTERLEAVE: Key<u64> =
    Key::count("memory-interleave", 2, "Words that one access to main memory brings");

/// The cycles that it takes to fill one line of `cache`. Each access to memory is followed by one to the cache,
/// which takes `hit` cycles.
pub(crate) fn fill_time(values: &Values, cache: CacheShape, hit: u64) -> u64 {
    let accesses = cache.block_words.div_ceil(values.get(INTERLEAVE));
    accesses * (values.get(MAIN_MEMORY) + hit)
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
