//! The part of a [`State`] that one file holds.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{ByteOrder, Memory};
use tandem_shared::vector::{ELEMENTS, SCALAR_WORDS, VECTOR_WORDS};
use tandem_shared::{Address, Register, State};

use crate::datum::Directive;

/// One register file, or one memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// Registers of one word.
    Registers { file: RegisterFile, count: usize },
    /// Floating-point registers of two words.
    Doubles { count: usize },
    /// Vector registers.
    Vectors { count: usize },
    /// A memory of bytes.
    Memory(&'static DataMemory),
    /// The memory of words that a vector set's scalar instructions reach, and what people call it.
    ScalarMemory { name: &'static str },
    /// The one that its vector instructions reach.
    VectorMemory { name: &'static str },
}

/// The data in a memory of bytes, and how its instruction set lays values out.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct DataMemory {
    /// The name of its architecture.
    pub(crate) set: &'static str,
    pub(crate) start: Address,
    /// The first address that is too far.
    pub(crate) end: u64,
    pub(crate) directives: &'static [Directive],
    /// Which word of a 64-bit value comes first.
    pub(crate) order: ByteOrder,
    /// The address of a 64-bit value is a multiple of this.
    pub(crate) alignment: u64,
}

/// The `end` of a memory that fills the address space.
pub(crate) const END_OF_ADDRESSES: u64 = 1 << 32;

/// Where a part's values are. A position is a register number, an element counted through the registers, or an address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Positions {
    pub(crate) first: u64,
    pub(crate) step: u64,
    /// The first that is too far.
    pub(crate) end: u64,
}

impl Positions {
    pub(crate) fn count(self) -> u64 {
        (self.end - self.first) / self.step
    }

    pub(crate) fn contains(self, position: u64) -> bool {
        (self.first..self.end).contains(&position) && position.is_multiple_of(self.step)
    }
}

impl Part {
    pub(crate) fn positions(self) -> Positions {
        let from_zero = |count: usize| Positions { first: 0, step: 1, end: count as u64 };
        match self {
            Self::Registers { count, .. } | Self::Doubles { count } => from_zero(count),
            Self::Vectors { count } => from_zero(count * ELEMENTS),
            Self::Memory(memory) => Positions { first: memory.start.0.into(), step: 4, end: memory.end },
            Self::ScalarMemory { .. } => from_zero(SCALAR_WORDS),
            Self::VectorMemory { .. } => from_zero(VECTOR_WORDS),
        }
    }

    /// Its register file, unless it is a memory.
    pub(crate) fn file(self) -> Option<RegisterFile> {
        match self {
            Self::Registers { file, .. } => Some(file),
            Self::Doubles { .. } => Some(RegisterFile::Float),
            Self::Vectors { .. } => Some(RegisterFile::Vector),
            Self::Memory(_) | Self::ScalarMemory { .. } | Self::VectorMemory { .. } => None,
        }
    }

    /// The directives that its file may have.
    pub(crate) fn directives(self) -> &'static [Directive] {
        match self {
            Self::Memory(memory) => memory.directives,
            Self::ScalarMemory { .. } | Self::VectorMemory { .. } => &[Directive::WORD],
            Self::Registers { .. } | Self::Doubles { .. } | Self::Vectors { .. } => &[],
        }
    }

    /// How many values each of its registers has.
    pub(crate) fn elements(self) -> usize {
        if matches!(self, Self::Vectors { .. }) { ELEMENTS } else { 1 }
    }

    /// What people call `position`.
    pub(crate) fn place(self, position: u32) -> String {
        match self {
            Self::Registers { file, .. } => file.register(position as u8).to_string(),
            Self::Doubles { .. } => Register::Float(position as u8).to_string(),
            Self::Vectors { .. } => {
                let register = Register::Vector((position as usize / ELEMENTS) as u8);
                format!("{register}[{}]", position as usize % ELEMENTS)
            }
            Self::Memory(_) => format!("memory[{position:#x}]"),
            Self::ScalarMemory { name } | Self::VectorMemory { name } => format!("{name}[{position}]"),
        }
    }

    /// The complaint about a value that follows its last.
    pub(crate) fn overflow(self) -> String {
        match self {
            Self::Registers { count, .. } | Self::Doubles { count } | Self::Vectors { count } => {
                let last = self.positions().end as u32 - 1;
                format!("too many registers: there are {count}, {} to {}", self.place(0), self.place(last))
            }
            Self::Memory(DataMemory { end, .. }) if *end < END_OF_ADDRESSES => {
                format!("this word lies past the end of the data, whose last word is at {:#x}", end - 4)
            }
            Self::Memory(_) => "this word lies past the end of the 32-bit address space".to_owned(),
            Self::ScalarMemory { .. } | Self::VectorMemory { .. } => {
                format!("too many words: the memory has {}", self.positions().count())
            }
        }
    }

    /// Whether `state` has such a part, and of just this size.
    fn is_in(self, state: &State) -> bool {
        let has_registers = |file: RegisterFile, count: usize, words_each: usize| {
            state.architecture().file(file).iter().count() == count && state.file(file).len() == count * words_each
        };
        match self {
            Self::Registers { file, count } => has_registers(file, count, 1),
            Self::Doubles { count } => has_registers(RegisterFile::Float, count, 2),
            Self::Vectors { count } => has_registers(RegisterFile::Vector, count, ELEMENTS),
            Self::Memory(memory) => state.architecture().name() == memory.set,
            Self::ScalarMemory { .. } | Self::VectorMemory { .. } => state.vector_memories().is_some(),
        }
    }

    /// What `state` has in this part, if it has the part.
    pub(crate) fn contents(self, state: &State) -> Option<Contents<'_>> {
        if !self.is_in(state) {
            return None;
        }
        Some(match self {
            Self::Registers { .. } | Self::Doubles { .. } | Self::Vectors { .. } => {
                Contents::Words(state.file(self.file()?))
            }
            Self::Memory(_) => Contents::Memory(state.memory()?),
            Self::ScalarMemory { .. } => Contents::Words(&state.vector_memories()?.scalar[..]),
            Self::VectorMemory { .. } => Contents::Words(&state.vector_memories()?.vector[..]),
        })
    }

    /// [`Part::contents`], to change.
    pub(crate) fn contents_mut(self, state: &mut State) -> Option<ContentsMut<'_>> {
        if !self.is_in(state) {
            return None;
        }
        Some(match self {
            Self::Registers { .. } | Self::Doubles { .. } | Self::Vectors { .. } => {
                ContentsMut::Words(state.file_mut(self.file()?))
            }
            Self::Memory(_) => ContentsMut::Memory(state.memory_mut()?),
            Self::ScalarMemory { .. } => ContentsMut::Words(&mut state.vector_memories_mut()?.scalar[..]),
            Self::VectorMemory { .. } => ContentsMut::Words(&mut state.vector_memories_mut()?.vector[..]),
        })
    }
}

/// One part of some state.
pub(crate) enum Contents<'a> {
    /// All its words in order. A double's low word comes first.
    Words(&'a [i32]),
    Memory(&'a Memory),
}

/// [`Contents`], to change.
pub(crate) enum ContentsMut<'a> {
    Words(&'a mut [i32]),
    Memory(&'a mut Memory),
}
