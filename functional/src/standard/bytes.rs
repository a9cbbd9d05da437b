//! A memory of words, seen as bytes with the lowest first.

use tandem_shared::Address;
use tandem_shared::state::{Cell, Memory, MemoryFull, join_words, split_words};

/// How much a load, a store or a directive's value takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Byte = 1,
    Half = 2,
    Word = 4,
    Double = 8,
}

impl Size {
    #[inline(always)]
    pub(crate) fn bytes(self) -> u32 {
        self as u32
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        8 * self.bytes()
    }

    #[inline(always)]
    pub(crate) fn cell_at(self, address: Address) -> Cell {
        Cell::of_bytes(address, self as u8)
    }

    /// A one for each of its bits.
    #[inline(always)]
    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    /// The signed number that the low bits of `value` are.
    #[inline(always)]
    pub(crate) fn extend_sign(self, value: u64) -> i64 {
        let spare = 64 - self.bits();
        (value << spare) as i64 >> spare
    }

    /// Whether `value` can be written in it, as a signed number or as an unsigned one.
    pub(crate) fn holds(self, value: i128) -> bool {
        (-(1 << (self.bits() - 1))..1 << self.bits()).contains(&value)
    }
}

/// An address must be a multiple of the size, or for a doubleword of 4.
pub(crate) trait ByteMemory {
    fn load(&self, address: Address, size: Size) -> u64;

    /// Stores the low bits of `value`.
    fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), MemoryFull>;

    fn store_bytes(&mut self, address: Address, bytes: &[u8]) -> Result<(), MemoryFull> {
        (0..).zip(bytes).try_for_each(|(offset, &byte)| self.store(address.plus(offset), Size::Byte, byte.into()))
    }
}

/// How far up its word the byte at `address` is, in bits.
#[inline(always)]
fn shift(address: Address) -> u32 {
    8 * (address.0 % 4)
}

impl ByteMemory for Memory {
    #[inline(always)]
    fn load(&self, address: Address, size: Size) -> u64 {
        let word = self.read(address);
        match size {
            Size::Byte | Size::Half => u64::from(word as u32 >> shift(address)) & size.mask(),
            Size::Word => u64::from(word as u32),
            Size::Double => join_words(word, self.read(address.plus(4))),
        }
    }

    #[inline(always)]
    fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), MemoryFull> {
        let [low, high] = split_words(value);
        match size {
            Size::Byte | Size::Half => {
                let mask = (size.mask() as i32) << shift(address);
                self.write(address, self.read(address) & !mask | low << shift(address) & mask)
            }
            Size::Word => self.write(address, low),
            Size::Double => self.write(address, low).and_then(|()| self.write(address.plus(4), high)),
        }
    }
}
