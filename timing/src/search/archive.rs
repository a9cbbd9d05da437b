//! The best pipelines so far, from which the next are made.
//!
//! It keeps the fastest few of every cost, and not only the front: the way to a better pipeline often leads through
//! a worse one.

use std::collections::BTreeMap;

use rand::RngExt;

use super::candidate::{Candidate, Timed};
use super::front::{best_within, front};
use crate::declaration::space::{Cost, Random};

/// How many pipelines of one cost are kept.
const KEPT: usize = 12;
/// Of how many costs, drawn at random, the one whose pipelines are nearest to the front gives a parent.
const TOURNAMENT: usize = 6;
/// The chance that a parent is not the fastest of its cost, and again that it is not the second, and so on.
const PASSED_OVER: f64 = 0.45;
/// The chance that a parent has the cost of the fastest pipeline of all, which matters most to the user.
const FASTEST: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct Archive {
    /// For each cost at least one pipeline, the fastest first.
    by_cost: BTreeMap<Cost, Vec<Timed>>,
}

impl Archive {
    pub(super) fn add(&mut self, timed: Timed) {
        let kept = self.by_cost.entry(timed.cost()).or_default();
        // Many changes make no difference to the programs, and their like would crowd out all the rest.
        if let Err(rank) = kept.binary_search_by(|other| timed.mips().total_cmp(&other.mips())) {
            kept.insert(rank, timed);
            kept.truncate(KEPT);
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Timed> {
        self.by_cost.values().flatten()
    }

    /// What parents are drawn from, unless there is nothing.
    pub(super) fn pool(&self, bounds: Cost) -> Option<Pool<'_>> {
        let front = front(self.by_cost.values().map(|kept| &kept[0]), bounds);
        let fastest = self.by_cost.get(&best_within(front.iter().copied(), bounds)?.cost())?;
        let groups = self.by_cost.iter().map(|(&cost, kept)| {
            let best = best_within(front.iter().copied(), cost).unwrap_or(&kept[0]);
            Group { kept, nearness: kept[0].mips() / best.mips() }
        });
        Some(Pool { groups: groups.collect(), fastest })
    }
}

/// The pipelines of one cost.
struct Group<'a> {
    kept: &'a [Timed],
    /// The speed of the fastest, as a share of the best that costs no more. It is 1 on the front.
    nearness: f64,
}

pub(super) struct Pool<'a> {
    /// At least one.
    groups: Vec<Group<'a>>,
    fastest: &'a [Timed],
}

impl<'a> Pool<'a> {
    pub(super) fn draw(&self, random: &mut Random) -> &'a Candidate {
        let kept = if random.random_bool(FASTEST) { self.fastest } else { self.tournament(random) };
        let mut rank = 0;
        while random.random_bool(PASSED_OVER) {
            rank += 1;
        }
        &kept[rank % kept.len()].candidate
    }

    fn tournament(&self, random: &mut Random) -> &'a [Timed] {
        let entrants = (0..TOURNAMENT).map(|_| &self.groups[random.random_range(0..self.groups.len())]);
        entrants.max_by(|one, other| one.nearness.total_cmp(&other.nearness)).map_or(self.fastest, |group| group.kept)
    }
}
