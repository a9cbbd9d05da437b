//! Gathers events into one record for each instruction, and hands the records on in the order of fetching.
//!
//! It works like a reorder buffer. A fetch takes the next slot of a ring, later events fill the slot in, and the
//! oldest record leaves once its instruction has retired or been flushed. If the oldest is starved, the older half
//! of the ring moves to the [`Backlog`] whenever the ring is full.

use std::io;

use tandem_shared::Program;
use tandem_timing::{Event, Instance, Stall, Time, Visit};

use crate::backlog::Backlog;
use crate::record::{Fate, Record};
use crate::resolved::write_resolved;

/// How many of the latest instructions can be found without a search.
const HINTS: usize = 32;
/// A ring of this many records, which take a few MB, grows only if they are needed for instructions in flight.
const LARGE_RING: usize = 1 << 13;
/// They are needed if one in so many is in flight, as with very deep queues.
const CROWDED: usize = 8;

/// The records of the instructions in flight. A record's position is the number of fetches before its own.
#[derive(Debug, Default)]
pub(crate) struct Collector {
    /// Its length is a power of two, so the low bits of a position choose the slot.
    ring: Vec<Record>,
    /// The position of the oldest record in the ring.
    oldest: usize,
    /// The position that the next fetch will take.
    next: usize,
    /// The positions of the latest instructions that really ran, by the low bits of their numbers.
    hints: [usize; HINTS],
    /// The records before `oldest` that have not been delivered either.
    backlog: Option<Box<Backlog>>,
    /// The first failure of the backlog's file.
    error: Option<io::Error>,
}

impl Collector {
    /// Takes in `event`. If that completes the oldest records, `deliver` is called with each.
    ///
    /// Records get their resolved text only if the `program` is given.
    #[inline(always)]
    pub(crate) fn event(&mut self, event: &Event<'_>, program: Option<&Program>, deliver: impl FnMut(&mut Record)) {
        match *event {
            Event::Fetch { who, at, .. } => self.begin(who, at),
            Event::Stage { who, stage, span, .. } => self.find(who).visits.push(Visit { stage, span }),
            Event::Stall(stall) => stall.join(&mut self.find(stall.who).stalls),
            Event::Resolved { who, step, .. } => {
                if let Some(program) = program {
                    write_resolved(program, step, &mut self.find(who).resolved);
                }
            }
            Event::Retire { who, at, .. } => self.end(who, at, Fate::Retired, deliver),
            Event::Flush { who, at, listed, .. } => self.end(who, at, Fate::Flushed { listed }, deliver),
            _ => {}
        }
    }

    /// Takes in many stages and stalls of one instruction at once.
    #[inline(always)]
    pub(crate) fn history(
        &mut self,
        who: Instance,
        visits: impl Iterator<Item = Visit>,
        stalls: impl Iterator<Item = Stall>,
    ) {
        let record = self.find(who);
        record.visits.extend(visits);
        for stall in stalls {
            stall.join(&mut record.stalls);
        }
    }

    #[inline]
    fn begin(&mut self, who: Instance, at: Time) {
        let is_full = self.next - self.oldest == self.ring.len();
        if is_full {
            self.make_room(who, at);
        }

        self.slot(self.next).reuse(who, at);
        self.hints[hint_index(who)] = self.next - who.wrong_path_depth() as usize;
        self.next += 1;
    }

    /// Makes room for the record of `who`.
    #[cold]
    fn make_room(&mut self, who: Instance, at: Time) {
        let in_flight = self.ring.iter().filter(|record| record.fate == Fate::InFlight).count();
        if self.ring.is_empty() {
            self.ring.push(Record::new(who, at));
        } else if self.ring.len() < LARGE_RING || in_flight * CROWDED >= self.ring.len() {
            // Each record is then in both halves, so one more bit of its position still finds it.
            self.ring.extend_from_within(..);
        } else {
            for _ in 0..self.ring.len() / 2 {
                self.move_oldest_to_backlog();
            }
        }
    }

    fn move_oldest_to_backlog(&mut self) {
        let slot = self.slot(self.oldest);
        // A hint may still lead to the slot, and must not find its instruction there. No run has an instruction 0.
        let mut nobody = slot.who;
        nobody.number = 0;
        let record = std::mem::replace(slot, Record::new(nobody, Time(0)));
        self.oldest += 1;

        let pushed = self.backlog.get_or_insert_with(|| Box::new(Backlog::new())).push(record);
        self.keep_error(pushed);
    }

    #[inline]
    fn end(&mut self, who: Instance, at: Time, fate: Fate, mut deliver: impl FnMut(&mut Record)) {
        let record = self.find(who);
        record.life.end = at;
        record.fate = fate;

        if self.backlog.is_some() && !self.drain_backlog(&mut deliver) {
            return;
        }
        while self.oldest < self.next && self.slot(self.oldest).fate != Fate::InFlight {
            deliver(self.slot(self.oldest));
            self.oldest += 1;
        }
    }

    /// Delivers what it can of the backlog, and says whether that has gone.
    #[cold]
    fn drain_backlog(&mut self, deliver: &mut dyn FnMut(&mut Record)) -> bool {
        let Some(backlog) = &mut self.backlog else { return true };
        let drained = backlog.drain(deliver);
        let has_gone = self.keep_error(drained) == Some(true);
        if has_gone {
            self.backlog = None;
        }
        has_gone
    }

    fn keep_error<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.error.get_or_insert(error)).ok()
    }

    /// The failure of the backlog's file, if there has been one. Records have then been lost.
    pub(crate) fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    #[inline(always)]
    fn slot(&mut self, position: usize) -> &mut Record {
        let mask = self.ring.len() - 1;
        &mut self.ring[position & mask]
    }

    #[inline(always)]
    fn find(&mut self, who: Instance) -> &mut Record {
        let hint = self.hints[hint_index(who)] + who.wrong_path_depth() as usize;
        if self.slot(hint).who == who { self.slot(hint) } else { self.find_without_hint(who) }
    }

    #[cold]
    fn find_without_hint(&mut self, who: Instance) -> &mut Record {
        let position = self.search(who);
        let mask = self.ring.len() - 1;
        let straggler = self.backlog.as_mut().and_then(|backlog| backlog.straggler(who));
        straggler.unwrap_or(&mut self.ring[position & mask])
    }

    /// A binary search, since instances sort in the order of fetching.
    fn search(&mut self, who: Instance) -> usize {
        let mut low = self.oldest;
        let mut high = self.next;
        while low < high {
            let middle = low.midpoint(high);
            if self.slot(middle).who < who {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

#[inline(always)]
fn hint_index(who: Instance) -> usize {
    who.number as usize % HINTS
}
