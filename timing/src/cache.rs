//! A set-associative cache: which blocks it holds. Its machine decides what a hit or a miss costs.

use tandem_shared::{Address, Diagnostic};

use crate::Settings;
use crate::event::CacheLine;

const MOST_LINES: u64 = 1 << 20;
/// No address has this block number, since a block has at least four bytes.
const EMPTY: u32 = u32::MAX;

/// The dimensions of a cache. Sets and block words are powers of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Shape {
    pub sets: u64,
    pub ways: u64,
    pub block_words: u64,
}

impl Shape {
    /// The shape that the keys beginning with `cache` give, on a machine that has caches.
    pub fn of(settings: &Settings, cache: &str) -> Self {
        let get = |dimension: &str| settings.get(&format!("{cache}-{dimension}"));
        Self { sets: get("sets"), ways: get("ways"), block_words: get("block-words") }
    }

    pub(crate) fn check(settings: &Settings) -> Result<(), Diagnostic> {
        ["icache", "dcache"].into_iter().try_for_each(|cache| match Self::of(settings, cache) {
            Self { sets, ways, .. } if sets * ways > MOST_LINES => {
                let (sets, ways) = (format!("{cache}-sets"), format!("{cache}-ways"));
                Err(settings.error(&[&ways, &sets], format!("`{sets}` times `{ways}` is over the limit of 2^20 lines")))
            }
            _ => Ok(()),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Replacement {
    Lru,
    Fifo,
    Random { seed: u64 },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct CacheCounts {
    pub requests: u64,
    pub hits: u64,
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
    pub(crate) line: usize,
    pub(crate) hit: bool,
    pub(crate) evicted_dirty: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Tags {
    lines: Vec<Line>,
    ways: usize,
    set_mask: u32,
    block_bits: u32,
    replacement: Replacement,
    clock: u64,
}

impl Tags {
    pub(crate) fn new(shape: Shape, replacement: Replacement) -> Self {
        Self {
            lines: vec![Line { block: EMPTY, dirty: false, stamp: 0 }; (shape.sets * shape.ways) as usize],
            ways: shape.ways as usize,
            set_mask: shape.sets as u32 - 1,
            block_bits: (4 * shape.block_words).ilog2(),
            replacement,
            clock: 0,
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.lines.len()
    }

    /// The first address of the block after that of `address`.
    #[inline]
    pub(crate) fn next_block(&self, address: Address) -> Address {
        Address(((address.0 >> self.block_bits) + 1) << self.block_bits)
    }

    /// The line that holds `address`, now counted as used. Nothing is filled.
    #[inline(always)]
    pub(crate) fn touch(&mut self, address: Address, dirties: bool) -> Option<usize> {
        let block = address.0 >> self.block_bits;
        let first = (block & self.set_mask) as usize * self.ways;
        if self.ways == 1 && !dirties {
            return (self.lines[first].block == block).then_some(first);
        }
        let set = &mut self.lines[first..first + self.ways];
        let way = match set {
            // Which way hits is hard for the host to guess, so the usual two are searched without a branch.
            [_, second] => usize::from(second.block == block),
            // Ways fill in order, so an empty one ends the search.
            _ => set.iter().position(|line| line.block == block || line.block == EMPTY)?,
        };
        let line = Some(&mut set[way]).filter(|line| line.block == block)?;
        self.clock += 1;
        line.dirty |= dirties;
        if self.replacement == Replacement::Lru {
            line.stamp = self.clock;
        }
        Some(first + way)
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(crate) fn access(&mut self, address: Address, dirties: bool) -> Found {
        match self.touch(address, dirties) {
            Some(line) => Found { line, hit: true, evicted_dirty: false },
            None => self.fill(address.0 >> self.block_bits, dirties),
        }
    }

    #[inline]
    fn fill(&mut self, block: u32, dirty: bool) -> Found {
        let first = (block & self.set_mask) as usize * self.ways;
        let set = &mut self.lines[first..first + self.ways];
        let is_full = set.last().is_some_and(|line| line.block != EMPTY);
        let way = match (&mut self.replacement, &*set) {
            (_, [_]) => 0,
            (Replacement::Random { seed }, _) if is_full => (split_mix(seed) % set.len() as u64) as usize,
            (_, [first, second]) => usize::from(second.stamp < first.stamp),
            _ if is_full => (0..set.len()).min_by_key(|&way| set[way].stamp).unwrap_or(0),
            _ => set.partition_point(|line| line.block != EMPTY),
        };
        self.clock += 1;
        let evicted = std::mem::replace(&mut set[way], Line { block, dirty, stamp: self.clock });
        Found { line: first + way, hit: false, evicted_dirty: evicted.dirty }
    }

    /// What line `index` holds.
    pub(crate) fn line(&self, index: usize) -> Option<CacheLine> {
        let line = self.lines.get(index).filter(|line| line.block != EMPTY)?;
        Some(CacheLine { index: index as u32, block: Address(line.block << self.block_bits), dirty: line.dirty })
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
    fn hits(ways: u64, replacement: Replacement, blocks: &[u32]) -> Vec<bool> {
        let mut tags = Tags::new(Shape { sets: 1, ways, block_words: 1 }, replacement);
        blocks.iter().map(|block| tags.access(Address(4 * block), false).hit).collect()
    }

    #[test]
    fn a_hit_saves_a_block_under_lru_but_not_under_fifo() {
        assert!(hits(2, Replacement::Lru, &[1, 2, 1, 3, 1])[4]);
        assert!(!hits(2, Replacement::Fifo, &[1, 2, 1, 3, 1])[4]);
    }

    #[test]
    fn fifo_shows_beladys_anomaly() {
        let blocks = [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5];
        let misses = |ways| hits(ways, Replacement::Fifo, &blocks).iter().filter(|&&hit| !hit).count();
        assert_eq!((misses(3), misses(4)), (9, 10));
    }

    #[test]
    fn random_replacement_fills_empty_ways_first_and_then_follows_its_seed() {
        let blocks: Vec<u32> = (0..4).chain(0..4).chain((0..200).map(|n| n % 5)).collect();
        let run = |seed| hits(4, Replacement::Random { seed }, &blocks);
        assert_eq!(run(1)[4..8], [true; 4]);
        assert_eq!(run(1), run(1));
        assert_ne!(run(1), run(2));
    }
}
