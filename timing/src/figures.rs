//! What a machine counted in a run, besides its time.
//!
//! A machine has the figures of the parts that it has. Reports, JSON and the page show whichever are there.

use crate::class::Class;
use crate::event::{ActivityTimes, Stage};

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
    /// For each kind of station, buffer and bus, the cycles in which none was free. The names end in `_full`.
    pub full: Vec<Count>,
    /// Whatever else the machine counts.
    pub own: Vec<Count>,
}

impl Figures {
    /// The value of `figure`, if the machine has it.
    pub fn value(&self, figure: Figure) -> Option<u64> {
        let mut counts = [&self.own[..], &self.full].concat();
        if let Some(caches) = self.caches {
            counts.extend(caches.counts());
        }
        if let Some(branches) = self.branches {
            counts.extend(branches.counts());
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

/// The accesses of the caches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caches {
    /// Those of the instruction cache.
    pub icache: CacheCounts,
    /// Those of the data cache.
    pub dcache: CacheCounts,
    /// Those of the second-level cache, if there is one. It has a request for each line that the other two fill.
    pub l2: Option<CacheCounts>,
}

impl Caches {
    pub(crate) const FIGURES: [Figure; 4] = [
        Figure { name: "icache_requests", label: "I-cache requests" },
        Figure { name: "icache_hits", label: "I-cache hits" },
        Figure { name: "dcache_requests", label: "D-cache requests" },
        Figure { name: "dcache_hits", label: "D-cache hits" },
    ];

    pub(crate) const L2_FIGURES: [Figure; 2] =
        [Figure { name: "l2_requests", label: "L2 requests" }, Figure { name: "l2_hits", label: "L2 hits" }];
    pub(crate) const ICACHE_KINDS: [Figure; 3] = [
        Figure { name: "icache_compulsory", label: "compulsory I-cache misses" },
        Figure { name: "icache_capacity", label: "capacity I-cache misses" },
        Figure { name: "icache_conflict", label: "conflict I-cache misses" },
    ];
    pub(crate) const DCACHE_KINDS: [Figure; 3] = [
        Figure { name: "dcache_compulsory", label: "compulsory D-cache misses" },
        Figure { name: "dcache_capacity", label: "capacity D-cache misses" },
        Figure { name: "dcache_conflict", label: "conflict D-cache misses" },
    ];
    pub(crate) const L2_KINDS: [Figure; 3] = [
        Figure { name: "l2_compulsory", label: "compulsory L2 misses" },
        Figure { name: "l2_capacity", label: "capacity L2 misses" },
        Figure { name: "l2_conflict", label: "conflict L2 misses" },
    ];

    fn counts(self) -> Vec<Count> {
        let [icache_requests, icache_hits, dcache_requests, dcache_hits] = Self::FIGURES;
        let mut counts = self.icache.counts([icache_requests, icache_hits], Self::ICACHE_KINDS);
        counts.extend(self.dcache.counts([dcache_requests, dcache_hits], Self::DCACHE_KINDS));
        if let Some(l2) = self.l2 {
            counts.extend(l2.counts(Self::L2_FIGURES, Self::L2_KINDS));
        }
        counts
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
    /// Why the others missed, if the key `classify-misses` is on.
    pub kinds: Option<MissKinds>,
}

impl CacheCounts {
    /// Those that did not find their block.
    pub fn misses(self) -> u64 {
        self.requests - self.hits
    }

    fn counts(self, [requests, hits]: [Figure; 2], [compulsory, capacity, conflict]: [Figure; 3]) -> Vec<Count> {
        let mut counts = vec![requests.is(self.requests), hits.is(self.hits)];
        if let Some(kinds) = self.kinds {
            counts.extend([compulsory.is(kinds.compulsory), capacity.is(kinds.capacity), conflict.is(kinds.conflict)]);
        }
        counts
    }
}

/// The misses of one cache, by why they happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MissKinds {
    /// The block had never been in the cache.
    pub compulsory: u64,
    /// It had, but a fully associative LRU cache of the same size would have lost it too.
    pub capacity: u64,
    /// That cache would have hit.
    pub conflict: u64,
}

/// How the branch predictor did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branches {
    /// The branches and jumps that ran.
    pub executed: u64,
    /// Those that it got wrong. Fetch then goes the wrong way, unless a delay slot hides that.
    pub mispredicted: u64,
}

impl Branches {
    pub(crate) const FIGURES: [Figure; 2] = [
        Figure { name: "branches_executed", label: "branches and jumps" },
        Figure { name: "branches_mispredicted", label: "mispredictions" },
    ];

    fn counts(self) -> [Count; 2] {
        let [executed, mispredicted] = Self::FIGURES;
        [executed.is(self.executed), mispredicted.is(self.mispredicted)]
    }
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
    pub(crate) bottleneck: Bottleneck,
}

/// The block of which a second is likely to gain most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bottleneck {
    pub(crate) block: usize,
    pub(crate) stands_out: bool,
}

impl Blocks {
    /// The position of the block of which a second is likely to gain most, going by what was
    /// [contended](CriticalTime::contended). Equal blocks of one stage count together, and the first stands for them.
    pub fn bottleneck(&self) -> usize {
        self.bottleneck.block
    }

    /// Whether that block was contended for long enough to be worth a second one.
    pub fn has_bottleneck(&self) -> bool {
        self.bottleneck.stands_out
    }
}

/// The picoseconds of the critical path in one block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CriticalTime {
    /// All of them. Those of all the blocks add up to the run's.
    pub all: u64,
    /// Those in which the next instruction on the path waited for this block, and nothing after it would have held it.
    pub contended: u64,
}

/// What one block did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockUse {
    /// The instructions that went through it, apart from those on the wrong path.
    pub instructions: u64,
    /// Its picoseconds in each activity, which add up to the run's.
    pub times: ActivityTimes,
    /// Its part in the critical path.
    pub critical: CriticalTime,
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
