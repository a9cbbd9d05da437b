//! Which line of its set a miss takes.

use std::cmp::Reverse;

use super::lines::Lines;
use crate::parts::cache::access::Replacement;

/// A set of more ways than this is not searched at each miss for its least recently used.
const FEW_WAYS: usize = 8;

/// A way, and when it had last been used as its set was put in order.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    way: usize,
    last_use: u64,
}

/// Chooses the victims of one cache.
#[derive(Clone, Debug)]
pub(super) struct Victims {
    replacement: Replacement,
    ways: usize,
    /// For each set, the way after the one that has been filled last in turn.
    turns: Vec<u32>,
    /// For each set of many ways, those that may still be the least recently used. The likeliest is last.
    candidates: Vec<Vec<Candidate>>,
    /// The state of the generator for random replacement.
    random: u64,
}

impl Victims {
    /// For an empty cache. `seed` is where random replacement starts.
    pub(super) fn new(replacement: Replacement, sets: usize, ways: usize, seed: u64) -> Self {
        let candidates = vec![Vec::new(); if ways > FEW_WAYS { sets } else { 0 }];
        Self { replacement, ways, turns: vec![0; sets], candidates, random: seed }
    }

    /// The number of the line that a miss fills in `set`: an empty one, if there is one.
    #[inline(always)]
    pub(super) fn choose(&mut self, set: usize, lines: &Lines) -> usize {
        let (first, ways) = (set * self.ways, self.ways);
        let last_use = |way: usize| lines.get(first + way).map_or(0, |line| line.last_use);
        let is_full = lines.get(first + ways - 1).is_some();
        let way = match self.replacement {
            _ if ways == 1 => 0,
            Replacement::Lru if is_full && ways <= FEW_WAYS => least_recently_used(ways, last_use),
            Replacement::Lru if is_full => least_recently_used_of_many(ways, last_use, &mut self.candidates[set]),
            Replacement::Random if is_full => (split_mix(&mut self.random) % ways as u64) as usize,
            // Empty ways fill in turn, and under FIFO they are then evicted in turn.
            Replacement::Lru | Replacement::Random | Replacement::Fifo => {
                let way = self.turns[set] as usize;
                self.turns[set] = if way + 1 == ways { 0 } else { way as u32 + 1 };
                way
            }
        };
        first + way
    }
}

#[inline(always)]
fn least_recently_used(ways: usize, last_use: impl Fn(usize) -> u64) -> usize {
    // With its way in the low bits of its last use, the host finds the least without a branch to guess.
    let uses = (0..ways).map(|way| last_use(way) * FEW_WAYS as u64 + way as u64);
    uses.min().unwrap_or(0) as usize % FEW_WAYS
}

/// One sorting serves for many misses: a way that has been used since is newer than all that have not.
#[inline(always)]
fn least_recently_used_of_many(ways: usize, last_use: impl Fn(usize) -> u64, candidates: &mut Vec<Candidate>) -> usize {
    loop {
        match candidates.pop() {
            Some(candidate) if last_use(candidate.way) == candidate.last_use => return candidate.way,
            Some(_) => {}
            None => {
                candidates.extend((0..ways).map(|way| Candidate { way, last_use: last_use(way) }));
                candidates.sort_unstable_by_key(|candidate| Reverse(candidate.last_use));
            }
        }
    }
}

/// SplitMix64. A seed must give the same run in every release, which no crate's generator promises.
pub(in crate::parts::cache) fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}
