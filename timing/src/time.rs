//! Simulated time.

use std::ops::{Add, Sub};

/// A cycle, counted from 1; on `aras`, picoseconds since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub u64);

impl Time {
    /// Later than anything that happens.
    pub(crate) const NEVER: Self = Self(u64::MAX);

    /// From this time up to `end`.
    #[inline]
    pub(crate) fn until(self, end: Self) -> Span {
        Span { start: self, end }
    }
}

impl Add<u64> for Time {
    type Output = Self;

    #[inline]
    fn add(self, duration: u64) -> Self {
        Self(self.0.saturating_add(duration))
    }
}

impl Sub for Time {
    type Output = u64;

    /// How much later this is than `earlier`; 0 if it is not.
    #[inline]
    fn sub(self, earlier: Self) -> u64 {
        self.0.saturating_sub(earlier.0)
    }
}

/// The time from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first cycle or picosecond.
    pub start: Time,
    /// The one after the last.
    pub end: Time,
}

impl Span {
    /// How many cycles or picoseconds it covers.
    #[inline]
    pub fn length(self) -> u64 {
        self.end - self.start
    }
}
