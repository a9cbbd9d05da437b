//! Addresses, positions in a program, and registers.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An address in memory: of a byte, or on VMIPS of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl Address {
    /// The address `count` further on. The address space wraps round.
    #[inline]
    pub fn plus(self, count: u32) -> Self {
        Self(self.0.wrapping_add(count))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

/// An instruction's position in its program, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Pc(pub u32);

impl Pc {
    /// The position as an index into the program.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The instruction `count` further on.
    #[inline]
    pub fn plus(self, count: u32) -> Self {
        Self(self.0 + count)
    }
}

/// A register, by its kind and its number among those of that kind.
///
/// It displays as the courses write it. [`Architecture::register_name`](crate::Architecture::register_name) gives
/// the name that its own instruction set has for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Register {
    /// An integer register, such as MIPS R0 to R31.
    Integer(u8),
    /// A floating-point register, such as MIPS F0 to F31.
    Float(u8),
    /// VMIPS SR0 to SR7.
    Scalar(u8),
    /// VMIPS VR0 to VR7.
    Vector(u8),
    /// The VMIPS vector length.
    Length,
    /// The VMIPS vector mask.
    Mask,
    /// Any other that holds a number, such as HI and LO.
    Special(u8),
    /// A flag that a comparison sets and a branch tests.
    Flag(u8),
}

impl Register {
    /// Its number among those of its kind.
    #[inline]
    pub fn number(self) -> u8 {
        match self {
            Self::Integer(number) | Self::Float(number) | Self::Special(number) | Self::Flag(number) => number,
            Self::Scalar(number) | Self::Vector(number) => number,
            Self::Length | Self::Mask => 0,
        }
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
            Self::Special(number) => write!(f, "SPECIAL{number}"),
            Self::Flag(number) => write!(f, "FLAG{number}"),
        }
    }
}
