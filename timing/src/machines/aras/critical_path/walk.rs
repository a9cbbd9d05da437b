//! Following a path back.

use super::trail::{Deed, HandOver, Leg, Path, Trail};
use crate::time::Time;

#[derive(Clone, Copy, Debug)]
pub(super) struct Walk<'a> {
    /// What is left of the path, which ends `now` with `hand_over`.
    path: Path,
    hand_over: HandOver,
    pub(super) now: Time,
    /// The earliest leg so far in which an instruction gets a register.
    pub(super) awaited_by: Option<&'a Leg>,
}

/// A leg, which the path leaves at `end` with `hand_over`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride<'a> {
    pub(super) leg: &'a Leg,
    pub(super) end: Time,
    pub(super) hand_over: HandOver,
}

impl<'a> Walk<'a> {
    pub(super) fn new(path: Path, hand_over: HandOver, now: Time) -> Self {
        Self { path, hand_over, now, awaited_by: None }
    }

    /// Goes back over the last leg of which the path has more than the hand-over, unless that is forgotten.
    #[inline(always)]
    pub(super) fn back(&mut self, trail: &'a Trail) -> Option<Stride<'a>> {
        loop {
            let leg = trail.last_leg(self.path)?;
            debug_assert!(leg.span.start <= self.now && self.now <= leg.span.end, "a path has no gaps");
            self.path = leg.before;
            let stride = Stride { leg, end: self.now, hand_over: self.hand_over };
            match leg.deed {
                Deed::Works(_) | Deed::Misses(..) if leg.span.start == self.now => {
                    self.hand_over = leg.hand_over.then(self.hand_over);
                    continue;
                }
                Deed::Works(_) | Deed::Misses(..) => self.now = leg.span.start,
                Deed::GetsRegister(_) => self.awaited_by = Some(leg),
                Deed::Flushes => {}
            }
            self.hand_over = leg.hand_over;
            return Some(stride);
        }
    }

    /// When the path ends that lies before its second wait for room, going back; at the earliest, `limit`. What
    /// follows a path has no part in how a block was contended before that.
    pub(super) fn second_wait(mut self, limit: Time, trail: &'a Trail) -> Time {
        let mut waits = 0;
        while self.now > limit && self.back(trail).is_some() {
            waits += u32::from(self.hand_over.awaited > 0);
            if waits == 2 {
                return self.now.max(limit);
            }
        }
        limit
    }

    /// It, further back, but still with two waits for room to pass before it comes to `time`. What lies beyond those
    /// has no part in how a block was contended before.
    #[inline(never)]
    pub(super) fn skipping_to(mut self, time: Time, trail: &'a Trail) -> Self {
        let mut waits = [self; 2];
        while self.now > time {
            if self.hand_over.awaited > 0 {
                waits = [waits[1], self];
            }
            if self.back(trail).is_none() {
                break;
            }
        }
        waits[0]
    }
}
