//! When an instruction does each thing, and what it waits for in between.

use tandem_shared::{Address, RegisterId};

use super::tag::Tag;
use crate::cause::Cause;
use crate::time::{Span, Time};

/// One instruction's way through the machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timeline {
    pub(super) who: Tag,
    /// The cycle in which it would issue if only the instructions before it had to.
    pub(super) turn: Time,
    /// Its hit or miss in the instruction cache.
    pub(super) fetch: Span,
    pub(super) issue: Time,
    /// The halt has none.
    pub(super) execution: Option<Span>,
    pub(super) access: Option<DataAccess>,
    pub(super) write: Option<Time>,
    /// Its last cycle in its station.
    pub(super) release: Time,
    pub(super) commit: Option<Time>,
    /// The last of them all.
    pub(super) end: Time,
}

/// The time that the data cache spends on an instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct CacheVisit {
    pub(super) span: Span,
    /// For how many of its first cycles it holds the bus.
    pub(super) on_bus: u64,
}

impl CacheVisit {
    #[inline]
    pub(super) fn hit(span: Span) -> Self {
        Self { span, on_bus: 0 }
    }
}

/// A load's or a store's.
#[derive(Clone, Copy, Debug)]
pub(super) struct DataAccess {
    pub(super) address: Address,
    pub(super) cache: CacheVisit,
    /// Its Memory cycles. With speculation a store has none, and reaches memory as it commits.
    pub(super) memory: Option<Span>,
}

/// Something that an instruction needs, and the first cycle in which it can have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Availability {
    pub(super) from: Time,
    /// Who has it until then.
    pub(super) held_by: Tag,
}

impl Availability {
    pub(super) const ALWAYS: Self = Self::with_no_holder(Time(0));
    pub(super) const NEVER: Self = Self::with_no_holder(Time::NEVER);

    /// What can be had `from` then on, with no other instruction to blame for that.
    #[inline(always)]
    pub(super) const fn with_no_holder(from: Time) -> Self {
        Self { from, held_by: Tag::NOBODY }
    }
}

/// An instruction is held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) span: Span,
    pub(super) cause: Cause,
    pub(super) culprit: Option<Tag>,
    pub(super) register: Option<RegisterId>,
}

/// Follows one instruction through time, and keeps each of its waits.
#[derive(Debug, Default)]
pub(super) struct Waits {
    /// The first cycle in which it can take its next step.
    pub(super) now: Time,
    /// In the order of time.
    pub(super) all: Vec<Wait>,
    /// If one of those is for a station, what it would have waited for in that.
    pub(super) in_station: Vec<Wait>,
}

impl Waits {
    /// Begins on another instruction, in the cycle `turn`.
    #[inline]
    pub(super) fn restart(&mut self, turn: Time) {
        self.now = turn;
        self.all.clear();
        self.in_station.clear();
    }

    /// Takes a step of so many `cycles`.
    #[inline]
    pub(super) fn spend(&mut self, cycles: u64) -> Span {
        let span = self.now.lasting(cycles);
        self.now = span.end;
        span
    }

    /// Waits until what is `needed` can be had.
    #[inline(always)]
    pub(super) fn until(&mut self, needed: Availability, cause: Cause) {
        self.add(needed, cause, None);
    }

    /// Waits until `register` has its `value`.
    #[inline(always)]
    pub(super) fn for_register(&mut self, register: RegisterId, value: Availability) {
        self.add(value, Cause::Raw, Some(register));
    }

    #[inline(always)]
    fn add(&mut self, needed: Availability, cause: Cause, register: Option<RegisterId>) {
        if needed.from > self.now {
            let culprit = if needed.held_by == Tag::NOBODY { None } else { Some(needed.held_by) };
            self.all.push(Wait { span: self.now.until(needed.from), cause, culprit, register });
            self.now = needed.from;
        }
    }

    /// Puts what it would have waited for in a station in the place of that much of its wait for one, which more
    /// stations would not have saved.
    #[inline]
    pub(super) fn trace_full_stations(&mut self) {
        let Some(last) = self.in_station.last() else { return };
        let Some(position) = self.all.iter().position(|wait| wait.cause == Cause::FullStations) else { return };
        let full = self.all[position];
        let rest = Wait { span: last.span.end.until(full.span.end), ..full };
        let parts = self.in_station.drain(..).map(|wait| Wait { span: wait.span.overlap(full.span), ..wait });
        self.all.splice(position..=position, parts.chain([rest]).filter(|part| part.span.length() > 0));
    }

    /// What the watchdog says of `who`, whose last wait has no end.
    #[cold]
    pub(super) fn describe_deadlock(&self, who: Tag) -> String {
        let describe = |wait: &Wait| format!("from cycle {} it waits: {}", wait.span.start.0, wait.cause.label());
        let waits: Vec<String> = self.all.iter().map(describe).collect();
        format!("instruction {} can never finish\n{}", who.number(), waits.join("\n"))
    }
}
