//! The floating-point control and status register, FCSR.
//!
//! ```text
//!  31     25  24   23    22 18 17   12 11      7 6     2 1        0
//! | flag7..1 | FS | flag0 |    | cause | enables | flags | rounding |
//! ```
//!
//! The eight flags that compares set are registers of their own here. The other three fields each have a bit for each
//! of the [`Exceptions`]: `cause` has those of the latest operation, `flags` all so far, and `enables` those that trap.

use std::fmt;
use std::ops::BitOrAssign;

use rustc_apfloat::Round;

/// Some of IEEE 754's five exceptions. It displays as the gravest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Exceptions(u32);

impl Exceptions {
    pub(super) const NONE: Self = Self(0);
    pub(super) const INEXACT: Self = Self(1);
    pub(super) const UNDERFLOW: Self = Self(2);
    pub(super) const OVERFLOW: Self = Self(4);
    pub(super) const DIVISION_BY_ZERO: Self = Self(8);
    pub(super) const INVALID: Self = Self(16);
    /// A sixth, which only `cause` has, and which always traps.
    const UNIMPLEMENTED: Self = Self(32);
}

impl BitOrAssign for Exceptions {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Display for Exceptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["inexact", "underflow", "overflow", "division by zero", "invalid", "unimplemented"];
        f.write_str(names[self.0.max(1).ilog2() as usize])
    }
}

const ROUNDING: u32 = 0b11;
const FLAGS_AT: u32 = 2;
const ENABLES_AT: u32 = 7;
const CAUSE_AT: u32 = 12;
const CAUSE: u32 = 0b11_1111 << CAUSE_AT;
/// FS: a result that is too small to be normal becomes zero.
const FLUSH_TO_ZERO: u32 = 1 << 24;
const WRITABLE: u32 = FLUSH_TO_ZERO | ((1 << 18) - 1);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Control(u32);

impl Control {
    pub(crate) fn of_bits(bits: u32) -> Self {
        Self(bits & WRITABLE)
    }

    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    pub(crate) fn rounding(self) -> Round {
        match self.0 & ROUNDING {
            0 => Round::NearestTiesToEven,
            1 => Round::TowardZero,
            2 => Round::TowardPositive,
            _ => Round::TowardNegative,
        }
    }

    pub(super) fn flushes_to_zero(self) -> bool {
        self.0 & FLUSH_TO_ZERO != 0
    }

    /// Whether it asks for arithmetic as the host does it.
    #[inline(always)]
    pub(super) fn is_usual(self) -> bool {
        self.0 & (ROUNDING | FLUSH_TO_ZERO) == 0
    }

    /// Notes what an instruction has `raised`. It is an error if any of that traps.
    #[inline(always)]
    pub(super) fn note(&mut self, raised: Exceptions) -> Result<(), Exceptions> {
        self.0 = self.0 & !CAUSE | raised.0 << CAUSE_AT;
        self.check()?;
        self.0 |= raised.0 << FLAGS_AT;
        Ok(())
    }

    /// It is an error if `cause` has an exception that is enabled.
    #[inline(always)]
    pub(crate) fn check(self) -> Result<(), Exceptions> {
        let enabled = self.0 >> ENABLES_AT & 0b1_1111 | Exceptions::UNIMPLEMENTED.0;
        match self.0 >> CAUSE_AT & enabled {
            0 => Ok(()),
            trapping => Err(Exceptions(trapping)),
        }
    }
}
