//! What an access to a cache does, and what it finds.

use tandem_shared::instruction::Direction;

use crate::settings::Choice;

/// No address has this block number, since a block has at least four bytes.
pub(super) const EMPTY: u32 = u32::MAX;

/// Which line of a full set a miss evicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Replacement {
    /// The least recently used.
    Lru,
    /// The first to have been filled.
    Fifo,
    Random,
}

impl Choice for Replacement {
    const WORDS: &'static [(&'static str, Self)] =
        &[("lru", Self::Lru), ("fifo", Self::Fifo), ("random", Self::Random)];
}

/// What an access does to the line that it finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// A load, a fetch, or a store that also goes to memory.
    KeepsClean,
    /// A store that only the cache has.
    Dirties,
}

impl Effect {
    /// That of a load or store that is not written through.
    #[inline(always)]
    pub(crate) fn of(direction: Direction) -> Self {
        if direction == Direction::Store { Self::Dirties } else { Self::KeepsClean }
    }
}

/// What an access found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    /// The line that now holds the address, if one does.
    pub(crate) line: Option<usize>,
    pub(crate) hit: bool,
    pub(crate) evicted_dirty: bool,
}

impl Found {
    /// A hit in `line`. A perfect cache has none.
    #[inline(always)]
    pub(crate) fn hit(line: Option<usize>) -> Self {
        Self { line, hit: true, evicted_dirty: false }
    }
}
