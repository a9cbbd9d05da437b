//! The dimensions of a machine's parts, for the views that draw them.

use super::datapath::Datapath;

/// The parts whose events a machine announces, as its settings shape them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hardware {
    /// Two caches on one bus.
    pub caches: Option<CacheShapes>,
    /// The stages of an in-order pipeline.
    pub datapath: Option<Datapath>,
    /// A banked memory.
    pub banks: Option<BankShape>,
    /// A pipeline of blocks that the user designed.
    pub pipeline: Option<PipelineShape>,
    /// The functional units that a scoreboard keeps the status of.
    pub units: Vec<Pool>,
    /// Reservation stations.
    pub stations: Vec<Pool>,
    /// How many entries the reorder buffer has.
    pub reorder_buffer: Option<u64>,
}

/// Units or reservation stations that are all alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pool {
    /// What the textbook calls them. A number follows it, to tell them apart.
    pub name: &'static str,
    /// How many there are.
    pub size: u64,
}

/// The dimensions of the two caches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheShapes {
    /// Those of the instruction cache.
    pub icache: CacheShape,
    /// Those of the data cache.
    pub dcache: CacheShape,
}

/// The dimensions of one cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheShape {
    /// How many sets it has.
    pub sets: u64,
    /// The lines in each set.
    pub ways: u64,
    /// The words of four bytes in each line.
    pub block_words: u64,
}

/// The dimensions of a banked memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BankShape {
    /// How many banks it has.
    pub banks: u64,
    /// The cycles for which a request keeps its bank busy.
    pub busy: u64,
}

/// A pipeline of blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PipelineShape {
    /// The name of its preset or its file.
    pub name: String,
    /// Stage by stage.
    pub blocks: Vec<BlockShape>,
    /// The picoseconds that entering a block takes; 0 under a clock.
    pub handshake: u64,
}

/// One block of a pipeline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockShape {
    /// What its designer called it.
    pub name: String,
    /// Its stage, counted from 0.
    pub stage: usize,
    /// The names of its micro-operations; none, for a buffer.
    pub ops: Vec<&'static str>,
    /// Whether it does the work of a functional unit: arithmetic, or an access to memory.
    pub executes: bool,
    /// The positions of the blocks that it passes instructions to.
    pub links: Vec<usize>,
    /// How many instructions it holds.
    pub slots: usize,
}
