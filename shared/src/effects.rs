//! What executed instructions did: every value that each one loaded, stored or produced.
//!
//! Timing needs none of this, so a run works it out only where someone asks to see values.

use crate::hardware::Pc;
use crate::register_set::RegisterId;
use crate::state::{ByteOrder, Cell, Space, Span, join_words};
use crate::{Address, State};

/// What one instruction did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effects {
    /// The registers that it wrote, whether or not that changed them.
    pub registers: Vec<Written>,
    /// What it loaded. A vector instruction has one for each active element.
    pub loads: Vec<Load>,
    /// What it stored, likewise.
    pub stores: Vec<Store>,
    /// The memory that the system filled in for it, as when it read a line of input.
    pub filled: Vec<Filled>,
    /// What it wrote to standard output and standard error.
    pub printed: Passage,
}

/// A register, as an instruction left it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// Which one.
    pub register: RegisterId,
    /// Its words, the lowest first. A double that is too wide for its register goes on into the next.
    pub words: Vec<i32>,
}

/// A value that was loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    /// Where from.
    pub cell: Cell,
    /// Its bits.
    pub value: u64,
}

/// A value that was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    /// Where to.
    pub cell: Cell,
    /// The bits that were there before.
    pub old: u64,
    /// Its own.
    pub new: u64,
}

/// Bytes that the system put into memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filled {
    /// Where they begin.
    pub address: Address,
    /// The bytes.
    pub bytes: Passage,
}

/// Some bytes, of which only the first are kept if they are many.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Passage {
    /// The first [`Passage::MOST_KEPT`] of them.
    pub kept: Vec<u8>,
    /// How many there are in all.
    pub length: u64,
}

/// One executed instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Executed {
    /// Its place in the run, counted from 1.
    pub number: u64,
    /// Its place in the program.
    pub pc: Pc,
    /// Whether it is a conditional branch that was taken.
    pub is_taken: bool,
    /// What it did.
    pub effects: Effects,
}

/// The values of one [`Block`](crate::Block) of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Values {
    /// The words of every register in turn, before the block's first instruction.
    pub registers: Vec<i32>,
    /// How cells of different sizes share the program's memory.
    pub byte_order: ByteOrder,
    /// One for each instruction of the block.
    pub effects: Vec<Effects>,
}

impl Effects {
    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let registers: usize = self.registers.iter().map(|written| size_of_val(&written.words[..])).sum();
        let filled: usize = self.filled.iter().map(|filled| size_of::<Filled>() + filled.bytes.kept.len()).sum();
        let moved = size_of_val(&self.loads[..]) + size_of_val(&self.stores[..]);
        size_of::<Self>() + registers + moved + filled + self.printed.kept.len()
    }

    /// Whether it stored into any of `span`, or the system filled any of that.
    pub fn writes(&self, span: &Span) -> bool {
        let stored = self.stores.iter().map(|store| store.cell.span());
        stored.chain(self.filled.iter().map(Filled::span)).any(|written| written.overlaps(span))
    }
}

impl Written {
    /// Its first 64 bits. One word has no sign here.
    pub fn bits(&self) -> u64 {
        let word = |index: usize| self.words.get(index).copied().unwrap_or(0);
        join_words(word(0), word(1))
    }
}

impl Filled {
    /// The memory that it takes.
    pub fn span(&self) -> Span {
        let start = u64::from(self.address.0);
        Span { space: Space::Bytes, addresses: start..start.saturating_add(self.bytes.length) }
    }
}

impl Passage {
    /// The most bytes that one keeps.
    pub const MOST_KEPT: usize = 4096;

    /// Adds `bytes` to its end.
    pub fn extend(&mut self, bytes: &[u8]) {
        let room = Self::MOST_KEPT.saturating_sub(self.kept.len());
        self.kept.extend(bytes.iter().take(room));
        self.length += bytes.len() as u64;
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }
}

impl Values {
    /// Those of a block that begins in `state`, and has no instructions yet.
    pub fn new(state: &State, byte_order: ByteOrder) -> Self {
        Self { registers: state.register_words().to_vec(), byte_order, effects: Vec::new() }
    }
}
