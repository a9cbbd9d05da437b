//! The tags of the usual cache, which has few ways and evicts the least recently used.
//!
//! Each set is kept in the order of use. So most accesses look only at its first entry, and a miss drops its last.

use tandem_shared::Address;

use super::access::{EMPTY, Effect, Found, Replacement};
use crate::declaration::CacheShape;
use crate::event::CacheLine;

const MOST_WAYS: u64 = 8;

/// A line: its block in the low half, then a bit that says whether it is dirty, and then its number in the cache.
#[derive(Clone, Copy, Debug)]
struct Entry(u64);

impl Entry {
    const DIRTY: u64 = 1 << 32;

    #[inline(always)]
    fn clean(block: u32, line: usize) -> Self {
        Self((line as u64) << 33 | u64::from(block))
    }

    #[inline(always)]
    fn block(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn line(self) -> usize {
        (self.0 >> 33) as usize
    }

    #[inline(always)]
    fn is_dirty(self) -> bool {
        self.0 & Self::DIRTY != 0
    }

    #[inline(always)]
    fn after(self, effect: Effect) -> Self {
        Self(self.0 | (u64::from(effect == Effect::Dirties) * Self::DIRTY))
    }
}

#[derive(Clone, Copy, Debug)]
struct Geometry {
    block_bits: u32,
    set_mask: u32,
    ways: usize,
}

impl Geometry {
    /// The first entry of the set that `block` belongs in.
    #[inline(always)]
    fn set_start(self, block: u32) -> usize {
        (block & self.set_mask) as usize * self.ways
    }
}

#[derive(Clone, Debug)]
pub(super) struct RankedTags {
    /// Each set in turn, from its most recently used.
    entries: Vec<Entry>,
    geometry: Geometry,
}

/// The same, borrowed in a form that the host can keep in its registers.
pub(super) struct Ranks<'a> {
    entries: &'a mut [Entry],
    geometry: Geometry,
}

impl RankedTags {
    /// An empty cache, if it is of the usual kind.
    pub(super) fn new(shape: CacheShape, replacement: Replacement) -> Option<Self> {
        let is_by_use = replacement == Replacement::Lru || (replacement == Replacement::Fifo && shape.ways == 1);
        if !is_by_use || shape.ways > MOST_WAYS || !shape.sets.is_power_of_two() || !shape.block_words.is_power_of_two()
        {
            return None;
        }
        let (sets, ways) = (shape.sets as usize, shape.ways as usize);
        // The first way of a set is the first to be filled, so it begins as the least recently used.
        let lines = (0..sets).flat_map(|set| (set * ways..(set + 1) * ways).rev());
        let geometry = Geometry { block_bits: shape.block_bytes().ilog2(), set_mask: sets as u32 - 1, ways };
        Some(Self { entries: lines.map(|line| Entry::clean(EMPTY, line)).collect(), geometry })
    }

    #[inline(always)]
    pub(super) fn ranks(&mut self) -> Ranks<'_> {
        Ranks { entries: &mut self.entries, geometry: self.geometry }
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        let block = address.0 >> self.geometry.block_bits;
        let set = &self.entries[self.geometry.set_start(block)..][..self.geometry.ways];
        set.iter().find(|entry| entry.block() == block)?;
        self.ranks().access(address, effect).line
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        let set = self.entries.chunks(self.geometry.ways).nth(index / self.geometry.ways)?;
        let entry = set.iter().find(|entry| entry.line() == index && entry.block() != EMPTY)?;
        let block = Address(entry.block() << self.geometry.block_bits);
        Some(CacheLine { index: index as u32, block, dirty: entry.is_dirty() })
    }
}

impl Ranks<'_> {
    /// Whether the access would change nothing: it is to the most recently used line of its set, and does not newly dirty that.
    #[inline(always)]
    pub(super) fn repeats(&self, address: Address, effect: Effect) -> bool {
        let block = address.0 >> self.geometry.block_bits;
        let first = self.entries[self.geometry.set_start(block)];
        (first.block() == block) & (first.after(effect).0 == first.0)
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(super) fn access(&mut self, address: Address, effect: Effect) -> Found {
        let block = address.0 >> self.geometry.block_bits;
        let first = self.geometry.set_start(block);
        // Each entry moves down a place, until the one that is wanted, or the last, has been pushed out of its own.
        let mut moved = self.entries[first];
        let mut place = first + 1;
        while moved.block() != block {
            if place == first + self.geometry.ways {
                self.entries[first] = Entry::clean(block, moved.line()).after(effect);
                return Found { line: Some(moved.line()), hit: false, evicted_dirty: moved.is_dirty() };
            }
            moved = std::mem::replace(&mut self.entries[place], moved);
            place += 1;
        }
        self.entries[first] = moved.after(effect);
        Found::hit(Some(moved.line()))
    }
}
