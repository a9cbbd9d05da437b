//! Who is told of a machine's events.

use std::ops::RangeInclusive;

use crate::event::{Event, Instance, Milestone, Stage, Stall, Visit};
use crate::time::{Span, Time};

/// Watches a machine. `()` is the observer that does not, and costs nothing.
pub trait Observer {
    /// `false` says that it never wants an event, and compiles the announcements out.
    const OBSERVES: bool = true;

    /// The numbers of the instructions to observe; asked once. The rest of the run goes at full speed.
    fn window(&self) -> RangeInclusive<u64> {
        1..=u64::MAX
    }

    /// Whether to observe caches, the bus, banks, blocks and stations too, and not only instructions; asked once.
    /// A machine is several times faster without.
    fn wants_hardware(&self) -> bool {
        true
    }

    /// Takes one event.
    fn event(&mut self, event: &Event<'_>);

    /// Takes several stages and stalls of one instruction. A machine may announce them so in place of one by one.
    ///
    /// This passes each to [`Observer::event`]; an observer that gathers them can do it more quickly.
    #[inline]
    fn history(&mut self, who: Instance, visits: impl Iterator<Item = Visit>, stalls: impl Iterator<Item = Stall>) {
        for stall in stalls {
            self.event(&Event::Stall(stall));
        }
        for Visit { stage, span } in visits {
            self.event(&Event::Stage { who, stage, span });
        }
    }
}

impl Observer for () {
    const OBSERVES: bool = false;

    #[inline]
    fn event(&mut self, _: &Event<'_>) {}
}

/// An observer with its window.
#[derive(Debug)]
pub(crate) struct Observation<O> {
    pub(crate) observer: O,
    pub(crate) first: u64,
    pub(crate) last: u64,
    pub(crate) wants_hardware: bool,
}

impl<O: Observer> Observation<O> {
    pub(crate) fn new(observer: O) -> Self {
        let (first, last) = observer.window().into_inner();
        let wants_hardware = observer.wants_hardware();
        Self { observer, first: first.max(1), last, wants_hardware }
    }

    /// Whether it wants any instruction numbered from `first` to `last`.
    #[inline]
    pub(crate) fn covers_any(&self, first: u64, last: u64) -> bool {
        O::OBSERVES && first.max(self.first) <= last.min(self.last)
    }

    #[inline]
    pub(crate) fn covers(&self, who: Instance) -> bool {
        self.covers_any(who.number, who.number)
    }

    /// Whether it wants to know what the caches or banks do for `who`.
    #[inline]
    pub(crate) fn covers_hardware(&self, who: Instance) -> bool {
        self.covers(who) && self.wants_hardware
    }

    /// Passes on an event of `who`, if that is in the window.
    #[inline(always)]
    pub(crate) fn emit(&mut self, who: Instance, event: Event<'_>) {
        if self.covers(who) {
            self.observer.event(&event);
        }
    }

    /// Passes on a milestone of `who`, in the window or not.
    #[inline]
    pub(crate) fn milestone(&mut self, who: Instance, milestone: Milestone, at: Time) {
        self.observer.event(&Event::Milestone { who, milestone, at });
    }

    #[inline(always)]
    pub(crate) fn stage(&mut self, who: Instance, stage: Stage, span: Span) {
        self.emit(who, Event::Stage { who, stage, span });
    }

    #[inline(always)]
    pub(crate) fn stall(&mut self, stall: Stall) {
        if stall.span.length() > 0 {
            self.emit(stall.who, Event::Stall(stall));
        }
    }
}
