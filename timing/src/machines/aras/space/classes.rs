//! Sets of classes.

use crate::class::Class;

/// A set of classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Classes(u8);

impl Classes {
    pub(super) const ALL: Self = Self(u8::MAX);

    /// The classes that pass `test`.
    pub(super) fn that(mut test: impl FnMut(Class) -> bool) -> Self {
        Self(Class::ALL.into_iter().filter(|&class| test(class)).fold(0, |set, class| set | 1 << class as u8))
    }

    pub(super) fn only(class: Class) -> Self {
        Self(1 << class as u8)
    }

    pub(super) fn has(self, class: Class) -> bool {
        self.0 >> class as u8 & 1 == 1
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Class> {
        Class::ALL.into_iter().filter(move |&class| self.has(class))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
