//! What instructions hold for a while, and the steps that they take in turn.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::tag::Tag;
use super::timeline::Availability;
use crate::time::Time;

/// A list that has been cleared out has room for at least so many more.
const SPARE_ROOM: usize = 128;
/// So many of a list are moved more quickly one by one than together.
const FEW: usize = 16;
/// Moving more than so many takes longer than using a heap.
const MANY: usize = 128;

/// The miss buffers. They are no [`Slots`], which forget all that are free when one is taken: a miss takes its buffer
/// only once it has the bus, and a later load may have asked for one before then.
#[derive(Clone, Debug)]
pub(super) struct MissBuffers {
    size: usize,
    /// Those that have been used. Most fall free after all that were taken before, and so need no sorting.
    in_order: VecDeque<Availability>,
    out_of_order: BinaryHeap<Reverse<Availability>>,
    /// The cycles that have begun with none free.
    pub(super) full_cycles: u64,
}

impl MissBuffers {
    pub(super) fn new(size: u64) -> Self {
        Self { size: size as usize, in_order: VecDeque::new(), out_of_order: BinaryHeap::new(), full_cycles: 0 }
    }

    /// The one that is free first.
    #[inline(always)]
    pub(super) fn first_free(&self) -> Availability {
        if self.in_order.len() + self.out_of_order.len() < self.size {
            return Availability::ALWAYS;
        }
        let in_order = self.in_order.front().copied().unwrap_or(Availability::NEVER);
        self.out_of_order.peek().map_or(in_order, |&Reverse(other)| other.min(in_order))
    }

    /// Gives `who` one that is free in the cycle `first`, from then through `last`.
    #[inline(always)]
    pub(super) fn hold(&mut self, who: Tag, first: Time, last: Time) {
        if self.out_of_order.peek().is_some_and(|Reverse(slot)| slot.from <= first) {
            self.out_of_order.pop();
        } else if self.in_order.front().is_some_and(|slot| slot.from <= first) {
            self.in_order.pop_front();
        }
        let slot = Availability { from: last + 1, held_by: who };
        if self.in_order.back().is_none_or(|latest| latest.from <= slot.from) {
            self.in_order.push_back(slot);
        } else {
            self.out_of_order.push(Reverse(slot));
        }
        self.full_cycles += self.first_free().from - (first + 1);
    }
}

/// Slots that instructions take as they issue: the stations of one kind, or the entries of the reorder buffer.
#[derive(Clone, Debug)]
pub(super) struct Slots {
    size: usize,
    /// The one that the next instruction takes.
    pub(super) first_free: Availability,
    /// The others that have been used, from `passed` on, in the order in which they fall free.
    others: Vec<Availability>,
    passed: usize,
    /// And those that would have come far from the end of that list.
    strays: BinaryHeap<Reverse<Availability>>,
    /// The cycles that have begun with none free.
    pub(super) full_cycles: u64,
}

impl Slots {
    pub(super) fn new(size: u64) -> Self {
        let first_free = if size == 0 { Availability::NEVER } else { Availability::ALWAYS };
        Self {
            size: size as usize,
            first_free,
            others: Vec::new(),
            passed: 0,
            strays: BinaryHeap::new(),
            full_cycles: 0,
        }
    }

    /// Gives `who` one that is free in the cycle `first`, from then through `last`.
    #[inline(always)]
    pub(super) fn hold(&mut self, who: Tag, first: Time, last: Time) {
        if self.others.len() == self.others.capacity() {
            self.clear_out(first);
        }
        self.insert(Availability { from: last + 1, held_by: who }, first);
        if self.others.len() - self.passed + self.strays.len() >= self.size {
            self.first_free = self.take_first_free();
            self.full_cycles += self.first_free.from - (first + 1);
        }
    }

    #[inline(always)]
    fn take_first_free(&mut self) -> Availability {
        let listed = self.others.get(self.passed).copied().unwrap_or(Availability::NEVER);
        if let Some(&Reverse(stray)) = self.strays.peek()
            && stray < listed
        {
            self.strays.pop();
            return stray;
        }
        self.passed += 1;
        listed
    }

    /// A slot mostly falls free after all but a few of those that were taken before.
    #[inline(always)]
    fn insert(&mut self, slot: Availability, now: Time) {
        let mut place = self.others.len() - self.passed;
        if place > FEW && self.others[self.others.len() - FEW].from > slot.from {
            return self.insert_further_back(slot, now);
        }
        self.others.push(slot);
        let others = &mut self.others[self.passed..];
        while place > 0 && others[place - 1].from > slot.from {
            others[place] = others[place - 1];
            place -= 1;
        }
        others[place] = slot;
    }

    fn insert_further_back(&mut self, slot: Availability, now: Time) {
        let place = self.passed + self.others[self.passed..].partition_point(|other| other.from <= slot.from);
        if self.others.len() - place <= MANY {
            return self.others.insert(place, slot);
        }
        while self.strays.peek().is_some_and(|Reverse(stray)| stray.from <= now) {
            self.strays.pop();
        }
        self.strays.push(Reverse(slot));
    }

    /// Forgets those of the list that are free `now`, and leaves room for as many again as are not.
    #[cold]
    fn clear_out(&mut self, now: Time) {
        let free = self.others[self.passed..].partition_point(|slot| slot.from <= now);
        self.others.drain(..self.passed + free);
        self.others.reserve(self.others.len() + SPARE_ROOM);
        self.passed = 0;
    }
}

/// A step that so many instructions can take in one cycle, in program order.
#[derive(Clone, Debug)]
pub(super) struct InOrderStep {
    width: u64,
    /// The cycle of the latest to take it, and how many took it then.
    cycle: Time,
    taken: u64,
    latest: Tag,
}

impl InOrderStep {
    pub(super) fn new(width: u64) -> Self {
        Self { width, cycle: Time(1), taken: 0, latest: Tag::NOBODY }
    }

    /// The next instruction's turn.
    #[inline(always)]
    pub(super) fn next(&self) -> Availability {
        Availability { from: self.cycle + u64::from(self.taken == self.width), held_by: self.latest }
    }

    /// The cycle in which the latest took it. The next cannot go before that.
    #[inline(always)]
    pub(super) fn latest(&self) -> Availability {
        Availability { from: self.cycle, held_by: self.latest }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, who: Tag, cycle: Time) {
        self.taken = if cycle == self.cycle { self.taken + 1 } else { 1 };
        self.cycle = cycle;
        self.latest = who;
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use tandem_shared::Pc;
    use tandem_testing::random::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn an_instruction_waits_for_the_slot_that_a_search_of_all_finds(
            size in select(vec![1, 3, 40, 200, 400]),
            stays in vec(select(vec![0_u64, 1, 2, 30, 150, 900, 900, 900]), 2000),
        ) {
            let (mut slots, mut plain) = (Slots::new(size), vec![Availability::ALWAYS; size as usize]);
            let mut now = Time(1);
            for (number, stay) in (1..).zip(stays) {
                let free = plain.iter_mut().min().unwrap();
                let awaited = |slot: Availability| Some(slot).filter(|slot| slot.from > now);
                prop_assert_eq!(awaited(slots.first_free), awaited(*free));

                let (who, first) = (Tag::new(number, Pc(0)), now.max(free.from));
                slots.hold(who, first, first + stay);
                *free = Availability { from: first + stay + 1, held_by: who };
                now = first + 1;
            }
        }
    }
}
