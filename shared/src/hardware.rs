//! Registers and addresses.

use std::fmt;

/// A data address: bytes on MIPS, words on VMIPS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

/// An instruction's position in its program, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pc(pub u32);

impl Pc {
    /// The position as an index into the program.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The instruction `count` further on.
    #[doc(hidden)]
    #[inline]
    pub fn plus(self, count: u32) -> Self {
        Self(self.0 + count)
    }

    /// Where a MIPS instruction lies in instruction memory.
    #[doc(hidden)]
    #[inline]
    pub fn address(self) -> Address {
        Address(4 * self.0)
    }
}

/// A register of either instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Register {
    /// MIPS R0 to R31.
    Integer(u8),
    /// MIPS F0 to F31.
    Float(u8),
    /// VMIPS SR0 to SR7.
    Scalar(u8),
    /// VMIPS VR0 to VR7.
    Vector(u8),
    /// The VMIPS vector length.
    Length,
    /// The VMIPS vector mask.
    Mask,
}

impl Register {
    /// How many different slots there are.
    #[doc(hidden)]
    pub const SLOTS: usize = 64;

    /// A number that no other register of the same instruction set has: its place on a scoreboard.
    #[doc(hidden)]
    #[inline]
    pub fn slot(self) -> usize {
        let slot = match self {
            Self::Integer(number) | Self::Scalar(number) => number,
            Self::Float(number) | Self::Vector(number) => number | 32,
            Self::Length => 8,
            Self::Mask => 9,
        };
        usize::from(slot) % Self::SLOTS
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "R{number}"),
            Self::Float(number) => write!(f, "F{number}"),
            Self::Scalar(number) => write!(f, "SR{number}"),
            Self::Vector(number) => write!(f, "VR{number}"),
            Self::Length => f.write_str("VL"),
            Self::Mask => f.write_str("VM"),
        }
    }
}
