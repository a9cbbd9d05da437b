//! Registers and memories: what a program starts from and leaves behind.

mod memory;

pub use memory::{Memory, MemoryFull};

use crate::isa::vmips::ELEMENTS;
use crate::{Address, Isa};

/// Everything that a program can change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    #[doc(hidden)]
    Mips(Box<MipsState>),
    #[doc(hidden)]
    Vmips(Box<VmipsState>),
}

impl State {
    /// A machine as it is before any state file is read.
    pub fn new(isa: Isa) -> Self {
        match isa {
            Isa::Mips => Self::Mips(Box::default()),
            Isa::Vmips => Self::Vmips(Box::default()),
        }
    }

    /// The instruction set that it belongs to.
    pub fn isa(&self) -> Isa {
        match self {
            Self::Mips(_) => Isa::Mips,
            Self::Vmips(_) => Isa::Vmips,
        }
    }

    /// The integer registers of MIPS, or the scalar registers of VMIPS.
    pub fn registers(&self) -> &[i32] {
        match self {
            Self::Mips(state) => &state.integers,
            Self::Vmips(state) => &state.scalars,
        }
    }

    /// The word at `address` of MIPS data memory or VMIPS vector memory, if there is one.
    pub fn word(&self, address: Address) -> Option<i32> {
        match self {
            Self::Mips(state) => Memory::holds(address).then(|| state.memory.read(address)),
            Self::Vmips(state) => state.vector_memory.get(address.0 as usize).copied(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MipsState {
    pub integers: [i32; 32],
    /// The bits of each double, so that moves leave them as they are.
    pub floats: [u64; 32],
    pub memory: Memory,
}

pub const SCALAR_WORDS: usize = 1 << 13;
pub const VECTOR_WORDS: usize = 1 << 17;

pub type Vector = [i32; ELEMENTS];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VmipsState {
    pub scalars: [i32; 8],
    pub vectors: [Vector; 8],
    /// Any value may be set; only using one outside 0 to 64 is a fault.
    pub length: i32,
    pub mask: u64,
    pub scalar_memory: Vec<i32>,
    pub vector_memory: Vec<i32>,
}

impl Default for VmipsState {
    fn default() -> Self {
        Self {
            scalars: [0; 8],
            vectors: [[0; ELEMENTS]; 8],
            length: ELEMENTS as i32,
            mask: u64::MAX,
            scalar_memory: vec![0; SCALAR_WORDS],
            vector_memory: vec![0; VECTOR_WORDS],
        }
    }
}
