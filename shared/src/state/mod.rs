//! Registers and memories: what a program starts from and leaves behind.

mod cell;
mod memory;

use std::sync::Arc;

pub use cell::{ByteOrder, Cell, Space, Span};
pub use memory::{Memory, MemoryFull, Paging, VectorMemories};

use crate::architecture::{Architecture, Isa, RegisterFile};
use crate::hardware::Address;
use crate::register_set::RegisterId;
use crate::vector::ELEMENTS;

/// Everything that a program can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    architecture: Arc<Architecture>,
    /// Every register in turn, each with its lowest word first.
    words: Vec<i32>,
    memories: Memories,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Memories {
    Scalar(Memory),
    Vector(VectorMemories),
}

impl State {
    /// A machine as it is before any state file is read.
    pub fn new(isa: Isa) -> Self {
        Self::of(Architecture::of(isa))
    }

    /// The same, for any architecture. All is zero, but that every element of a vector is switched on.
    pub fn of(architecture: Arc<Architecture>) -> Self {
        let memories = if architecture.is_vector() {
            Memories::Vector(VectorMemories::default())
        } else {
            Memories::Scalar(Memory::default())
        };
        let mut state = Self { words: vec![0; architecture.words()], architecture, memories };
        state.file_mut(RegisterFile::Length).fill(ELEMENTS as i32);
        state.file_mut(RegisterFile::Mask).fill(!0);
        state
    }

    /// The instruction set that it belongs to.
    pub fn isa(&self) -> Isa {
        self.architecture.isa()
    }

    /// The names and widths of its registers.
    pub fn architecture(&self) -> &Arc<Architecture> {
        &self.architecture
    }

    /// The integer registers of MIPS, or the scalar registers of VMIPS. [`State::value`] gives wider ones whole.
    pub fn registers(&self) -> &[i32] {
        self.file(if self.architecture.is_vector() { RegisterFile::Scalar } else { RegisterFile::Integer })
    }

    /// The registers of `file` in turn, each with its lowest word first.
    pub fn file(&self, file: RegisterFile) -> &[i32] {
        &self.words[self.architecture.words_of_file(file)]
    }

    /// [`State::file`], to change.
    pub fn file_mut(&mut self, file: RegisterFile) -> &mut [i32] {
        &mut self.words[self.architecture.words_of_file(file)]
    }

    /// The words of one register, the lowest first. There are none if it has no such register.
    pub fn register(&self, register: RegisterId) -> &[i32] {
        &self.words[self.architecture.words_of(register)]
    }

    /// The value of a register of one word or two, as a signed number. A double is its bits.
    pub fn value(&self, register: RegisterId) -> Option<i64> {
        match *self.register(register) {
            [word] => Some(word.into()),
            [low, high] => Some(join_words(low, high) as i64),
            _ => None,
        }
    }

    /// The word at `address` of data memory, or on VMIPS of vector memory, if there is one.
    pub fn word(&self, address: Address) -> Option<i32> {
        match &self.memories {
            Memories::Scalar(memory) => {
                let is_word = address >= self.architecture.lowest_address() && address.0.is_multiple_of(4);
                is_word.then(|| memory.read(address))
            }
            Memories::Vector(memories) => memories.vector.get(address.0 as usize).copied(),
        }
    }

    /// The memory of a scalar instruction set.
    pub fn memory(&self) -> Option<&Memory> {
        match &self.memories {
            Memories::Scalar(memory) => Some(memory),
            Memories::Vector(_) => None,
        }
    }

    /// [`State::memory`], to change.
    pub fn memory_mut(&mut self) -> Option<&mut Memory> {
        match &mut self.memories {
            Memories::Scalar(memory) => Some(memory),
            Memories::Vector(_) => None,
        }
    }

    /// The two memories of the vector instruction set.
    pub fn vector_memories(&self) -> Option<&VectorMemories> {
        match &self.memories {
            Memories::Vector(memories) => Some(memories),
            Memories::Scalar(_) => None,
        }
    }

    /// [`State::vector_memories`], to change.
    pub fn vector_memories_mut(&mut self) -> Option<&mut VectorMemories> {
        match &mut self.memories {
            Memories::Vector(memories) => Some(memories),
            Memories::Scalar(_) => None,
        }
    }

    /// The words of all the registers.
    pub(crate) fn register_words(&self) -> &[i32] {
        &self.words
    }

    pub(crate) fn register_words_mut(&mut self) -> &mut [i32] {
        &mut self.words
    }
}

/// The 64 bits of a register whose words are `low` and `high`.
#[inline]
pub fn join_words(low: i32, high: i32) -> u64 {
    u64::from(low as u32) | u64::from(high as u32) << 32
}

/// The words of a 64-bit register, the low one first.
#[inline]
pub fn split_words(bits: u64) -> [i32; 2] {
    [bits as i32, (bits >> 32) as i32]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::Register;

    #[test]
    fn a_new_vector_state_has_every_element_switched_on() {
        let state = State::new(Isa::Vmips);
        let value = |register| state.value(state.architecture().id(register).unwrap());
        assert_eq!([Register::Length, Register::Mask, Register::Vector(0)].map(value), [Some(64), Some(-1), None]);
        assert_eq!(state.registers(), [0; 8]);
    }

    #[test]
    fn a_word_is_only_where_the_memory_has_one() {
        let words = |isa, addresses: [u32; 3]| addresses.map(|address| State::new(isa).word(Address(address)));
        assert_eq!(words(Isa::Mips, [0xfc, 0x100, 0x102]), [None, Some(0), None]);
        assert_eq!(words(Isa::Vmips, [1, 131_071, 131_072]), [Some(0), Some(0), None]);
    }
}
