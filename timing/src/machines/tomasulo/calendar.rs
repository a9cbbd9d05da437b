//! What instructions take for one cycle, in any order: a pipelined unit, a port of the data cache, or a result bus.

use std::collections::BTreeMap;

use super::tag::Tag;
use super::timeline::Availability;
use crate::time::{Span, Time};

/// Nearly all bookings are for a cycle within this many of the present.
const NEAR_CYCLES: usize = 128;

/// The bookings for one cycle.
#[derive(Clone, Copy, Debug)]
struct Bookings {
    cycle: Time,
    taken: u64,
    latest: Tag,
}

/// How many have been taken in each cycle to come. Instructions book in program order, so the oldest has first choice.
#[derive(Clone, Debug)]
pub(super) struct Calendar {
    /// How many there are.
    size: u64,
    /// Each cycle has its place here by its low bits. If one that has not passed is there already, it goes into `far`.
    near: Box<[Bookings; NEAR_CYCLES]>,
    far: BTreeMap<Time, Bookings>,
    /// Cycles that are known to be full, so that no search need go through them again.
    known_full: Span,
    /// The cycles in which all have been taken.
    pub(super) full_cycles: u64,
}

impl Calendar {
    pub(super) fn new(size: u64) -> Self {
        Self {
            size,
            near: Box::new([Bookings::free(Time(0)); NEAR_CYCLES]),
            far: BTreeMap::new(),
            known_full: Time(0).until(Time(0)),
            full_cycles: 0,
        }
    }

    /// Books one for `who` in the first cycle from `earliest` that has any left. None will be booked for `past` again,
    /// nor for a cycle before it.
    #[inline(always)]
    pub(super) fn book(&mut self, who: Tag, earliest: Time, past: Time) -> Availability {
        if self.take(who, earliest, past) {
            return Availability::with_no_holder(earliest);
        }
        self.book_later(who, earliest, past)
    }

    fn book_later(&mut self, who: Tag, earliest: Time, past: Time) -> Availability {
        let is_known_full = self.known_full.start <= earliest && earliest <= self.known_full.end;
        if !is_known_full {
            self.known_full = earliest.until(earliest);
        }
        // An instruction that waits for ever is the watchdog's to find.
        while self.known_full.end != Time::NEVER && !self.take(who, self.known_full.end, past) {
            self.known_full.end = self.known_full.end + 1;
        }
        let from = self.known_full.end;
        Availability { from, held_by: self.bookings(from.previous(), past).latest }
    }

    /// Takes one in `cycle`, if any is left.
    #[inline(always)]
    fn take(&mut self, who: Tag, cycle: Time, past: Time) -> bool {
        let size = self.size;
        let bookings = self.bookings(cycle, past);
        if bookings.taken == size {
            return false;
        }
        bookings.taken += 1;
        bookings.latest = who;
        self.full_cycles += u64::from(bookings.taken == size);
        true
    }

    #[inline(always)]
    fn bookings(&mut self, cycle: Time, past: Time) -> &mut Bookings {
        let index = cycle.0 as usize % NEAR_CYCLES;
        let occupant = self.near[index].cycle;
        // The host cannot guess the first test, so it is made without a branch.
        let is_taken_by_another = (occupant != cycle) & (occupant > past);
        if (!self.far.is_empty() && self.is_far(cycle, past)) || is_taken_by_another {
            return self.far.entry(cycle).or_insert(Bookings::free(cycle));
        }
        let bookings = &mut self.near[index];
        bookings.taken = if occupant == cycle { bookings.taken } else { 0 };
        bookings.cycle = cycle;
        bookings
    }

    /// Whether `cycle` is in `far`, which is first rid of the cycles that have passed.
    #[cold]
    fn is_far(&mut self, cycle: Time, past: Time) -> bool {
        while let Some(passed) = self.far.first_entry().filter(|first| *first.key() <= past) {
            passed.remove();
        }
        self.far.contains_key(&cycle)
    }
}

impl Bookings {
    fn free(cycle: Time) -> Self {
        Self { cycle, taken: 0, latest: Tag::NOBODY }
    }
}
