//! Which blocks a set-associative cache holds.

use tandem_shared::Address;

use super::lines::Lines;
use super::replacement::{Replacement, Victims};
use crate::declaration::CacheShape;
use crate::event::CacheLine;

/// What an access does to the line that it finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// A load, a fetch, or a store that also goes to memory.
    KeepsClean,
    /// A store that only the cache has.
    Dirties,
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
    lines: Lines,
    victims: Victims,
    ways: usize,
    sets: Divisor,
    block_bytes: Divisor,
    /// How many accesses there have been.
    uses: u64,
}

impl Tags {
    /// An empty cache. `seed` is where random replacement starts.
    pub(super) fn new(shape: CacheShape, replacement: Replacement, seed: u64) -> Self {
        let (sets, ways) = (shape.sets as usize, shape.ways as usize);
        Self {
            lines: Lines::new(sets * ways),
            victims: Victims::new(replacement, sets, ways, seed),
            ways,
            sets: Divisor(shape.sets as u32),
            block_bytes: Divisor(shape.block_bytes() as u32),
            uses: 0,
        }
    }

    /// How many lines it has.
    pub(super) fn size(&self) -> usize {
        self.lines.all.len()
    }

    /// The number of the block of memory that `address` is in.
    #[inline(always)]
    pub(super) fn block(&self, address: Address) -> u32 {
        self.block_bytes.quotient(address.0)
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline(always)]
    pub(super) fn touch(&mut self, address: Address, effect: Effect) -> Option<usize> {
        let line = self.lines.find(self.block(address))?;
        self.note_use(line, effect);
        Some(line)
    }

    /// Puts the block of `address`, which no line holds, into one.
    #[inline(always)]
    pub(super) fn fill(&mut self, address: Address, effect: Effect) -> Found {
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
        Some(CacheLine { index: index as u32, block: Address(line.block()? * self.block_bytes.0), dirty: line.dirty })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use tandem_testing::random::seeded;

    use super::super::replacement::split_mix;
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

    /// The line of each access, and whether it hit, from a search of every way.
    fn plain(sets: usize, ways: usize, replacement: Replacement, blocks: &[u32]) -> Vec<(usize, bool)> {
        let (mut lines, mut random) = (vec![(None, 0); sets * ways], 7);
        let access = |(now, &block): (usize, &u32)| {
            let set = block as usize % sets * ways..(block as usize % sets + 1) * ways;
            let hit = set.clone().find(|&line| lines[line].0 == Some(block));
            let empty = set.clone().find(|&line| lines[line].0.is_none());
            let line = hit.or(empty).unwrap_or_else(|| match replacement {
                Replacement::Random => set.start + (split_mix(&mut random) % ways as u64) as usize,
                Replacement::Lru | Replacement::Fifo => set.min_by_key(|&line| lines[line].1).unwrap(),
            });
            if hit.is_none() || replacement == Replacement::Lru {
                lines[line] = (Some(block), now);
            }
            (line, hit.is_some())
        };
        blocks.iter().enumerate().map(access).collect()
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn chains_and_candidates_find_the_lines_that_a_search_of_every_way_does(
            sets in 1..4_usize,
            ways in 1..20_usize,
            replacement in prop::sample::select(vec![Replacement::Lru, Replacement::Fifo, Replacement::Random]),
            pool in prop::collection::vec(0..1_u32 << 30, 1..120),
            choices in prop::collection::vec(any::<prop::sample::Index>(), 1500),
        ) {
            let blocks: Vec<u32> = choices.iter().map(|choice| *choice.get(&pool)).collect();
            let shape = CacheShape { sets: sets as u64, ways: ways as u64, block_words: 1 };
            let mut tags = Tags::new(shape, replacement, 7);
            let mut access = |address| match tags.touch(address, Effect::KeepsClean) {
                Some(line) => (line, true),
                None => (tags.fill(address, Effect::KeepsClean).line.unwrap(), false),
            };
            let found: Vec<_> = blocks.iter().map(|block| access(Address(4 * block))).collect();
            prop_assert_eq!(found, plain(sets, ways, replacement, &blocks));
        }
    }
}
