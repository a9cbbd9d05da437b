//! Simulated time.

use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

const PICOSECONDS_IN_A_MICROSECOND: f64 = 1e6;

/// What a machine's [`Time`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    /// Cycles of its clock, from 1.
    Cycle,
    /// Picoseconds since the start. Views show them as nanoseconds.
    Picosecond,
}

impl TimeUnit {
    /// The usual measure of speed for `instructions` that took `time`: cycles per instruction where there are cycles,
    /// and otherwise millions of instructions a second. It is 0 where it would divide by nothing.
    pub fn rate(self, instructions: u64, time: u64) -> f64 {
        let ratio = |part: u64, whole: u64| if whole == 0 { 0.0 } else { part as f64 / whole as f64 };
        match self {
            Self::Cycle => ratio(time, instructions),
            Self::Picosecond => PICOSECONDS_IN_A_MICROSECOND * ratio(instructions, time),
        }
    }
}

/// A cycle, counted from 1; or on a machine without a clock, picoseconds since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Time(pub u64);

impl Time {
    /// Later than anything that happens.
    pub(crate) const NEVER: Self = Self(u64::MAX);

    /// The cycle before this one.
    #[inline]
    pub(crate) fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// The `duration` that begins at this time.
    #[inline]
    pub(crate) fn lasting(self, duration: u64) -> Span {
        self.until(self + duration)
    }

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

    /// The time that both cover. Its length is 0 if there is none.
    #[inline]
    pub fn overlap(self, other: Self) -> Self {
        Self { start: self.start.max(other.start), end: self.end.min(other.end) }
    }

    /// The last cycle that it covers.
    #[inline]
    pub(crate) fn last(self) -> Time {
        self.end.previous()
    }
}

/// A move from one time to another, which may be earlier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift(u64);

impl Shift {
    #[inline]
    pub(crate) fn new(from: Time, to: Time) -> Self {
        Self(to.0.wrapping_sub(from.0))
    }

    #[inline]
    pub(crate) fn of(self, time: Time) -> Time {
        Time(time.0.wrapping_add(self.0))
    }

    #[inline]
    pub(crate) fn of_span(self, span: Span) -> Span {
        self.of(span.start).until(self.of(span.end))
    }
}
