//! A place in memory that holds one value.

use std::ops::Range;

use super::State;
use crate::hardware::Address;

const WORD_BYTES: u32 = 4;

/// Which of a program's memories.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Space {
    /// The one memory of a scalar instruction set, whose addresses count bytes.
    Bytes,
    /// The scalar memory of the vector set. Its addresses count words.
    ScalarWords,
    /// Its vector memory, likewise.
    VectorWords,
}

/// Which end of a value comes first in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// The low end.
    Little,
    /// The high end.
    Big,
}

impl ByteOrder {
    /// The word that these `bytes` make.
    pub fn word(self, bytes: [u8; 4]) -> u32 {
        match self {
            Self::Little => u32::from_le_bytes(bytes),
            Self::Big => u32::from_be_bytes(bytes),
        }
    }
}

/// The place of one value in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The memory that it is in.
    pub space: Space,
    /// Where it begins.
    pub address: Address,
    /// Its size: 1, 2, 4 or 8, and in a memory of words 4.
    pub bytes: u8,
}

/// Some neighbouring addresses of one memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// The memory.
    pub space: Space,
    /// The addresses. The end may be 2^32.
    pub addresses: Range<u64>,
}

impl Span {
    /// Whether it shares any memory with `other`.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.addresses, &other.addresses);
        self.space == other.space && ours.start.max(theirs.start) < ours.end.min(theirs.end)
    }
}

impl Cell {
    /// So many `bytes` at `address`, in a memory of bytes.
    #[inline]
    pub fn of_bytes(address: Address, bytes: u8) -> Self {
        Self { space: Space::Bytes, address, bytes }
    }

    /// The word at `address` of `space`.
    #[inline]
    pub fn word(space: Space, address: Address) -> Self {
        Self { space, address, bytes: WORD_BYTES as u8 }
    }

    /// How many addresses it takes.
    #[inline]
    pub fn length(self) -> u32 {
        if self.space == Space::Bytes { self.bytes.into() } else { 1 }
    }

    /// A one for each of its bits.
    #[inline]
    pub fn mask(self) -> u64 {
        u64::MAX.unbounded_shr(u64::BITS.saturating_sub(8 * u32::from(self.bytes)))
    }

    /// The memory that it takes.
    #[inline]
    pub fn span(self) -> Span {
        let start = u64::from(self.address.0);
        Span { space: self.space, addresses: start..start + u64::from(self.length()) }
    }

    /// The cell of its size that is `count` such cells further on, if addresses go so far.
    pub fn plus(self, count: u32) -> Option<Self> {
        let address = self.address.0.checked_add(count.checked_mul(self.length())?)?;
        Some(Self { address: Address(address), ..self })
    }
}

impl State {
    /// The bits in `cell`, if it has such a place. The cell need not be aligned.
    pub fn read(&self, cell: Cell, order: ByteOrder) -> Option<u64> {
        let word_in = |words: &[i32]| words.get(cell.address.0 as usize).map(|&word| u64::from(word as u32));
        match cell.space {
            Space::Bytes => self.read_bytes(cell, order),
            Space::ScalarWords => word_in(&self.vector_memories()?.scalar[..]),
            Space::VectorWords => word_in(&self.vector_memories()?.vector[..]),
        }
    }

    fn read_bytes(&self, cell: Cell, order: ByteOrder) -> Option<u64> {
        if cell.address < self.architecture().lowest_address() {
            return None;
        }
        // The memory holds the value of each word, so the order says where a byte is in its word too.
        let memory = self.memory()?;
        let mut value = 0;
        for offset in 0..cell.length().min(8) {
            let address = cell.address.0.checked_add(offset)?;
            let (word, place) = (memory.read(Address(address)), (address % WORD_BYTES) as usize);
            value = match order {
                ByteOrder::Little => value | u64::from(word.to_le_bytes()[place]) << (8 * offset),
                ByteOrder::Big => value << 8 | u64::from(word.to_be_bytes()[place]),
            };
        }
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Isa;

    #[test]
    fn a_cell_is_read_in_either_order_and_across_words() {
        let mut state = State::new(Isa::Mips);
        state.memory_mut().unwrap().write(Address(0x100), 0x1122_3344).unwrap();
        state.memory_mut().unwrap().write(Address(0x104), 0x5566_7788).unwrap();
        let read = |address, bytes| {
            [ByteOrder::Little, ByteOrder::Big].map(|order| state.read(Cell::of_bytes(Address(address), bytes), order))
        };
        assert_eq!(read(0x100, 1), [Some(0x44), Some(0x11)]);
        assert_eq!(read(0x103, 2), [Some(0x8811), Some(0x4455)]);
        assert_eq!(read(0x100, 8), [Some(0x5566_7788_1122_3344), Some(0x1122_3344_5566_7788)]);
        assert_eq!([read(0xff, 1), read(u32::MAX, 2)], [[None; 2]; 2]);
    }

    #[test]
    fn cells_overlap_only_if_they_share_a_byte_of_one_memory() {
        let double = Cell::of_bytes(Address(8), 8).span();
        let byte = |at| Cell::of_bytes(Address(at), 1).span();
        assert_eq!([7, 8, 15, 16].map(|at| double.overlaps(&byte(at))), [false, true, true, false]);
        let word = |space, at| Cell::word(space, Address(at)).span();
        assert!(!word(Space::VectorWords, 8).overlaps(&word(Space::VectorWords, 9)));
        assert!(!word(Space::VectorWords, 8).overlaps(&word(Space::ScalarWords, 8)));
    }
}
