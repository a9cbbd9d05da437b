//! Where things lie in memory, as in MARS.

use std::ops::Range;

use tandem_shared::{Address, Pc};

pub(super) const INSTRUCTION_BYTES: u32 = 4;

/// Code, which can be read but not written.
pub(super) const TEXT: Range<u32> = 0x0040_0000..0x0080_0000;
/// Static data and the heap. `.extern` takes room from its start.
pub(super) const DATA: Range<u32> = 0x1000_0000..0x1040_0000;
pub(super) const STACK: Range<u32> = 0x7fc0_0000..0x8000_0000;
/// Where the labels of a kernel's segments lie, although nothing is there.
pub(super) const KERNEL: Address = Address(0x8000_0000);
/// MARS's keyboard and display are from here up.
pub(super) const DEVICES: u32 = 0xffff_0000;

/// Where `.data` begins, unless it names an address.
pub(super) const STATIC_DATA: Address = Address(0x1001_0000);
pub(super) const HEAP: Address = Address(0x1004_0000);
pub(super) const GLOBAL_POINTER: Address = Address(0x1000_8000);
pub(super) const STACK_POINTER: Address = Address(0x7fff_effc);

#[inline(always)]
pub(super) fn is_writable(address: Address) -> bool {
    DATA.contains(&address.0) || STACK.contains(&address.0)
}

/// The part of [`TEXT`] from a program's first instruction to its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Code {
    pub(super) start: Address,
    /// In instructions, gaps included.
    pub(super) size: u32,
}

impl Code {
    pub(super) const WHOLE_TEXT: Self =
        Self { start: Address(TEXT.start), size: (TEXT.end - TEXT.start) / INSTRUCTION_BYTES };

    #[inline(always)]
    pub(super) fn address_of(self, pc: Pc) -> Address {
        self.start.plus(pc.0 * INSTRUCTION_BYTES)
    }

    /// The position of the instruction at `address`, or the one just past the last.
    #[inline(always)]
    pub(super) fn position_at(self, address: Address) -> Option<Pc> {
        let offset = address.0.wrapping_sub(self.start.0);
        let position = offset / INSTRUCTION_BYTES;
        (offset.is_multiple_of(INSTRUCTION_BYTES) && position <= self.size).then_some(Pc(position))
    }
}
