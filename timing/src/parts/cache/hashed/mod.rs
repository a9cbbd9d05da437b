//! The tags of a cache of any shape and with any replacement. An access takes no longer for many ways than for few.

mod lines;
pub(super) mod replacement;

use tandem_shared::Address;

use self::lines::Lines;
use self::replacement::Victims;
use super::access::{Effect, Found, Replacement};
use crate::declaration::CacheShape;
use crate::event::CacheLine;
use crate::parts::divisor::Divisor;

#[derive(Clone, Debug)]
pub(super) struct HashedTags {
    lines: Lines,
    victims: Victims,
    ways: usize,
    sets: Divisor,
    block_bytes: Divisor,
    /// How many accesses there have been.
    uses: u64,
}

impl HashedTags {
    /// An empty cache. `seed` is where random replacement starts.
    pub(super) fn new(shape: CacheShape, replacement: Replacement, seed: u64) -> Self {
        let (sets, ways) = (shape.sets as usize, shape.ways as usize);
        Self {
            lines: Lines::new(sets * ways),
            victims: Victims::new(replacement, sets, ways, seed),
            ways,
            sets: Divisor::new(shape.sets as u32),
            block_bytes: Divisor::new(shape.block_bytes() as u32),
            uses: 0,
        }
    }

    /// The number of the block of memory that `address` is in.
    #[inline(always)]
    fn block(&self, address: Address) -> u32 {
        self.block_bytes.quotient(address.0)
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline(always)]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        let line = self.lines.find(self.block(address))?;
        self.note_use(line, effect);
        Some(line)
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(super) fn access(&mut self, address: Address, effect: Effect) -> Found {
        match self.touch(address, effect) {
            Some(line) => Found::hit(Some(line)),
            None => self.fill(address, effect),
        }
    }

    /// Puts the block of `address`, which no line holds, into one.
    fn fill(&mut self, address: Address, effect: Effect) -> Found {
        let block = self.block(address);
        let set = self.sets.remainder(block) as usize;
        let first = set * self.ways;
        let line = first + self.victims.choose(set, &self.lines.all[first..first + self.ways]);
        let evicted_dirty = std::mem::take(&mut self.lines.all[line].dirty);
        self.lines.replace(line, block);
        self.note_use(line, effect);
        Found { line: Some(line), hit: false, evicted_dirty }
    }

    #[inline(always)]
    fn note_use(&mut self, line: usize, effect: Effect) {
        self.uses += 1;
        let line = &mut self.lines.all[line];
        line.last_use = self.uses;
        line.dirty |= effect == Effect::Dirties;
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        let line = self.lines.all.get(index)?;
        Some(CacheLine {
            index: index as u32,
            block: Address(line.block()? * self.block_bytes.value),
            dirty: line.dirty,
        })
    }
}
