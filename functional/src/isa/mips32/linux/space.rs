//! The address space of a process: which pages it has, what it may do with each, and its byte order.

use std::fmt;
use std::ops::Range;

use tandem_shared::Address;
use tandem_shared::state::{ByteOrder, Memory, join_words, split_words};

use super::fault::Fault;
use crate::standard::{ByteMemory, Size};

pub(super) const PAGE: u32 = Memory::PAGE_BYTES;
const PAGES: usize = (u32::MAX / PAGE) as usize + 1;
/// All of this is there from the start.
pub(super) const STACK: Range<u32> = 0x7f7f_0000..0x7fff_0000;
/// What a program can map. The gap above it makes an overflow of the stack fault.
pub(super) const MAPPABLE: Range<u32> = 0x1_0000..0x7700_0000;

/// What a program may do with a page. Each allows all that the one before does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(super) enum Protection {
    Unmapped,
    Nothing,
    Read,
    /// It may be written, but for the code that it holds.
    WriteBesideCode,
    Write,
}

/// The first address of each page that has any of `addresses`.
pub(super) fn pages_of(addresses: &Range<u32>) -> impl DoubleEndedIterator<Item = Address> + use<> {
    let end = if addresses.is_empty() { 0 } else { addresses.end.div_ceil(PAGE) };
    (addresses.start / PAGE..end).map(|page| Address(page * PAGE))
}

/// All of an address space but what its memory holds.
#[derive(Clone)]
pub(super) struct PageTable {
    pub(super) protections: Box<[Protection; PAGES]>,
    /// The bytes of the pages that are mapped. They never pass the limit on memory, so a store always finds room.
    mapped: u32,
    code: Range<u32>,
    pub(super) byte_order: ByteOrder,
    /// What turns a byte's address into its place in the word, counted from the low end: 3 if big-endian, and else 0.
    byte_flip: u32,
}

impl PageTable {
    pub(super) fn new(code: Range<u32>, byte_order: ByteOrder) -> Self {
        let protections = vec![Protection::Unmapped; PAGES].try_into().expect("the vector has the array's length");
        Self { protections, mapped: 0, code, byte_order, byte_flip: if byte_order == ByteOrder::Big { 3 } else { 0 } }
    }

    #[inline(always)]
    pub(super) fn protection(&self, address: Address) -> Protection {
        self.protections[(address.0 / PAGE) as usize]
    }

    /// The bytes that can still be mapped.
    pub(super) fn room(&self) -> u32 {
        Memory::MOST_BYTES - self.mapped
    }

    pub(super) fn has_code(&self, addresses: &Range<u32>) -> bool {
        addresses.start < self.code.end && self.code.start < addresses.end
    }

    /// Gives the pages of `addresses` this `protection`, unless that would map more than the limit. Says whether it has.
    #[must_use]
    pub(super) fn protect(&mut self, addresses: &Range<u32>, protection: Protection) -> bool {
        let new_pages = pages_of(addresses).filter(|&page| self.protection(page) == Protection::Unmapped).count();
        if new_pages > (self.room() / PAGE) as usize {
            return false;
        }
        self.mapped += new_pages as u32 * PAGE;
        for page in pages_of(addresses) {
            let is_beside_code = protection == Protection::Write && self.has_code(&(page.0..page.0 + PAGE));
            self.protections[(page.0 / PAGE) as usize] =
                if is_beside_code { Protection::WriteBesideCode } else { protection };
        }
        true
    }

    /// Whether none of the pages of `addresses` is mapped, and all can be.
    pub(super) fn is_free(&self, addresses: &Range<u32>) -> bool {
        let is_in_reach = MAPPABLE.start <= addresses.start && addresses.end <= MAPPABLE.end;
        is_in_reach && pages_of(addresses).all(|page| self.protection(page) == Protection::Unmapped)
    }

    /// The highest place for `length` bytes, which is a multiple of the page.
    pub(super) fn find_free(&self, length: u32) -> Option<Range<u32>> {
        let mut end = MAPPABLE.end;
        for page in pages_of(&MAPPABLE).rev() {
            if self.protection(page) != Protection::Unmapped {
                end = page.0;
            } else if end - page.0 >= length {
                return Some(page.0..end);
            }
        }
        None
    }
}

