//! Why time passes.

use serde::{Deserialize, Serialize};

/// What a cycle was spent on, or what an instruction waited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// Nothing was lost: an instruction issued, or with a reorder buffer committed.
    Issue,
    /// A source was still to be written.
    Raw,
    /// The destination was still to be written by an earlier instruction.
    Waw,
    /// The destination was still to be read by an earlier instruction.
    War,
    /// A unit was occupied.
    BusyUnit,
    /// Another instruction had the write-back port.
    WriteBackPort,
    /// A fetch that hit was under way.
    Fetch,
    /// The instruction cache missed.
    IcacheMiss,
    /// The data cache missed.
    DcacheMiss,
    /// A store was being written through to memory.
    WriteThrough,
    /// The other cache had the bus.
    BusWait,
    /// Fetch had gone down the wrong path.
    Branch,
    /// A dispatch queue had no room.
    FullQueue,
    /// A memory bank was still busy with an earlier request.
    BankConflict,
    /// Everything had issued, and the last instructions were completing.
    Drain,
    /// An older instruction had to go first.
    Order,
    /// The next stage or block had no room.
    Successor,
    /// Another instruction had the MEM stage.
    MemoryStage,
    /// No reservation station of the right kind was free.
    FullStations,
    /// The reorder buffer had no free entry.
    FullReorderBuffer,
    /// As many misses were under way as can be.
    FullMissBuffers,
    /// Older instructions had all the result buses.
    ResultBus,
    /// An older branch or jump had yet to be decided, on a machine that does not speculate.
    UnresolvedBranch,
    /// An older load or store of the same bytes had to go first.
    MemoryOrder,
    /// An instruction waited for nothing, but its own work took time.
    Execution,
    /// An instruction was entering a block.
    Handshake,
    /// An instruction was being decoded.
    Decode,
    /// A block had done its work, and the period of the clock was not over.
    Clock,
}

impl Cause {
    /// Its key in JSON and CSV.
    pub fn name(self) -> &'static str {
        match self {
            Self::Issue => "issue",
            Self::Raw => "raw",
            Self::Waw => "waw",
            Self::War => "war",
            Self::BusyUnit => "busy_unit",
            Self::WriteBackPort => "write_back_port",
            Self::Fetch => "fetch",
            Self::IcacheMiss => "icache_miss",
            Self::DcacheMiss => "dcache_miss",
            Self::WriteThrough => "write_through",
            Self::BusWait => "bus_wait",
            Self::Branch => "branch",
            Self::FullQueue => "full_queue",
            Self::BankConflict => "bank_conflict",
            Self::Drain => "drain",
            Self::Order => "order",
            Self::Successor => "successor",
            Self::MemoryStage => "memory_stage",
            Self::FullStations => "full_stations",
            Self::FullReorderBuffer => "full_reorder_buffer",
            Self::FullMissBuffers => "full_miss_buffers",
            Self::ResultBus => "result_bus",
            Self::UnresolvedBranch => "unresolved_branch",
            Self::MemoryOrder => "memory_order",
            Self::Execution => "execution",
            Self::Handshake => "handshake",
            Self::Decode => "decode",
            Self::Clock => "clock",
        }
    }

    /// What reports call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Issue => "useful issue",
            Self::Raw => "RAW",
            Self::Waw => "WAW",
            Self::War => "WAR",
            Self::BusyUnit => "busy unit",
            Self::WriteBackPort => "write-back port",
            Self::Fetch => "fetch",
            Self::IcacheMiss => "I-cache miss",
            Self::DcacheMiss => "D-cache miss",
            Self::WriteThrough => "write-through",
            Self::BusWait => "bus wait",
            Self::Branch => "branch",
            Self::FullQueue => "full queue",
            Self::BankConflict => "bank conflict",
            Self::Drain => "drain",
            Self::Order => "program order",
            Self::Successor => "no room ahead",
            Self::MemoryStage => "MEM taken",
            Self::FullStations => "full stations",
            Self::FullReorderBuffer => "full reorder buffer",
            Self::FullMissBuffers => "full miss buffers",
            Self::ResultBus => "result bus",
            Self::UnresolvedBranch => "unresolved branch",
            Self::MemoryOrder => "memory order",
            Self::Execution => "execution",
            Self::Handshake => "handshake",
            Self::Decode => "decode",
            Self::Clock => "clock",
        }
    }
}
