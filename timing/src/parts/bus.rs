//! Main memory, and the one bus on which both first-level caches reach it, or the second level in front of it.

use serde::{Deserialize, Serialize};
use tandem_shared::Diagnostic;

use super::cache::{DCACHE, HAS_L2, ICACHE, L2, ShapeKeys};
use super::hierarchy::{Level, WordOutcome};
use crate::settings::{Key, Values};
use crate::time::Time;

pub(crate) const MAIN_MEMORY: Key<u64> = Key::count("main-memory", 2, "Cycles of one access to main memory");
pub(crate) const INTERLEAVE: Key<u64> =
    Key::count("memory-interleave", 2, "Words that one access to main memory brings");
pub(crate) const L2_CYCLES: Key<u64> = Key::count("l2-cycles", 8, "Cycles of a hit in the second-level cache");
pub(crate) const ICACHE_HIT: Key<u64> = Key::count("i-cache", 1, "Cycles of a hit in the instruction cache");
pub(crate) const DCACHE_HIT: Key<u64> = Key::count("d-cache", 1, "Cycles of a hit in the data cache");
pub(crate) const DIRTY_EVICTION: Key<u64> =
    Key::count_or_zero("dirty-eviction", 1, "Extra miss times for writing a dirty block back");

const LONGEST_MISS: u64 = 1 << 42;

/// How a machine's misses use the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusUse {
    /// Each access to memory is followed by one to the cache, and the bus is held for them all.
    WholeMiss,
    /// The bus is held until the line is full. The access then hits, with the bus free.
    UntilFilled,
    /// A miss takes as long as with `WholeMiss`, but the bus is free while the levels below are at work.
    SplitTransaction,
}

/// How long one access to a first-level cache takes, once it has begun.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AccessTime {
    pub(crate) cycles: u64,
    /// For how many of them it holds the bus: the first ones. A hit has none.
    pub(crate) on_bus: u64,
}

impl AccessTime {
    /// That of an access with this `outcome`, to the `cache` whose hit time is the key `hit`.
    fn of(outcome: WordOutcome, cache: ShapeKeys, hit: Key<u64>, bus_use: BusUse, values: &Values) -> Self {
        if outcome == WordOutcome::Hit {
            return Self { cycles: values.get(hit), on_bus: 0 };
        }
        let all = Latencies { cache: values.get(hit), l2: values.get(L2_CYCLES), memory: values.get(MAIN_MEMORY) };
        let sum = |latencies: Latencies| latencies.sum_for_miss(outcome, cache, values);
        match bus_use {
            BusUse::WholeMiss => {
                let cycles = sum(all);
                Self { cycles, on_bus: cycles }
            }
            BusUse::UntilFilled => {
                let fill = sum(Latencies { cache: 0, ..all });
                Self { cycles: fill.saturating_add(all.cache), on_bus: fill }
            }
            BusUse::SplitTransaction => Self { cycles: sum(all), on_bus: sum(Latencies { l2: 0, memory: 0, ..all }) },
        }
    }
}

/// The time of an access, for each thing that can become of it.
#[derive(Clone, Debug)]
pub(crate) struct AccessTimes {
    /// By [`Level`].
    fetches: [AccessTime; Level::ALL.len()],
    /// By [`WordOutcome`].
    words: [AccessTime; WordOutcome::ALL.len()],
}

impl AccessTimes {
    pub(crate) fn new(values: &Values, bus_use: BusUse) -> Self {
        let fetch = |level: Level| {
            let outcome = match level {
                Level::First => WordOutcome::Hit,
                Level::Second => WordOutcome::L2Hit,
                Level::Memory => WordOutcome::Miss,
            };
            AccessTime::of(outcome, ICACHE, ICACHE_HIT, bus_use, values)
        };
        let word = |outcome: WordOutcome| AccessTime::of(outcome, DCACHE, DCACHE_HIT, bus_use, values);
        Self { fetches: Level::ALL.map(fetch), words: WordOutcome::ALL.map(word) }
    }

    /// That of fetching an instruction that `level` has.
    #[inline]
    pub(crate) fn fetch(&self, level: Level) -> AccessTime {
        self.fetches[level as usize]
    }

    /// That of loading or storing one word.
    #[inline]
    pub(crate) fn word(&self, outcome: WordOutcome) -> AccessTime {
        self.words[outcome as usize]
    }
}

/// Checks that no miss is too long to count with.
pub(crate) fn check(values: &Values, bus_use: BusUse) -> Result<(), Diagnostic> {
    if AccessTime::of(WordOutcome::DirtyMiss, DCACHE, DCACHE_HIT, bus_use, values).cycles <= LONGEST_MISS {
        return Ok(());
    }
    let error = values.error(
        &[&DIRTY_EVICTION, &MAIN_MEMORY, &DCACHE.block_words],
        "a miss that evicts a dirty block is over the limit of 2^42 cycles",
    );
    Err(error.help("lower `dirty-eviction`, `main-memory` or `dcache-block-words`"))
}

/// The cycles of one access to each level.
#[derive(Clone, Copy, Debug)]
struct Latencies {
    cache: u64,
    l2: u64,
    memory: u64,
}

impl Latencies {
    /// The cycles of all the accesses that `outcome` needs beyond a hit in the first-level `cache`.
    fn sum_for_miss(self, outcome: WordOutcome, cache: ShapeKeys, values: &Values) -> u64 {
        let word = self.memory + self.cache;
        let line = |cache: ShapeKeys| values.get(cache.block_words).div_ceil(values.get(INTERLEAVE)) * word;
        let from_l2 = self.l2 + self.cache;
        let has_l2 = values.get(HAS_L2);

        let from_memory = if has_l2 { self.l2 + line(L2) } else { line(cache) };
        let line_write = if has_l2 { from_l2 } else { line(cache) };
        let eviction = line_write.saturating_mul(values.get(DIRTY_EVICTION));
        match outcome {
            WordOutcome::Hit => 0,
            WordOutcome::Miss => from_memory,
            WordOutcome::DirtyMiss => from_memory.saturating_add(eviction),
            WordOutcome::L2Hit => from_l2,
            WordOutcome::DirtyL2Hit => from_l2.saturating_add(eviction),
            WordOutcome::WriteThrough if has_l2 => from_l2,
            WordOutcome::WriteThrough => word,
        }
    }
}

/// A bus that serves one request at a time, and goes to whoever asks first once it is free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Bus {
    /// The cycle after the latest request.
    pub(crate) free_from: Time,
}

impl Bus {
    /// Holds the bus for `cycles` from `now` on, if it is free, and says whether it was.
    #[inline]
    pub(crate) fn take(&mut self, now: Time, cycles: u64) -> bool {
        let is_free = self.free_from <= now;
        if is_free {
            self.free_from = now + cycles;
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
