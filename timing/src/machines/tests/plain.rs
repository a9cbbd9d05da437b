//! What the plain models of the scalar machines share: the list of executed instructions, and a cache.

use std::collections::HashSet;

use tandem_shared::RegisterId;
use tandem_shared::instruction::{DelaySlot, Link};
use tandem_testing::Trace;

use super::values::Values;
use crate::figures::{CacheCounts, MissKinds};

/// What the trace says of one executed instruction.
#[derive(Clone, Copy)]
pub(crate) struct Executed {
    /// Its position in the program.
    pub(crate) pc: usize,
    /// The position of the instruction that ran after it and any delay slot.
    pub(crate) next: usize,
    pub(crate) taken: bool,
    pub(crate) link: Link,
    pub(crate) delay_slot: DelaySlot,
    /// The address of its data, if it loads or stores.
    pub(crate) address: Option<u32>,
    /// The low words of R0 to R31 before it.
    pub(crate) registers: [i32; 32],
}

pub(crate) fn executed(trace: &Trace) -> Vec<Executed> {
    let mut registers: [i32; 32] =
        std::array::from_fn(|index| trace.header.start_value(RegisterId::new(index).unwrap()) as i32);
    let mut all = Vec::new();
    let walked = trace.walk(|step| {
        let address = step.access.addresses().next().map(|address| address.0);
        let described = trace.header.program().instruction(step.pc).unwrap();
        all.push(Executed {
            pc: step.pc.index(),
            next: step.next.index(),
            taken: step.taken,
            link: described.link,
            delay_slot: described.delay_slot,
            address,
            registers,
        });
        for result in step.results {
            if let Some(register) = registers.get_mut(result.register.index()) {
                *register = result.value as i32;
            }
        }
    });
    walked.unwrap();
    all
}

/// Instruction n is at byte 4n.
pub(crate) fn instruction_address(pc: usize) -> u32 {
    4 * pc as u32
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Replacement {
    Lru,
    Fifo,
}

#[derive(Clone, Copy)]
pub(crate) struct Line {
    block: u64,
    pub(crate) is_dirty: bool,
    /// On `aras`, when memory will have answered.
    pub(crate) ready: u64,
}

pub(crate) struct Cache {
    /// Each set is a list, with the next victim first.
    sets: Vec<Vec<Line>>,
    ways: usize,
    block_bytes: u64,
    replacement: Replacement,
    pub(crate) counts: CacheCounts,
    /// Every block that it has held.
    seen: HashSet<u64>,
    /// What a fully associative LRU cache of its size holds, with the next victim first.
    ideal: Vec<u64>,
}

impl Cache {
    /// The empty cache whose keys begin with `name`.
    pub(crate) fn new(values: &Values, name: &str, replacement: Replacement) -> Self {
        let count = |key| values.count(&format!("{name}-{key}"));
        Self {
            sets: vec![Vec::new(); count("sets") as usize],
            ways: count("ways") as usize,
            block_bytes: 4 * count("block-words"),
            replacement,
            counts: CacheCounts {
                kinds: values.is_on("classify-misses").then(MissKinds::default),
                requests: 0,
                hits: 0,
            },
            seen: HashSet::new(),
            ideal: Vec::new(),
        }
    }

    fn block_of(&self, address: u32) -> u64 {
        u64::from(address) / self.block_bytes
    }

    fn set_of(&self, address: u32) -> usize {
        self.block_of(address) as usize % self.sets.len()
    }

    /// Counts why `block` misses, if that is asked for.
    fn classify(&mut self, block: u64) {
        let Some(kinds) = &mut self.counts.kinds else { return };
        if !self.seen.contains(&block) {
            kinds.compulsory += 1;
        } else if self.ideal.contains(&block) {
            kinds.conflict += 1;
        } else {
            kinds.capacity += 1;
        }
    }

    fn use_in_ideal(&mut self, block: u64) {
        self.ideal.retain(|&other| other != block);
        self.ideal.push(block);
        if self.ideal.len() > self.sets.len() * self.ways {
            self.ideal.remove(0);
        }
    }

    /// Counts a request that allocates nothing, as a store does under write-through.
    pub(crate) fn write_through(&mut self, address: u32) {
        let block = self.block_of(address);
        self.find(address);
        if self.ideal.contains(&block) {
            self.use_in_ideal(block);
        }
    }

    /// Counts a request, and gives the line if it hits. If not, the caller fills one.
    pub(crate) fn look_up(&mut self, address: u32) -> Option<&mut Line> {
        let (block, index) = (self.block_of(address), self.set_of(address));
        let way = self.find(address);
        self.seen.insert(block);
        self.use_in_ideal(block);
        self.sets[index].get_mut(way?)
    }

    /// Counts a request, and gives the way in which it hits.
    fn find(&mut self, address: u32) -> Option<usize> {
        let (block, index) = (self.block_of(address), self.set_of(address));
        self.counts.requests += 1;
        let Some(way) = self.sets[index].iter().position(|line| line.block == block) else {
            self.classify(block);
            return None;
        };
        self.counts.hits += 1;

        let set = &mut self.sets[index];
        match self.replacement {
            Replacement::Fifo => Some(way),
            Replacement::Lru => {
                let line = set.remove(way);
                set.push(line);
                Some(set.len() - 1)
            }
        }
    }

    /// The line that a miss on `address` would evict, if its set is full.
    pub(crate) fn victim(&self, address: u32) -> Option<&Line> {
        let set = &self.sets[self.set_of(address)];
        if set.len() == self.ways { set.first() } else { None }
    }

    /// Brings in the block of `address`, in place of the victim.
    pub(crate) fn fill(&mut self, address: u32) -> &mut Line {
        let block = self.block_of(address);
        let index = self.set_of(address);
        let set = &mut self.sets[index];

        if set.len() == self.ways {
            set.remove(0);
        }
        set.push(Line { block, is_dirty: false, ready: 0 });
        set.last_mut().unwrap()
    }
}
