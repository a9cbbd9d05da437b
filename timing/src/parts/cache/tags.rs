//! Which blocks a set-associative cache holds, and which a miss evicts.

use tandem_shared::Address;

use crate::declaration::CacheShape;
use crate::event::CacheLine;
use crate::settings::Choice;

/// No address has this block number, since a block has at least four bytes.
const EMPTY: u32 = u32::MAX;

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

#[derive(Clone, Copy, Debug)]
struct Line {
    block: u32,
    dirty: bool,
    /// When it was last used, or for FIFO when it was filled.
    stamp: u64,
}

/// What an access found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    /// The line that now holds the address, if one does.
    pub(crate) line: Option<usize>,
    pub(crate) hit: bool,
    pub(crate) evicted_dirty: bool,
}

/// A dimension of a cache. It is nearly always a power of two, which the host divides by far more quickly.
#[derive(Clone, Copy, Debug)]
struct Divisor(u32);

impl Divisor {
    #[inline(always)]
    fn quotient(self, number: u32) -> u32 {
        if self.0.is_power_of_two() { number >> self.0.trailing_zeros() } else { number / self.0 }
    }

    #[inline(always)]
    fn remainder(self, number: u32) -> u32 {
        if self.0.is_power_of_two() { number & (self.0 - 1) } else { number % self.0 }
    }
}

/// The tags of a cache. It holds no data, since timing needs none.
#[derive(Clone, Debug)]
pub(super) struct Tags {
    /// The ways of each set in turn.
    lines: Vec<Line>,
    ways: usize,
    sets: Divisor,
    block_bytes: Divisor,
    replacement: Replacement,
    /// The state of the generator for random replacement.
    random: u64,
    /// Counts accesses, to stamp lines with.
    clock: u64,
}

impl Tags {
    /// An empty cache. `seed` is where random replacement starts.
    pub(super) fn new(shape: CacheShape, replacement: Replacement, seed: u64) -> Self {
        Self {
            lines: vec![Line { block: EMPTY, dirty: false, stamp: 0 }; (shape.sets * shape.ways) as usize],
            ways: shape.ways as usize,
            sets: Divisor(shape.sets as u32),
            block_bytes: Divisor(shape.block_bytes() as u32),
            replacement,
            random: seed,
            clock: 0,
        }
    }

    /// How many lines it has.
    pub(super) fn size(&self) -> usize {
        self.lines.len()
    }

    /// The number of the block of memory that `address` is in.
    #[inline(always)]
    pub(super) fn block(&self, address: Address) -> u32 {
        self.block_bytes.quotient(address.0)
    }

    /// The first line of the set that `block` belongs in.
    #[inline(always)]
    fn set_start(&self, block: u32) -> usize {
        self.sets.remainder(block) as usize * self.ways
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline(always)]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        let block = self.block(address);
        let first = self.set_start(block);
        if self.ways == 1 && effect == Effect::KeepsClean {
            // A set of one line has no order to keep.
            return if self.lines[first].block == block { Some(first) } else { None };
        }
        let set = &mut self.lines[first..first + self.ways];
        let way = match set {
            // Which way hits is hard for the host to guess, so the usual two are searched without a branch.
            [_, second] => usize::from(second.block == block),
            // Ways fill in order, so an empty one ends the search.
            _ => set.iter().position(|line| line.block == block || line.block == EMPTY)?,
        };
        let line = &mut set[way];
        if line.block != block {
            return None;
        }
        self.clock += 1;
        line.dirty |= effect == Effect::Dirties;
        if self.replacement == Replacement::Lru {
            line.stamp = self.clock;
        }
        Some(first + way)
    }

    /// Puts the block of `address`, which no line holds, into one.
    #[inline(always)]
    pub(super) fn fill(&mut self, address: Address, effect: Effect) -> Found {
        let block = self.block(address);
        let first = self.set_start(block);
        let line = first + self.victim(first);
        self.clock += 1;
        let evicted_dirty = self.lines[line].dirty;
        self.lines[line] = Line { block, dirty: effect == Effect::Dirties, stamp: self.clock };
        Found { line: Some(line), hit: false, evicted_dirty }
    }

    /// The way that a miss fills in the set that begins at line `first`: an empty one, if there is one.
    #[inline]
    fn victim(&mut self, first: usize) -> usize {
        let set = &self.lines[first..first + self.ways];
        let is_full = set.last().is_some_and(|line| line.block != EMPTY);
        match set {
            [_] => 0,
            _ if is_full && self.replacement == Replacement::Random => {
                (split_mix(&mut self.random) % set.len() as u64) as usize
            }
            // An empty line has the oldest stamp of all.
            [first, second] => usize::from(second.stamp < first.stamp),
            _ if is_full => (0..set.len()).min_by_key(|&way| set[way].stamp).unwrap_or(0),
            _ => set.partition_point(|line| line.block != EMPTY),
        }
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        let line = self.lines.get(index).filter(|line| line.block != EMPTY)?;
        Some(CacheLine { index: index as u32, block: Address(line.block * self.block_bytes.0), dirty: line.dirty })
    }
}

/// SplitMix64. A seed must give the same run in every release, which no crate's generator promises.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of these one-word blocks hit in a single set.
    fn hits(ways: u64, replacement: Replacement, seed: u64, blocks: &[u32]) -> Vec<bool> {
        let mut tags = Tags::new(CacheShape { sets: 1, ways, block_words: 1 }, replacement, seed);
        let mut access =
            |address| tags.touch(address, Effect::KeepsClean).is_some() || tags.fill(address, Effect::KeepsClean).hit;
        blocks.iter().map(|block| access(Address(4 * block))).collect()
    }

    #[test]
    fn a_hit_saves_a_block_under_lru_but_not_under_fifo() {
        assert!(hits(2, Replacement::Lru, 0, &[1, 2, 1, 3, 1])[4]);
        assert!(!hits(2, Replacement::Fifo, 0, &[1, 2, 1, 3, 1])[4]);
    }

    #[test]
    fn fifo_shows_beladys_anomaly() {
        // The sequence and both counts are those of Belady, Nelson and Shedler (1969).
        let blocks = [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5];
        let misses = |ways| hits(ways, Replacement::Fifo, 0, &blocks).iter().filter(|&&hit| !hit).count();
        assert_eq!((misses(3), misses(4)), (9, 10));
    }

    #[test]
    fn random_replacement_fills_empty_ways_first_and_then_follows_its_seed() {
        let blocks: Vec<u32> = (0..4).chain(0..4).chain((0..200).map(|n| n % 5)).collect();
        let run = |seed| hits(4, Replacement::Random, seed, &blocks);
        assert_eq!(run(1)[4..8], [true; 4]);
        assert_eq!(run(1), run(1));
        assert_ne!(run(1), run(2));
    }
}
