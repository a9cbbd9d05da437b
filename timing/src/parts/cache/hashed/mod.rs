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
    sets: Divisor,
    block_bytes: Divisor,
    /// It goes up with each access.
    uses: u64,
}

impl HashedTags {
    /// An empty cache. `seed` is where random replacement starts.
    pub(super) fn new(shape: CacheShape, replacement: Replacement, seed: u64) -> Self {
        let (sets, ways) = (shape.sets as usize, shape.ways as usize);
        Self {
            lines: Lines::new(sets * ways),
            victims: Victims::new(replacement, sets, ways, seed),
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

    /// Makes the access and says so, if its line is in the first place that a search tries.
    #[inline(always)]
    pub(super) fn hits_at_once(&mut self, address: Address, effect: Effect) -> bool {
        self.uses += 1;
        let Some(line) = self.lines.find_at_home(self.block(address)) else { return false };
        line.note_use(self.uses, effect);
        true
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline(always)]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        self.uses += 1;
        let line = self.lines.find(self.block(address))?;
        line.note_use(self.uses, effect);
        Some(line.number())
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
        let line = self.victims.choose(self.sets.remainder(block) as usize, &self.lines);
        let evicted_dirty = self.lines.evict(line).is_some_and(|evicted| evicted.is_dirty());
        self.lines.fill(line, block).note_use(self.uses, effect);
        Found { line: Some(line), hit: false, evicted_dirty }
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        let line = self.lines.get(index)?;
        let block = Address(line.block * self.block_bytes.value);
        Some(CacheLine { index: index as u32, block, dirty: line.is_dirty() })
    }
}
