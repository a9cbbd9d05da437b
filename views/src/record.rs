//! Gathers events into one record for each instruction, and hands the records on in the order of fetching.

use tandem_shared::Program;
use tandem_shared::text::TextBuffer;
use tandem_timing::{Event, Instance, Span, Stage, Stall, Time};

use crate::resolved::write_resolved;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    InFlight,
    Retired,
    /// If `listed`, the course's table has a row for it.
    Flushed {
        listed: bool,
    },
}

/// All that happened to one fetched instruction.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) who: Instance,
    pub(crate) life: Span,
    pub(crate) fate: Fate,
    /// In the order in which it went through them.
    pub(crate) stages: Vec<(Stage, Span)>,
    pub(crate) stalls: Vec<Stall>,
    /// On `vmips`, the instruction with its addresses or target filled in.
    pub(crate) resolved: TextBuffer,
}

impl Record {
    /// The parts of its stalls that fall in `span`.
    pub(crate) fn stalls_in(&self, span: Span) -> impl Iterator<Item = (&Stall, Span)> {
        let part =
            move |stall: &Stall| Span { start: stall.span.start.max(span.start), end: stall.span.end.min(span.end) };
        self.stalls.iter().map(move |stall| (stall, part(stall))).filter(|(_, part)| part.length() > 0)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Collector {
    /// A ring whose length is a power of two. Records are reused in place, with their storage.
    ring: Vec<Record>,
    /// How many records have been delivered, and how many begun.
    delivered: usize,
    begun: usize,
    /// Where each of the latest instructions' records is, by the low bits of its number.
    hints: [usize; HINTS],
}

const HINTS: usize = 32;

impl Collector {
    /// Takes in `event`. If it ends the oldest records, `deliver` is called with each.
    #[inline(always)]
    pub(crate) fn event(&mut self, event: &Event<'_>, program: Option<&Program>, deliver: impl FnMut(&Record)) {
        match *event {
            Event::Fetch { who, at, .. } => self.begin(who, at),
            Event::Stage { who, stage, span, .. } => self.find(who).stages.push((stage, span)),
            Event::Stall(stall) => stall.join(&mut self.find(stall.who).stalls),
            Event::Resolved { who, step } => {
                program.into_iter().for_each(|program| write_resolved(program, step, &mut self.find(who).resolved));
            }
            Event::Retire { who, at, .. } => self.end(who, at, Fate::Retired, deliver),
            Event::Flush { who, at, listed, .. } => self.end(who, at, Fate::Flushed { listed }, deliver),
            _ => {}
        }
    }

    #[inline(always)]
    pub(crate) fn history(
        &mut self,
        who: Instance,
        stages: impl Iterator<Item = (Stage, Span)>,
        stalls: impl Iterator<Item = Stall>,
    ) {
        let record = self.find(who);
        stages.for_each(|stage| record.stages.push(stage));
        stalls.for_each(|stall| stall.join(&mut record.stalls));
    }

    #[inline(always)]
    fn record(&mut self, position: usize) -> &mut Record {
        let mask = self.ring.len() - 1;
        &mut self.ring[position & mask]
    }

    #[inline]
    fn begin(&mut self, who: Instance, at: Time) {
        let life = Span { start: at, end: at };
        if self.begun - self.delivered == self.ring.len() {
            // Each record is then in both halves, so it is found under the new mask too.
            self.ring.extend_from_within(..);
            let (stages, stalls, resolved) = Default::default();
            self.ring
                .resize(self.ring.len().max(1), Record { who, life, fate: Fate::InFlight, stages, stalls, resolved });
        }
        let record = self.record(self.begun);
        (record.who, record.life, record.fate) = (who, life, Fate::InFlight);
        record.stages.clear();
        record.stalls.clear();
        record.resolved.clear();
        self.hints[who.number as usize % HINTS] = self.begun - who.astray as usize;
        self.begun += 1;
    }

    #[inline(always)]
    fn find(&mut self, who: Instance) -> &mut Record {
        let hint = self.hints[who.number as usize % HINTS] + who.astray as usize;
        let position = if self.record(hint).who == who { hint } else { self.search(who) };
        self.record(position)
    }

    #[cold]
    fn search(&mut self, who: Instance) -> usize {
        let (mut low, mut high) = (self.delivered, self.begun);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.record(middle).who < who { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    #[inline]
    fn end(&mut self, who: Instance, at: Time, fate: Fate, mut deliver: impl FnMut(&Record)) {
        let record = self.find(who);
        (record.life.end, record.fate) = (at, fate);
        while self.delivered < self.begun && self.record(self.delivered).fate != Fate::InFlight {
            deliver(self.record(self.delivered));
            self.delivered += 1;
        }
    }
}
