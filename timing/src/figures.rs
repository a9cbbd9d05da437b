//! What a machine counted in a run, besides its time.
//!
//! A machine has the figures of the parts that it has. Reports, JSON and the page show whichever are there.

use crate::class::Class;
use crate::event::{Activity, ActivityTimes, Stage};

/// The figures of one run. Those of a part that the machine lacks are `None` or empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The instruction and data caches.
    pub caches: Option<Caches>,
    /// The branch predictor.
    pub branches: Option<Branches>,
    /// How long each functional unit was occupied.
    pub units: Vec<UnitUse>,
    /// The banked memory.
    pub banks: Option<Banks>,
    /// The blocks of a pipeline that the user designed.
    pub blocks: Option<Blocks>,
    /// How many instructions of each class ran.
    pub mix: Vec<ClassCount>,
    /// The adder, where its time depends on its operands.
    pub additions: Option<Additions>,
    /// Whatever else the machine counts.
    pub own: Vec<Count>,
}

impl Figures {
    /// The value of `figure`, if the machine has it.
    pub fn value(&self, figure: Figure) -> Option<u64> {
        let mut counts = self.own.clone();
        if let Some(caches) = self.caches {
            counts.extend(caches.counts());
        }
        if let Some(banks) = self.banks {
            counts.extend(banks.counts());
        }
        counts.iter().find(|count| count.figure == figure).map(|count| count.value)
    }
}

/// A number that a machine gives by name, so that a sweep has a column for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// Its key in JSON and CSV.
    pub name: &'static str,
    /// What reports call it.
    pub label: &'static str,
}

impl Figure {
    pub(crate) const fn is(self, value: u64) -> Count {
        Count { figure: self, value }
    }
}

/// A named figure with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// What was counted.
    pub figure: Figure,
    /// How many.
    pub value: u64,
}

/// The accesses of the two caches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caches {
    /// Those of the instruction cache.
    pub icache: CacheCounts,
    /// Those of the data cache.
    pub dcache: CacheCounts,
}

impl Caches {
    pub(crate) const FIGURES: [Figure; 4] = [
        Figure { name: "icache_requests", label: "I-cache requests" },
        Figure { name: "icache_hits", label: "I-cache hits" },
        Figure { name: "dcache_requests", label: "D-cache requests" },
        Figure { name: "dcache_hits", label: "D-cache hits" },
    ];

    fn counts(self) -> [Count; 4] {
        let [icache_requests, icache_hits, dcache_requests, dcache_hits] = Self::FIGURES;
        [
            icache_requests.is(self.icache.requests),
            icache_hits.is(self.icache.hits),
            dcache_requests.is(self.dcache.requests),
            dcache_hits.is(self.dcache.hits),
        ]
    }
}

/// The accesses of one cache.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheCounts {
    /// All of them. A machine that moves a double a word at a time, as `mips` does, makes two for it.
    pub requests: u64,
    /// Those that found their block.
    pub hits: u64,
}

impl CacheCounts {
    /// Those that did not find their block.
    pub fn misses(self) -> u64 {
        self.requests - self.hits
    }
}

/// How the branch predictor did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branches {
    /// The branches and jumps that ran.
    pub executed: u64,
    /// Those after which fetch went the wrong way.
    pub mispredicted: u64,
}

/// How long one functional unit was occupied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitUse {
    /// The unit.
    pub unit: Stage,
    /// The cycles.
    pub busy: u64,
}

/// What a banked memory did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Banks {
    /// One for each element that was loaded or stored.
    pub requests: u64,
    /// The loads and stores that met a busy bank.
    pub conflicted_instructions: u64,
    /// How much longer they took for it.
    pub conflict_cycles: u64,
}

impl Banks {
    pub(crate) const FIGURES: [Figure; 2] = [
        Figure { name: "bank_requests", label: "bank requests" },
        Figure { name: "conflict_cycles", label: "cycles of bank conflicts" },
    ];

    fn counts(self) -> [Count; 2] {
        let [requests, conflict_cycles] = Self::FIGURES;
        [requests.is(self.requests), conflict_cycles.is(self.conflict_cycles)]
    }
}

/// What the blocks of a pipeline did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blocks {
    /// In the order of the pipeline's file.
    pub each: Vec<BlockUse>,
    /// The period in picoseconds, if the pipeline was given a clock.
    pub period: Option<u64>,
}

impl Blocks {
    /// The position of the block that was busy for longest; the first, if several were.
    pub fn bottleneck(&self) -> usize {
        let busy = |&block: &usize| self.each[block].times[Activity::Busy];
        (0..self.each.len()).rev().max_by_key(busy).unwrap_or(0)
    }
}

/// What one block did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockUse {
    /// The instructions that went through it, apart from those on the wrong path.
    pub instructions: u64,
    /// Its picoseconds in each activity, which add up to the run's.
    pub times: ActivityTimes,
}

/// How many instructions of one class ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassCount {
    /// The class.
    pub class: Class,
    /// How many.
    pub count: u64,
}

/// How long additions took, and why. Either is empty where it needs operands that a lean trace does not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Additions {
    /// How many took each time that any took, by rising picoseconds.
    pub times: Vec<Bin>,
    /// How many had a longest carry chain of each length, from 0 to 32 bits.
    pub carry_chains: Vec<Bin>,
}

/// One bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bin {
    /// What was measured.
    pub value: u64,
    /// How often it came out so.
    pub count: u64,
}
