//! The caches and the predictor by the rules of `docs/mips.md`, for the plain models of all that have them.

use std::collections::{HashMap, VecDeque};

use tandem_shared::instruction::{DelaySlot, Direction, Flow, Link};

use crate::figures::Caches;
use crate::machines::tests::plain::{Cache, Executed, Replacement};
use crate::machines::tests::values::Values;

/// The cycles of one access to each level: T, L, and k for each cache.
#[derive(Clone, Copy)]
pub(crate) struct Latencies {
    pub(crate) memory: u64,
    pub(crate) l2: u64,
    pub(crate) icache: u64,
    pub(crate) dcache: u64,
}

/// The caches, and how long their accesses take. They are asked in program order, as each instruction is fetched.
pub(crate) struct MemorySystem {
    icache: Cache,
    dcache: Cache,
    l2: Option<Cache>,
    is_perfect: bool,
    writes_through: bool,
    pub(crate) icache_hit_time: u64,
    pub(crate) dcache_hit_time: u64,
    /// P, for each cache.
    icache_memory_time: u64,
    dcache_memory_time: u64,
    l2_time: u64,
    main_memory_time: u64,
    /// How many more miss times it takes to evict a dirty block.
    dirty_eviction: u64,

    /// The cycles of the latest fetch that missed.
    pub(crate) fetch_miss_time: u64,
    /// For each word that MEM has yet to begin, the cycles for which it needs the bus, if it does.
    bus_times: VecDeque<Option<u64>>,
}

impl MemorySystem {
    pub(crate) fn new(values: &Values) -> Self {
        let [memory, l2, icache, dcache] =
            ["main-memory", "l2-cycles", "i-cache", "d-cache"].map(|key| values.count(key));
        Self::with_latencies(values, Latencies { memory, l2, icache, dcache })
    }

    pub(crate) fn with_latencies(values: &Values, latencies: Latencies) -> Self {
        let replacement = match values.word("replacement") {
            "lru" => Replacement::Lru,
            "fifo" => Replacement::Fifo,
            other => panic!("the plain model has no {other} replacement"),
        };
        // P = ceil(block words / interleave) x (T + k), with the words of the cache that is next to memory.
        let miss_time = |block_words: &str, hit_time: u64| {
            let block_words = if values.is_on("l2-cache") { "l2-block-words" } else { block_words };
            let transfers = values.count(block_words).div_ceil(values.count("memory-interleave"));
            transfers * (latencies.memory + hit_time)
        };
        Self {
            icache: Cache::new(values, "icache", replacement),
            dcache: Cache::new(values, "dcache", replacement),
            l2: values.is_on("l2-cache").then(|| Cache::new(values, "l2", replacement)),
            is_perfect: values.is_on("perfect-caches"),
            writes_through: values.word("write-policy") == "write-through",
            icache_hit_time: latencies.icache,
            dcache_hit_time: latencies.dcache,
            icache_memory_time: miss_time("icache-block-words", latencies.icache),
            dcache_memory_time: miss_time("dcache-block-words", latencies.dcache),
            l2_time: latencies.l2,
            main_memory_time: latencies.memory,
            dirty_eviction: values.count("dirty-eviction"),
            fetch_miss_time: 0,
            bus_times: VecDeque::new(),
        }
    }

    pub(crate) fn counts(&self) -> Caches {
        Caches { icache: self.icache.counts, dcache: self.dcache.counts, l2: self.l2.as_ref().map(|l2| l2.counts) }
    }

