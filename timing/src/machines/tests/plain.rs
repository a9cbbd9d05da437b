//! What the plain models of the scalar machines share: the list of executed instructions, and a cache.

use tandem_shared::RegisterId;
use tandem_testing::Trace;

use super::values::Values;
use crate::figures::CacheCounts;

/// What the trace says of one executed instruction.
#[derive(Clone, Copy)]
pub(crate) struct Executed {
    /// Its position in the program.
    pub(crate) pc: usize,
    /// The position of the instruction that ran after it.
    pub(crate) next: usize,
    pub(crate) taken: bool,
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
        all.push(Executed { pc: step.pc.index(), next: step.next.index(), taken: step.taken, address, registers });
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
            counts: CacheCounts::default(),
        }
    }

    fn block_of(&self, address: u32) -> u64 {
        u64::from(address) / self.block_bytes
    }

    fn set_of(&self, address: u32) -> usize {
        self.block_of(address) as usize % self.sets.len()
    }

    /// Counts a request, and gives the line if it hits.
    pub(crate) fn look_up(&mut self, address: u32) -> Option<&mut Line> {
        let block = self.block_of(address);
        let index = self.set_of(address);
        let set = &mut self.sets[index];

        self.counts.requests += 1;
        let way = set.iter().position(|line| line.block == block)?;
        self.counts.hits += 1;

        match self.replacement {
            Replacement::Fifo => set.get_mut(way),
            Replacement::Lru => {
                let line = set.remove(way);
                set.push(line);
                set.last_mut()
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
