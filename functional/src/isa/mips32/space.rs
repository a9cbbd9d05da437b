//! All the memory that a program can reach, with the rules for reaching it.

use tandem_shared::Address;
use tandem_shared::state::Memory;

use super::fault::Fault;
use super::memory_map::{self, Code, TEXT};
use crate::standard::{ByteMemory, Size};

pub(super) struct AddressSpace<'a> {
    pub(super) data: &'a mut Memory,
    pub(super) code: Code,
    /// The words of the code, by position.
    pub(super) words: &'a [u32],
}

/// Why an access cannot be made. Only the registers can tell which [`Fault`] that is.
#[derive(Clone, Copy, Debug)]
pub(super) enum BadAccess {
    Misaligned(Address, Size),
    Outside(Address),
}

impl BadAccess {
    #[cold]
    pub(super) fn fault(self, stack_pointer: i32) -> Fault {
        match self {
            Self::Misaligned(address, size) => Fault::Misaligned { address, bytes: alignment(size) },
            Self::Outside(address) => Fault::of_access(address, Address(stack_pointer as u32)),
        }
    }
}

/// A double needs only a word's alignment, as in SPIM.
#[inline(always)]
fn alignment(size: Size) -> u32 {
    size.bytes().min(Size::Word.bytes())
}

#[inline(always)]
fn check(address: Address, size: Size) -> Result<(), BadAccess> {
    let last_word = address.plus(size.bytes() - alignment(size));
    if !address.0.is_multiple_of(alignment(size)) {
        Err(BadAccess::Misaligned(address, size))
    } else if !memory_map::is_writable(address) {
        Err(BadAccess::Outside(address))
    } else if !memory_map::is_writable(last_word) {
        Err(BadAccess::Outside(last_word))
    } else {
        Ok(())
    }
}

impl AddressSpace<'_> {
    #[inline(always)]
    pub(super) fn load(&self, address: Address, size: Size) -> Result<u64, BadAccess> {
        match check(address, size) {
            Ok(()) => Ok(self.data.load(address, size)),
            Err(BadAccess::Outside(address)) if TEXT.contains(&address.0) => Ok(self.load_code(address, size)),
            Err(bad) => Err(bad),
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), BadAccess> {
        check(address, size)?;
        // All that is writable is far less than the limit on memory.
        self.data.store(address, size, value).map_err(|_| BadAccess::Outside(address))
    }

    #[cold]
    fn load_code(&self, address: Address, size: Size) -> u64 {
        let byte = |address: Address| {
            let position = self.code.position_at(Address(address.0 & !3));
            let word = position.and_then(|pc| self.words.get(pc.index())).copied().unwrap_or(0);
            word.to_le_bytes()[address.0 as usize % 4]
        };
        (0..size.bytes()).rev().fold(0, |value, offset| value << 8 | u64::from(byte(address.plus(offset))))
    }
}