    /// The cycles of a miss in a first-level cache whose k is `hit_time`, and whose P is `memory_time`.
    fn miss_time(&mut self, address: u32, hit_time: u64, memory_time: u64) -> u64 {
        let Some(l2) = &mut self.l2 else { return memory_time };
        if l2.look_up(address).is_some() {
            return self.l2_time + hit_time;
        }
        l2.fill(address);
        self.l2_time + memory_time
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
            self.fetch_miss_time = self.miss_time(address, self.icache_hit_time, self.icache_memory_time);
        }
        hits
    }

    /// Finds out what will become of one word of the load or store that has just been fetched.
    pub(crate) fn look_up(&mut self, address: u32, direction: Direction) {
        let bus_time = self.access(address, direction);
        self.bus_times.push_back(bus_time);
    }

    /// The cycles for which the word that MEM begins now needs the bus, if it does.
    pub(crate) fn next_bus_time(&mut self) -> Option<u64> {
        self.bus_times.pop_front().unwrap()
    }

    /// Loads or stores one word, and gives the cycles for which that needs the bus, if it does.
    pub(crate) fn access(&mut self, address: u32, direction: Direction) -> Option<u64> {
        if self.is_perfect {
            self.dcache.counts.requests += 1;
            self.dcache.counts.hits += 1;
            return None;
        }

        let is_store = direction == Direction::Store;
        let l2_write_time = self.l2.is_some().then_some(self.l2_time + self.dcache_hit_time);
        if is_store && self.writes_through {
            self.dcache.write_through(address);
            return Some(l2_write_time.unwrap_or(self.main_memory_time + self.dcache_hit_time));
        }
        if let Some(line) = self.dcache.look_up(address) {
            line.is_dirty |= is_store;
            return None;
        }

        let mut bus_time = self.miss_time(address, self.dcache_hit_time, self.dcache_memory_time);
        if self.dcache.victim(address).is_some_and(|victim| victim.is_dirty) {
            bus_time += self.dirty_eviction * l2_write_time.unwrap_or(self.dcache_memory_time);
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
    /// Whether each conditional branch so far was taken.
    history: Vec<bool>,
    history_length: usize,
    /// Gshare's, where they have been used.
    counters: HashMap<usize, u8>,
    return_stack: Vec<usize>,
    return_stack_size: usize,
}

impl<'a> Predictor<'a> {
    pub(crate) fn new(values: &'a Values) -> Self {
        Self {
            policy: values.word("branch-predictor"),
            size: values.count("predictor-entries") as usize,
            entries: HashMap::new(),
            history: Vec::new(),
            history_length: values.count("predictor-history") as usize,
            counters: HashMap::new(),
            return_stack: Vec::new(),
            return_stack_size: values.count("return-stack") as usize,
        }
    }

    /// Predicts a branch or jump, and learns from it. Gives the fetch that is wasted after it, if one is.
    pub(crate) fn wrong_path(&mut self, flow: Flow, executed: &Executed) -> Option<usize> {
        match executed.delay_slot {
            DelaySlot::None => self.misprediction(flow, executed),
            DelaySlot::IfTaken if !executed.taken => Some(executed.pc + 1),
            DelaySlot::IfTaken | DelaySlot::Always => None,
        }
    }

    /// The same for a machine in which a delay slot hides nothing. Gives where fetch goes, if that is wrong.
    pub(crate) fn misprediction(&mut self, flow: Flow, executed: &Executed) -> Option<usize> {
        if self.policy == "perfect" {
            return None;
        }
        let fall_through = executed.pc + if executed.delay_slot == DelaySlot::None { 1 } else { 2 };
        if executed.link == Link::Call && executed.taken {
            self.return_stack.push(fall_through);
            if self.return_stack.len() > self.return_stack_size {
                self.return_stack.remove(0);
            }
        }
        if executed.link == Link::Return
            && let Some(target) = self.return_stack.pop()
        {
            return if target == executed.next { None } else { Some(target) };
        }

        let gshare_says_taken = flow != Flow::Branch || self.ask_gshare(executed);
        let entry = self.entries.get(&(executed.pc % self.size)).copied().filter(|entry| entry.branch == executed.pc);
        self.learn(entry, executed);

        if let Some(entry) = entry
            && self.follows(entry, flow, gshare_says_taken)
        {
            let is_right = executed.taken && entry.target == executed.next;
            return if is_right { None } else { Some(entry.target) };
        }
        if executed.taken { Some(fall_through) } else { None }
    }

    fn ask_gshare(&mut self, branch: &Executed) -> bool {
        let mut index = branch.pc % (1 << self.history_length);
        for (age, &taken) in self.history.iter().rev().take(self.history_length).enumerate() {
            index ^= usize::from(taken) << age;
        }
        self.history.push(branch.taken);

        let counter = self.counters.entry(index).or_insert(WEAKLY_TAKEN);
        let says_taken = *counter >= WEAKLY_TAKEN;
        *counter = if branch.taken { STRONGLY_TAKEN.min(*counter + 1) } else { counter.saturating_sub(1) };
        says_taken
    }

    fn follows(&self, entry: Entry, flow: Flow, gshare_says_taken: bool) -> bool {
        match self.policy {
            "not-taken" => false,
            "backward-taken" => flow != Flow::Branch || entry.target <= entry.branch,
            "two-bit" => entry.counter >= WEAKLY_TAKEN,
            "gshare" => gshare_says_taken,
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