impl fmt::Debug for PageTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PageTable").field("mapped", &self.mapped).finish_non_exhaustive()
    }
}

/// A load or store that cannot be made.
#[derive(Clone, Copy, Debug)]
pub(super) struct BadAccess {
    address: Address,
    size: Size,
}

pub(super) struct AddressSpace<'a> {
    pub(super) pages: &'a mut PageTable,
    /// It holds the value of each word, whatever the byte order.
    pub(super) memory: &'a mut Memory,
}

impl AddressSpace<'_> {
    /// Where the value of `size` at `address` would be if the low end of a word came first.
    #[inline(always)]
    fn little_endian(&self, address: Address, size: Size) -> Address {
        Address(address.0 ^ (self.pages.byte_flip & !(size.bytes() - 1)))
    }

    /// The same for a double, whose two words change places.
    #[inline(always)]
    fn ordered(&self, value: u64, size: Size) -> u64 {
        let [first, second] = split_words(value);
        if size == Size::Double && self.pages.byte_order == ByteOrder::Big { join_words(second, first) } else { value }
    }

    #[inline(always)]
    pub(super) fn bits_below(&self, address: Address) -> u32 {
        8 * (self.little_endian(address, Size::Byte).0 % 4)
    }

    #[inline(always)]
    pub(super) fn load(&self, address: Address, size: Size) -> Result<u64, BadAccess> {
        if !address.0.is_multiple_of(size.bytes()) || self.pages.protection(address) < Protection::Read {
            return Err(BadAccess { address, size });
        }
        Ok(self.ordered(self.memory.load(self.little_endian(address, size), size), size))
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), BadAccess> {
        if !address.0.is_multiple_of(size.bytes()) || !self.is_writable(address) {
            return Err(BadAccess { address, size });
        }
        let stored = self.memory.store(self.little_endian(address, size), size, self.ordered(value, size));
        stored.map_err(|_| BadAccess { address, size })
    }

    #[inline(always)]
    pub(super) fn is_writable(&self, address: Address) -> bool {
        let protection = self.pages.protection(address);
        protection == Protection::Write
            || (protection == Protection::WriteBesideCode && !self.pages.code.contains(&address.0))
    }

    /// Puts `bytes` at `address`, whose pages are mapped, whatever their protection.
    pub(super) fn fill(&mut self, mut address: Address, mut bytes: &[u8]) {
        while let Some(&byte) = bytes.first() {
            let (size, value) = match bytes.first_chunk().filter(|_| address.0.is_multiple_of(4)) {
                Some(&word) => (Size::Word, self.pages.byte_order.word(word)),
                None => (Size::Byte, byte.into()),
            };
            // There is room for every page that is mapped.
            let _ = self.memory.store(self.little_endian(address, size), size, value.into());
            address = address.plus(size.bytes());
            bytes = &bytes[size.bytes() as usize..];
        }
    }

    pub(super) fn unmap(&mut self, addresses: &Range<u32>) {
        for page in pages_of(addresses) {
            if self.pages.protection(page) != Protection::Unmapped {
                self.pages.protections[(page.0 / PAGE) as usize] = Protection::Unmapped;
                self.pages.mapped -= PAGE;
                self.memory.release_page(page);
            }
        }
    }

    #[cold]
    pub(super) fn fault_of(&self, BadAccess { address, size }: BadAccess, stack_pointer: Address) -> Fault {
        // An offset reaches this far below its register.
        let is_on_stack = (stack_pointer.0.saturating_sub(1 << 15)..STACK.start).contains(&address.0);
        match self.pages.protection(address) {
            Protection::Unmapped if is_on_stack => Fault::StackOverflow(address),
            Protection::Unmapped => Fault::Unmapped(address),
            _ if !address.0.is_multiple_of(size.bytes()) => Fault::Misaligned { address, bytes: size.bytes() },
            Protection::Nothing => Fault::Forbidden(address),
            _ if self.pages.code.contains(&address.0) => Fault::StoreToCode(address),
            _ => Fault::ReadOnly(address),
        }
    }
}
