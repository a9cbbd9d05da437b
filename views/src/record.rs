//! Gathers events into one record for each instruction, and hands the records on in the order of fetching.

use std::collections::VecDeque;

use tandem_shared::Program;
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
    pub(crate) resolved: String,
}

impl Record {
    /// The parts of its stalls that fall in `span`.
    pub(crate) fn stalls_in(&self, span: Span) -> impl Iterator<Item = (&Stall, Span)> {
        let part =
            move |stall: &Stall| Span { start: stall.span.start.max(span.start), end: stall.span.end.min(span.end) };
        self.stalls.iter().map(move |stall| (stall, part(stall))).filter(|(_, part)| part.length() > 0)
    }

    #[inline]
    fn add_stall(&mut self, stall: &Stall) {
        let reason = |stall: &Stall| (stall.cause, stall.culprit, stall.register, stall.hazards);
        match self.stalls.last_mut() {
            Some(last) if last.span.end == stall.span.start && reason(last) == reason(stall) => {
                last.span.end = stall.span.end
            }
            _ => self.stalls.push(*stall),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Collector {
    open: VecDeque<Record>,
    /// Finished records, kept for their storage.
    spare: Vec<Record>,
}

impl Collector {
    /// Takes in `event`. If it ends the oldest records, `deliver` is called with each.
    #[inline(always)]
    pub(crate) fn event(&mut self, event: &Event<'_>, program: Option<&Program>, deliver: impl FnMut(&Record)) {
        match *event {
            Event::Fetch { who, at, .. } => self.begin(who, at),
            Event::Stage { who, stage, span, .. } => self.with(who, |record| record.stages.push((stage, span))),
            Event::Stall(ref stall) => self.with(stall.who, |record| record.add_stall(stall)),
            Event::Resolved { who, step } => {
                program
                    .into_iter()
                    .for_each(|program| self.with(who, |record| write_resolved(program, step, &mut record.resolved)));
            }
            Event::Retire { who, at, .. } => self.end(who, at, Fate::Retired, deliver),
            Event::Flush { who, at, listed, .. } => self.end(who, at, Fate::Flushed { listed }, deliver),
            _ => {}
        }
    }

    #[inline]
    fn begin(&mut self, who: Instance, at: Time) {
        let (mut stages, mut stalls, mut resolved) =
            self.spare.pop().map(|spare| (spare.stages, spare.stalls, spare.resolved)).unwrap_or_default();
        stages.clear();
        stalls.clear();
        resolved.clear();
        self.open.push_back(Record {
            who,
            life: Span { start: at, end: at },
            fate: Fate::InFlight,
            stages,
            stalls,
            resolved,
        });
    }

    #[inline(always)]
    fn with(&mut self, who: Instance, change: impl FnOnce(&mut Record)) {
        // Unless a wrong path lies between, its number says where it is.
        let guess = self.open.front().map_or(0, |oldest| who.number.wrapping_sub(oldest.who.number) as usize);
        let near =
            (guess..guess.saturating_add(3)).find(|&at| self.open.get(at).is_some_and(|record| record.who == who));
        if let Some(position) = near.or_else(|| self.open.binary_search_by_key(&who, |record| record.who).ok()) {
            change(&mut self.open[position]);
        }
    }

    #[inline]
    fn end(&mut self, who: Instance, at: Time, fate: Fate, mut deliver: impl FnMut(&Record)) {
        self.with(who, |record| (record.life.end, record.fate) = (at, fate));
        while let Some(record) = self.open.front().filter(|oldest| oldest.fate != Fate::InFlight) {
            deliver(record);
            self.spare.extend(self.open.pop_front());
        }
    }
}
