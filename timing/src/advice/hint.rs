//! What a run shows to be amiss in its program. A hint has what was lost, and never what a change would gain.

use tandem_shared::{Address, Pc, Register};

/// Something that the program could do differently.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    /// A result is used too soon.
    TooClose(TooClose),
    /// A vector's elements crowd into a few banks.
    FewBanks(FewBanks),
    /// Two accesses fight for the sets of the data cache.
    SetConflict(SetConflict),
}

/// An instruction waits for the result of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooClose {
    /// The one that waits.
    pub consumer: Pc,
    /// The one that it waits for.
    pub producer: Pc,
    /// The result.
    pub register: Option<Register>,
    /// How long in all, in the machine's unit.
    pub waited: u64,
    /// How often the consumer ran.
    pub executions: u64,
    /// A line that can go between them and change no result, if there is one near. If not, the consumer is in a loop.
    pub filler: Option<Filler>,
}

/// A line to move, by its first instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    /// A later one, which can go just before the consumer.
    Later(Pc),
    /// An earlier one, which can go just after the producer.
    Earlier(Pc),
}

impl Filler {
    /// Where it is now.
    pub fn pc(self) -> Pc {
        match self {
            Self::Later(pc) | Self::Earlier(pc) => pc,
        }
    }
}

/// A vector load or store uses fewer banks than it could.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FewBanks {
    /// The load or store.
    pub pc: Pc,
    /// The stride with which it most often does; none, for a gather or a scatter.
    pub stride: Option<i32>,
    /// How many banks it then uses.
    pub used: u64,
    /// How many there are.
    pub banks: u64,
    /// The next longer stride that uses them all, unless its own is 0.
    pub better_stride: Option<i32>,
    /// The cycles of the breakdown that its conflicts have.
    pub lost: u64,
}

/// Two loads or stores, or one alone, evict blocks that a fully associative cache would have kept for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SetConflict {
    /// Two of their accesses that met in a set.
    pub rivals: [Touch; 2],
    /// How many conflict misses they gave each other.
    pub misses: u64,
    /// Addresses that are a multiple of so many bytes apart share a set.
    pub way_bytes: u64,
    /// The length of a block.
    pub block_bytes: u64,
}

/// One access to memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Touch {
    /// The load or store.
    pub pc: Pc,
    /// What it touched.
    pub address: Address,
}
