//! The caches and the predictor by the rules of `docs/mips.md`, for the plain models of both pipelines.

use std::collections::HashMap;

use tandem_shared::instruction::{Direction, Flow};

use crate::figures::Caches;
use crate::machines::tests::plain::{Cache, Executed, Replacement};
use crate::machines::tests::values::Values;

/// The two caches, and how long their accesses take.
pub(crate) struct MemorySystem {
    icache: Cache,
    dcache: Cache,
    is_perfect: bool,
    writes_through: bool,
    pub(crate) icache_hit_time: u64,
    pub(crate) icache_miss_time: u64,
    pub(crate) dcache_hit_time: u64,
    dcache_miss_time: u64,
    main_memory_time: u64,
    /// How many more miss times it takes to evict a dirty block.
    dirty_eviction: u64,
}

impl MemorySystem {
    pub(crate) fn new(values: &Values) -> Self {
        let replacement = match values.word("replacement") {
            "lru" => Replacement::Lru,
            "fifo" => Replacement::Fifo,
            other => panic!("the plain model has no {other} replacement"),
        };
        // P = ceil(block words / interleave) x (T + k).
        let miss_time = |block_words: &str, hit_time: &str| {
            let transfers = values.count(block_words).div_ceil(values.count("memory-interleave"));
            transfers * (values.count("main-memory") + values.count(hit_time))
        };
        Self {
            icache: Cache::new(values, "icache", replacement),
            dcache: Cache::new(values, "dcache", replacement),
            is_perfect: values.is_on("perfect-caches"),
            writes_through: values.word("write-policy") == "write-through",
            icache_hit_time: values.count("i-cache"),
            icache_miss_time: miss_time("icache-block-words", "i-cache"),
            dcache_hit_time: values.count("d-cache"),
            dcache_miss_time: miss_time("dcache-block-words", "d-cache"),
            main_memory_time: values.count("main-memory"),
            dirty_eviction: values.count("dirty-eviction"),
        }
    }

    pub(crate) fn counts(&self) -> Caches {
        Caches { icache: self.icache.counts, dcache: self.dcache.counts }
    }

    pub(crate) fn fetch_hits(&mut self, address: u32) -> bool {
        if self.is_perfect {
            self.icache.counts.requests += 1;
            self.icache.counts.hits += 1;
            return true;
        }

        let hits = self.icache.look_up(address).is_some();
        if !hits {
            self.icache.fill(address);
        }
        hits
    }

    /// Loads or stores one word, and gives the cycles for which that needs the bus, if it does.
    pub(crate) fn access(&mut self, address: u32, direction: Direction) -> Option<u64> {
        if self.is_perfect {
            self.dcache.counts.requests += 1;
            self.dcache.counts.hits += 1;
            return None;
        }

        let is_store = direction == Direction::Store;
        let line = self.dcache.look_up(address);
        if is_store && self.writes_through {
            return Some(self.main_memory_time + self.dcache_hit_time);
        }
        if let Some(line) = line {
            line.is_dirty |= is_store;
            return None;
        }

        let mut bus_time = self.dcache_miss_time;
        if self.dcache.victim(address).is_some_and(|victim| victim.is_dirty) {
            bus_time += self.dirty_eviction * self.dcache_miss_time;
        }
        self.dcache.fill(address).is_dirty = is_store;
        Some(bus_time)
    }
}

/// An entry of the branch target buffer.
#[derive(Clone, Copy)]
struct Entry {
    branch: usize,
    target: usize,
    /// From 0, strongly not taken, to [`STRONGLY_TAKEN`].
    counter: u8,
}

const WEAKLY_TAKEN: u8 = 2;
const STRONGLY_TAKEN: u8 = 3;

pub(crate) struct Predictor<'a> {
    policy: &'a str,
    size: usize,
    entries: HashMap<usize, Entry>,
}

impl<'a> Predictor<'a> {
    pub(crate) fn new(values: &'a Values) -> Self {
        let size = values.count("predictor-entries") as usize;
        Self { policy: values.word("branch-predictor"), size, entries: HashMap::new() }
    }

    /// Predicts a branch or jump, and learns from it. Gives where fetch wrongly goes, if it does.
    pub(crate) fn wrong_path(&mut self, flow: Flow, executed: &Executed) -> Option<usize> {
        let entry = self.entries.get(&(executed.pc % self.size)).copied().filter(|entry| entry.branch == executed.pc);
        self.learn(entry, executed);

        if let Some(entry) = entry
            && self.follows(entry, flow)
        {
            let is_right = executed.taken && entry.target == executed.next;
            return if is_right { None } else { Some(entry.target) };
        }
        if executed.taken { Some(executed.pc + 1) } else { None }
    }

    fn follows(&self, entry: Entry, flow: Flow) -> bool {
        match self.policy {
            "not-taken" => false,
            "backward-taken" => flow != Flow::Branch || entry.target <= entry.branch,
            "two-bit" => entry.counter >= WEAKLY_TAKEN,
            other => panic!("the plain model has no {other} predictor"),
        }
    }

    fn learn(&mut self, old: Option<Entry>, executed: &Executed) {
        let new = match (old, executed.taken) {
            (None, false) => return,
            (None, true) => Entry { branch: executed.pc, target: executed.next, counter: WEAKLY_TAKEN },
            (Some(old), false) => Entry { counter: old.counter.saturating_sub(1), ..old },
            (Some(old), true) => Entry { target: executed.next, counter: STRONGLY_TAKEN.min(old.counter + 1), ..old },
        };
        self.entries.insert(executed.pc % self.size, new);
    }
}
