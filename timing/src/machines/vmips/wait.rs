//! When something that is waited for comes, and who was in the way.

use crate::event::Instance;
use crate::time::Time;

/// An obstacle that went in the cycle `until`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) until: Time,
    pub(super) culprit: Instance,
    /// How many of the cycles just before `until` are owed to bank conflicts.
    pub(super) conflict: u64,
}

impl Wait {
    pub(super) const NONE: Self = Self { until: Time(0), culprit: Instance::NOBODY, conflict: 0 };

    #[inline]
    pub(super) fn later<'a>(&'a self, other: &'a Self) -> &'a Self {
        if other.until > self.until { other } else { self }
    }

    /// The first of the cycles that are owed to bank conflicts.
    #[inline]
    pub(super) fn conflict_start(&self) -> Time {
        Time(self.until.0.saturating_sub(self.conflict))
    }
}
