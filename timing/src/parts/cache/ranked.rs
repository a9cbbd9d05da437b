//! The tags of the usual cache, which has few ways and evicts the least recently used.
//!
//! Each set is kept in the order of use. So most accesses look only at its first entry, and a miss drops its last.

use tandem_shared::Address;

use super::access::{EMPTY, Effect, Found, Replacement};
use crate::declaration::CacheShape;
use crate::event::CacheLine;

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

#[derive(Clone, Debug)]
pub(super) struct RankedTags {
    /// Each set in turn, from its most recently used.
    entries: Vec<Entry>,
    pub(super) ways: Ways,
    block_bits: u32,
}

/// How many a set has. The code is compiled for each, which unrolls its loop.
#[derive(Clone, Copy, Debug)]
pub(super) enum Ways {
    One = 1,
    Two = 2,
    Four = 4,
    Eight = 8,
}

/// The tags, borrowed in a form that the host can keep in its registers.
pub(super) struct Ranks<'a, const WAYS: usize> {
    sets: &'a mut [[Entry; WAYS]],
    block_bits: u32,
}

impl RankedTags {
    /// An empty cache, if it is of the usual kind.
    pub(super) fn new(shape: CacheShape, replacement: Replacement) -> Option<Self> {
        let ways = [Ways::One, Ways::Two, Ways::Four, Ways::Eight].into_iter().find(|&it| it as u64 == shape.ways)?;
        let is_by_use = replacement == Replacement::Lru || (replacement == Replacement::Fifo && shape.ways == 1);
        if !is_by_use || !shape.sets.is_power_of_two() || !shape.block_words.is_power_of_two() {
            return None;
        }
        // The first way of a set is the first to be filled, so it begins as the least recently used.
        let lines = (0..shape.sets).flat_map(|set| (set * shape.ways..(set + 1) * shape.ways).rev());
        let entries = lines.map(|line| Entry::clean(EMPTY, line as usize)).collect();
        Some(Self { entries, ways, block_bits: shape.block_bytes().ilog2() })
    }

    /// `WAYS` must be its own.
    #[inline(always)]
    pub(super) fn ranks<const WAYS: usize>(&mut self) -> Ranks<'_, WAYS> {
        Ranks { sets: self.entries.as_chunks_mut().0, block_bits: self.block_bits }
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(super) fn access(&mut self, address: Address, effect: Effect) -> Found {
        match self.ways {
            Ways::One => self.ranks::<1>().access(address, effect),
            Ways::Two => self.ranks::<2>().access(address, effect),
            Ways::Four => self.ranks::<4>().access(address, effect),
            Ways::Eight => self.ranks::<8>().access(address, effect),
        }
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        let block = address.0 >> self.block_bits;
        let ways = self.ways as usize;
        // The number of entries is a power of two too, so this is the first entry of the block's set.
        let first = (block as usize).wrapping_mul(ways) & (self.entries.len() - 1);
        self.entries[first..first + ways].iter().find(|entry| entry.block() == block)?;
        self.access(address, effect).line
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        let set = self.entries.chunks(self.ways as usize).nth(index / self.ways as usize)?;
        let entry = set.iter().find(|entry| entry.line() == index && entry.block() != EMPTY)?;
        let block = Address(entry.block() << self.block_bits);
        Some(CacheLine { index: index as u32, block, dirty: entry.is_dirty() })
    }
}

impl<const WAYS: usize> Ranks<'_, WAYS> {
    #[inline(always)]
    fn set_of(&mut self, block: u32) -> &mut [Entry; WAYS] {
        &mut self.sets[block as usize & (self.sets.len() - 1)]
    }

    /// Whether the access would change nothing: it is to the most recently used line of its set, and does not newly dirty that.
    #[inline(always)]
    pub(super) fn repeats(&mut self, address: Address, effect: Effect) -> bool {
        let block = address.0 >> self.block_bits;
        let first = self.set_of(block)[0];
        (first.block() == block) & (first.is_dirty() | (effect == Effect::KeepsClean))
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(super) fn access(&mut self, address: Address, effect: Effect) -> Found {
        let block = address.0 >> self.block_bits;
        let set = self.set_of(block);
        // Each entry moves down a place, until the one that is wanted, or the last, has been pushed out of its own.
        // The first only takes its own place again, which lets one loop test them all.
        let mut moved = set[0];
        for place in 0..WAYS {
            moved = std::mem::replace(&mut set[place], moved);
            if moved.block() == block {
                set[0] = moved.after(effect);
                return Found::hit(Some(moved.line()));
            }
        }
        set[0] = Entry::clean(block, moved.line()).after(effect);
        Found { line: Some(moved.line()), hit: false, evicted_dirty: moved.is_dirty() }
    }
}
