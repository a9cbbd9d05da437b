//! The fields of an instruction's word.
//!
//! ```text
//!  31    26 25   21 20   16 15   11 10    6 5      0
//! | opcode |  rs   |  rt   |  rd   | shift | function |    three registers
//! | opcode |  rs   |  rt   |        immediate         |    two and a number
//! | opcode | format|  ft   |  fs   |  fd   | function |    floating point
//! | opcode |                 target                   |    a jump
//! ```

use tandem_shared::Register;

/// How wide the floating-point registers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FloatRegisters {
    /// 32 bits. A double takes an even register and the next, with its low word in the even one.
    Paired,
    /// 64 bits, so that each holds a double.
    Wide,
}

impl FloatRegisters {
    /// Which of the interpreter's words is the low one of register `number`. The next is its high one, if it has that.
    pub(super) fn low_word(self, number: u8) -> u8 {
        // The even registers lie alike either way.
        if self == Self::Wide && number % 2 == 1 { 31 + number } else { number }
    }
}

/// What a floating-point operand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    /// A float, or an integer.
    Single,
    Double,
}

/// An operand: where it lies in the word, and what the instruction does with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    /// The two sources.
    Rs,
    Rt,
    /// The destination of three registers.
    Rd,
    /// The same, which `clz` and `clo` repeat in rt.
    RdTwice,
    /// The destination beside a number.
    RtOut,
    RtInOut,
    /// The floating-point sources and destination.
    Fs(Precision),
    Ft(Precision),
    Fd(Precision),
    FsOut,
    FtOut(Precision),
    /// The third source of a multiply-add.
    Fr(Precision),
    /// The high word of a double, as a source and as a destination.
    FsHigh,
    FsHighOut,
    /// A control register, of a coprocessor or of the hardware.
    Kernel,
    /// The flag that a compare sets.
    FlagOut,
    /// The flag that a branch or a move tests.
    FlagIn,
    /// It reads all the flags, or writes them all.
    FlagsIn,
    FlagsOut,
    Shift,
    /// One less than the number of bits that `ext` takes.
    Width,
    /// The highest bit that `ins` changes.
    TopBit,
    Signed,
    Unsigned,
    /// The number of a `break`.
    Code,
    /// `offset(rs)`.
    Offset,
    /// `rt(rs)`.
    Index,
    /// A branch's target, in words from the next instruction.
    Near,
    /// A jump's, in words from the start of its 256 MiB.
    Far,
    /// A register that the instruction reads without naming it.
    Reads(Register),
    Writes(Register),
    /// It is a branch-likely, whose delay slot runs only if it is taken.
    Annuls,
    /// These bits make no difference.
    Unused(u32),
}

/// Some neighbouring bits of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bits {
    lowest: u32,
    count: u32,
}

impl Bits {
    pub(super) const RS: Self = Self { lowest: 21, count: 5 };
    pub(super) const RT: Self = Self { lowest: 16, count: 5 };
    pub(super) const RD: Self = Self { lowest: 11, count: 5 };
    pub(super) const SHIFT: Self = Self { lowest: 6, count: 5 };

    pub(super) fn of(self, word: u32) -> u32 {
        (word & self.holding(u32::MAX)) >> self.lowest
    }

    /// A word that has the low bits of `value` here, and is zero elsewhere.
    pub(super) fn holding(self, value: u32) -> u32 {
        (value & ((1 << self.count) - 1)) << self.lowest
    }
}

impl Field {
    /// Where its register or its number is.
    pub(super) fn bits(self) -> Bits {
        match self {
            Self::Rs | Self::Fr(_) => Bits::RS,
            Self::FsHigh | Self::FsHighOut | Self::Width | Self::TopBit => Bits::RD,
            Self::Index | Self::Rt | Self::RtOut | Self::RtInOut | Self::Ft(_) | Self::FtOut(_) => Bits::RT,
            Self::Rd | Self::RdTwice | Self::Fs(_) | Self::FsOut | Self::Kernel => Bits::RD,
            Self::Shift | Self::Fd(_) => Bits::SHIFT,
            Self::FlagOut => Bits { lowest: 8, count: 3 },
            Self::FlagIn => Bits { lowest: 18, count: 3 },
            Self::Signed | Self::Unsigned | Self::Offset | Self::Near => Bits { lowest: 0, count: 16 },
            Self::Code => Bits { lowest: 16, count: 10 },
            Self::Far => Bits { lowest: 0, count: 26 },
            Self::Reads(_) | Self::Writes(_) | Self::FlagsIn | Self::FlagsOut | Self::Annuls | Self::Unused(_) => {
                Bits { lowest: 0, count: 0 }
            }
        }
    }

    /// Where its second register is, if it has one.
    pub(super) fn second_bits(self) -> Option<Bits> {
        match self {
            Self::Offset | Self::Index => Some(Bits::RS),
            Self::RdTwice => Some(Bits::RT),
            _ => None,
        }
    }

    /// A one for each of its bits.
    pub(super) fn mask(self) -> u32 {
        if let Self::Unused(mask) = self {
            return mask;
        }
        self.bits().holding(u32::MAX) | self.second_bits().map_or(0, |bits| bits.holding(u32::MAX))
    }

    /// Whether the text of the instruction has an operand for it.
    pub(super) fn is_named(self) -> bool {
        self.bits().count > 0
    }

    /// What it holds, if it is a floating-point register.
    pub(super) fn precision(self) -> Option<Precision> {
        match self {
            Self::Fr(it) | Self::Fs(it) | Self::Ft(it) | Self::Fd(it) | Self::FtOut(it) => Some(it),
            Self::FsOut => Some(Precision::Single),
            Self::FsHigh | Self::FsHighOut => Some(Precision::Double),
            _ => None,
        }
    }

    pub(super) fn is_double(self) -> bool {
        self.precision() == Some(Precision::Double)
    }
}
