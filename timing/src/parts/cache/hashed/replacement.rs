//! Which line of its set a miss takes.

use std::cmp::Reverse;

use super::lines::Line;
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
        Self { replacement, turns: vec![0; sets], candidates, random: seed }
    }

    /// The way that a miss fills in `set`, which has these `lines`: an empty one, if there is one.
    #[inline(always)]
    pub(super) fn choose(&mut self, set: usize, lines: &[Line]) -> usize {
        let is_full = lines.last().is_some_and(|line| line.block().is_some());
        match self.replacement {
            _ if lines.len() == 1 => 0,
            Replacement::Lru if is_full && lines.len() <= FEW_WAYS => least_recently_used(lines),
            Replacement::Lru if is_full => least_recently_used_of_many(lines, &mut self.candidates[set]),
            Replacement::Random if is_full => (split_mix(&mut self.random) % lines.len() as u64) as usize,
            // Empty ways fill in turn, and under FIFO they are then evicted in turn.
            Replacement::Lru | Replacement::Random | Replacement::Fifo => {
                let way = self.turns[set] as usize;
                self.turns[set] = if way + 1 == lines.len() { 0 } else { way as u32 + 1 };
                way
            }
        }
    }
}

#[inline(always)]
fn least_recently_used(lines: &[Line]) -> usize {
    // With its way in the low bits of its last use, the host finds the least without a branch to guess.
    let uses = lines.iter().enumerate().map(|(way, line)| line.last_use * FEW_WAYS as u64 + way as u64);
    uses.min().unwrap_or(0) as usize % FEW_WAYS
}

/// One sorting serves for many misses: a way that has been used since is newer than all that have not.
fn least_recently_used_of_many(lines: &[Line], candidates: &mut Vec<Candidate>) -> usize {
    loop {
        match candidates.pop() {
            Some(Candidate { way, last_use }) if lines[way].last_use == last_use => return way,
            Some(_) => {}
            None => {
                let ways = lines.iter().enumerate();
                candidates.extend(ways.map(|(way, line)| Candidate { way, last_use: line.last_use }));
                candidates.sort_by_key(|candidate| Reverse(candidate.last_use));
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
