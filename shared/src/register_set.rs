//! Registers as a scoreboard has them: a number for each, and a bit for each in a set.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

/// A register's place in its [`Architecture`](crate::Architecture)'s list, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegisterId(u8);

impl RegisterId {
    /// The most registers that an architecture may have.
    pub const COUNT: usize = 128;

    /// The register at `index`, unless that is [`RegisterId::COUNT`] or more.
    pub fn new(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index as u8))
    }

    /// Its place, for indexing an array of [`RegisterId::COUNT`] entries.
    #[inline]
    pub fn index(self) -> usize {
        // The remainder changes nothing, but lets the compiler drop the array's bounds check.
        usize::from(self.0) % Self::COUNT
    }
}

/// A set of registers. `a | b` is the union, `a & b` the intersection, and `a - b` those of `a` that are not in `b`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct RegisterSet {
    /// A bit for each of the first 64 registers, and for each of the rest.
    low: u64,
    high: u64,
}

impl RegisterSet {
    /// No register.
    pub const EMPTY: Self = Self { low: 0, high: 0 };

    /// The set that has only `register`.
    #[inline]
    pub fn of(register: RegisterId) -> Self {
        let bits = 1_u128 << register.index();
        Self { low: bits as u64, high: (bits >> 64) as u64 }
    }

    /// Whether it has no register.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.low | self.high == 0
    }

    /// Whether it has `register`.
    #[inline]
    pub fn contains(self, register: RegisterId) -> bool {
        self.overlaps(Self::of(register))
    }

    /// Whether some register is in both sets.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// The lowest of its registers.
    #[inline]
    pub fn first(self) -> Option<RegisterId> {
        self.iter().next()
    }

    /// Its registers, rising.
    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = RegisterId> {
        std::iter::from_fn(move || {
            if self.low != 0 {
                Some(RegisterId(take_lowest(&mut self.low)))
            } else if self.high != 0 {
                Some(RegisterId(64 + take_lowest(&mut self.high)))
            } else {
                None
            }
        })
    }
}

/// Clears the lowest one in `bits`, and gives its position.
#[inline]
fn take_lowest(bits: &mut u64) -> u8 {
    let position = bits.trailing_zeros() as u8;
    *bits &= *bits - 1;
    position
}

impl BitOr for RegisterSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self { low: self.low | other.low, high: self.high | other.high }
    }
}

impl BitAnd for RegisterSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self { low: self.low & other.low, high: self.high & other.high }
    }
}

impl Sub for RegisterSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { low: self.low & !other.low, high: self.high & !other.high }
    }
}

impl BitOrAssign for RegisterSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl SubAssign for RegisterSet {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl FromIterator<RegisterId> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = RegisterId>>(registers: I) -> Self {
        registers.into_iter().fold(Self::EMPTY, |set, register| set | Self::of(register))
    }
}

impl fmt::Debug for RegisterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(RegisterId::index)).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(indices: &[usize]) -> RegisterSet {
        indices.iter().map(|&index| RegisterId::new(index).unwrap()).collect()
    }

    #[test]
    fn a_set_reaches_past_64_registers_and_gives_them_rising() {
        let indices: Vec<_> = set(&[127, 0, 64, 63]).iter().map(RegisterId::index).collect();
        assert_eq!(indices, [0, 63, 64, 127]);
        assert_eq!(RegisterId::new(128), None);
    }

    #[test]
    fn union_intersection_and_difference_work_in_both_halves() {
        let (a, b) = (set(&[1, 2, 70, 71]), set(&[2, 3, 71, 72]));
        assert_eq!(a | b, set(&[1, 2, 3, 70, 71, 72]));
        assert_eq!(a & b, set(&[2, 71]));
        assert_eq!(a - b, set(&[1, 70]));
        assert!(a.overlaps(set(&[70])) && !a.overlaps(set(&[6])));
    }
}
