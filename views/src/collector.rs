//! Gathers events into one record for each instruction, and hands the records on in the order of fetching.
//!
//! It works like a reorder buffer. A fetch takes the next slot of a ring, later events fill the slot in, and the
//! oldest record leaves once its instruction has retired or been flushed.

use tandem_shared::Program;
use tandem_timing::{Event, Instance, Stall, Time, Visit};

use crate::record::{Fate, Record};
use crate::resolved::write_resolved;

/// How many of the latest instructions can be found without a search.
const HINTS: usize = 32;

/// The records of the instructions in flight. A record's position is the number of fetches before its own.
#[derive(Debug, Default)]
pub(crate) struct Collector {
    /// Its length is a power of two, so the low bits of a position choose the slot.
    ring: Vec<Record>,
    /// The position of the oldest record that has not been delivered.
    oldest: usize,
    /// The position that the next fetch will take.
    next: usize,
    /// The positions of the latest instructions that really ran, by the low bits of their numbers.
    hints: [usize; HINTS],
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
            self.grow(who, at);
        }

        self.slot(self.next).reuse(who, at);
        self.hints[hint_index(who)] = self.next - who.wrong_path_depth() as usize;
        self.next += 1;
    }

    /// Makes room for the record of `who`.
    #[cold]
    fn grow(&mut self, who: Instance, at: Time) {
        if self.ring.is_empty() {
            self.ring.push(Record::new(who, at));
        } else {
            // Each record is then in both halves, so one more bit of its position still finds it.
            self.ring.extend_from_within(..);
        }
    }

    #[inline]
    fn end(&mut self, who: Instance, at: Time, fate: Fate, mut deliver: impl FnMut(&mut Record)) {
        let record = self.find(who);
        record.life.end = at;
        record.fate = fate;

        while self.oldest < self.next && self.slot(self.oldest).fate != Fate::InFlight {
            deliver(self.slot(self.oldest));
            self.oldest += 1;
        }
    }

    #[inline(always)]
    fn slot(&mut self, position: usize) -> &mut Record {
        let mask = self.ring.len() - 1;
        &mut self.ring[position & mask]
    }

    #[inline(always)]
    fn find(&mut self, who: Instance) -> &mut Record {
        let hint = self.hints[hint_index(who)] + who.wrong_path_depth() as usize;
        let position = if self.slot(hint).who == who { hint } else { self.search(who) };
        self.slot(position)
    }

    /// A binary search, since instances sort in the order of fetching.
    #[cold]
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
