//! Which blocks a set-associative cache holds. It holds no data, since timing needs none.

use tandem_shared::Address;

use super::access::{Effect, Found, Replacement};
use super::hashed::HashedTags;
use super::ranked::RankedTags;
use crate::declaration::CacheShape;
use crate::event::CacheLine;

#[derive(Clone, Debug)]
pub(super) enum Tags {
    /// Every access hits, and no line is filled.
    Perfect,
    Ranked(RankedTags),
    Hashed(HashedTags),
}

impl Tags {
    /// An empty cache. `seed` is where random replacement starts.
    pub(super) fn new(shape: CacheShape, replacement: Replacement, seed: u64) -> Self {
        match RankedTags::new(shape, replacement) {
            Some(tags) => Self::Ranked(tags),
            None => Self::Hashed(HashedTags::new(shape, replacement, seed)),
        }
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(super) fn access(&mut self, address: Address, effect: Effect) -> Found {
        match self {
            Self::Perfect => Found::hit(None),
            Self::Ranked(tags) => tags.access(address, effect),
            Self::Hashed(tags) => tags.access(address, effect),
        }
    }

    /// The same, but a miss fills no line.
    #[inline]
    pub(super) fn touch(&mut self, address: Address) -> Found {
        let line = match self {
            Self::Perfect => return Found::hit(None),
            Self::Ranked(tags) => tags.touch(address, Effect::KeepsClean),
            Self::Hashed(tags) => tags.touch(address, Effect::KeepsClean),
        };
        Found { line, hit: line.is_some(), evicted_dirty: false }
    }

    /// What line `index` holds.
    pub(super) fn line(&self, index: usize) -> Option<CacheLine> {
        match self {
            Self::Perfect => None,
            Self::Ranked(tags) => tags.line(index),
            Self::Hashed(tags) => tags.line(index),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use tandem_testing::random::seeded;

    use super::super::hashed::replacement::split_mix;
    use super::*;

    /// Which of these one-word blocks hit in a single set.
    fn hits(ways: u64, replacement: Replacement, seed: u64, blocks: &[u32]) -> Vec<bool> {
        let mut tags = Tags::new(CacheShape { sets: 1, ways, block_words: 1 }, replacement, seed);
        blocks.iter().map(|block| tags.access(Address(4 * block), Effect::KeepsClean).hit).collect()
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
        fn both_kinds_of_tags_find_the_lines_that_a_search_of_every_way_does(
            sets in 1..4_usize,
            ways in 1..20_usize,
            replacement in prop::sample::select(vec![Replacement::Lru, Replacement::Fifo, Replacement::Random]),
            pool in prop::collection::vec(0..1_u32 << 30, 1..120),
            choices in prop::collection::vec(any::<prop::sample::Index>(), 1500),
        ) {
            let blocks: Vec<u32> = choices.iter().map(|choice| *choice.get(&pool)).collect();
            let shape = CacheShape { sets: sets as u64, ways: ways as u64, block_words: 1 };
            let mut tags = Tags::new(shape, replacement, 7);
            let found = blocks.iter().map(|block| tags.access(Address(4 * block), Effect::KeepsClean));
            let found: Vec<_> = found.map(|found| (found.line.unwrap(), found.hit)).collect();
            prop_assert_eq!(found, plain(sets, ways, replacement, &blocks));
        }
    }
}
