//! The last legs of all the paths that can still be continued, once everything before them has been charged.
//!
//! Followed back, those paths soon meet. A little further back, nothing that happens later can change how time is charged.

use super::account::Refill;
use super::trail::{Deed, HandOver, Leg, Path};
use super::walk::Walk;
use super::{CriticalPath, Fill, Moment};
use crate::time::{Shift, Time};

/// A longer tail is unlikely to recur.
const MOST_LEGS: usize = 96;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::machines::aras) struct Tail {
    /// They are numbered from 0.
    legs: Box<[Leg]>,
    fills: Box<[Fill]>,
    charged: Time,
    refill: Refill,
}

impl Tail {
    /// The memory that it takes beyond its own size.
    pub(in crate::machines::aras) fn bytes(&self) -> usize {
        size_of_val(&*self.legs) + size_of_val(&*self.fills)
    }
}

impl CriticalPath {
    /// Charges what is sure, if the run goes on from `now` with only the paths of `ends`. Gives the rest, moved by
    /// `shift`, and renumbers those paths to suit.
    pub(in crate::machines::aras) fn tail(&mut self, ends: &mut [Moment], now: Time, shift: Shift) -> Option<Tail> {
        self.fills.retain(|fill| fill.span.end > now);
        let of_fills = self.fills.iter().map(|fill| Moment { time: fill.span.end, path: fill.path });
        let open: Vec<Moment> = ends.iter().copied().chain(of_fills).filter(|end| end.path != Path::START).collect();
        self.charge_what_is_sure(open.clone(), now);

        let kept = self.uncharged_legs(&open)?;
        let renumbered = |path: Path| kept.binary_search(&path).map_or(Path::START, Path::numbered);
        ends.iter_mut().for_each(|end| end.path = renumbered(end.path));
        let legs = kept.iter().filter_map(|&path| self.trail.last_leg(path));
        let (charged, refill) = self.account.pause();
        Some(Tail {
            legs: legs
                .map(|leg| Leg { before: renumbered(leg.before), span: shift.of_span(leg.span), ..*leg })
                .collect(),
            fills: self
                .fills
                .iter()
                .map(|it| Fill { span: shift.of_span(it.span), path: renumbered(it.path) })
                .collect(),
            charged: shift.of(charged),
            refill,
        })
    }

    /// Goes on from `tail`, moved by `shift`.
    pub(in crate::machines::aras) fn restore(&mut self, tail: &Tail, shift: Shift) {
        self.trail.replace(tail.legs.iter().map(|leg| Leg { span: shift.of_span(leg.span), ..*leg }));
        self.fills = tail.fills.iter().map(|fill| Fill { span: shift.of_span(fill.span), ..*fill }).collect();
        self.account.resume(shift.of(tail.charged), tail.refill);
    }

    fn charge_what_is_sure(&mut self, mut ends: Vec<Moment>, now: Time) {
        let mut sure = now;
        // A leg has a higher number than those before it.
        let meeting = loop {
            ends.sort_unstable_by_key(|end| (end.path, end.time));
            ends.dedup_by_key(|end| end.path);
            let [earliest, .., latest] = &mut ends[..] else { break ends.first().copied() };
            let Some(leg) = self.trail.last_leg(latest.path).filter(|_| earliest.time > self.account.charged()) else {
                return;
            };
            // A wait for a register takes the blame for the work in its time, so one beyond a fork leaves that unsure.
            if let Deed::GetsRegister(_) = leg.deed {
                sure = sure.min(leg.span.start);
            }
            *latest = leg.start(latest.time);
        };
        let Some(Moment { time, path }) = meeting else { return };
        let until = Walk::new(path, HandOver::NONE, time).second_wait(self.account.charged(), &self.trail).min(sure);
        self.account.charge(&self.trail, path, HandOver::NONE, time, until);
    }

    /// The legs of the paths to `ends` that are not wholly charged, in order, unless they are too many.
    fn uncharged_legs(&self, ends: &[Moment]) -> Option<Vec<Path>> {
        let mut kept = Vec::new();
        for &(mut end) in ends {
            while end.time > self.account.charged()
                && let Err(place) = kept.binary_search(&end.path)
                && let Some(leg) = self.trail.last_leg(end.path)
            {
                if kept.len() == MOST_LEGS {
                    return None;
                }
                kept.insert(place, end.path);
                end = leg.start(end.time);
            }
        }
        Some(kept)
    }
}
