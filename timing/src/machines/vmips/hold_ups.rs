//! Tracing a wait to its root. What is awaited may itself wait in its queue for a unit, and that unit for a bank.

use std::collections::VecDeque;

use super::wait::Wait;
use crate::cause::Cause;
use crate::event::{Instance, Stall};
use crate::time::{Span, Time};

/// A queue stood still through `span`, because its `head` needed the unit that `occupant` had.
#[derive(Clone, Copy, Debug)]
struct HoldUp {
    head: Instance,
    span: Span,
    occupant: Wait,
}

/// The latest hold-ups of one queue, in the order of time.
#[derive(Debug)]
pub(super) struct HoldUps {
    latest: VecDeque<HoldUp>,
    /// An instruction is held up at most once by each that shares the queue with it, so older ones are forgotten.
    room: usize,
}

impl HoldUps {
    /// For a queue that has `room` for so many instructions.
    pub(super) fn new(room: usize) -> Self {
        Self { latest: VecDeque::new(), room }
    }

    /// Notes that `head` has been first in the queue `since` a cycle, and that `occupant` had its unit before it.
    #[inline(always)]
    pub(super) fn note(&mut self, head: Instance, since: Time, occupant: Wait) {
        if occupant.until <= since {
            return;
        }
        if self.latest.len() == self.room {
            self.latest.pop_front();
        }
        self.latest.push_back(HoldUp { head, span: since.until(occupant.until), occupant });
    }

    /// Gives `each` the parts of `stall`, by their root causes. What is `awaited` went through this queue.
    #[inline(always)]
    pub(super) fn trace(&self, stall: Stall, awaited: &Wait, mut each: impl FnMut(Stall)) {
        let Span { start: mut from, end } = stall.span;
        if self.latest.back().is_some_and(|newest| newest.span.end > from) {
            let first = self.latest.partition_point(|hold_up| hold_up.span.end <= from);
            let is_ahead = |hold_up: &&HoldUp| hold_up.head <= awaited.culprit;
            for HoldUp { span, occupant, .. } in self.latest.range(first..).take_while(is_ahead) {
                let held = from.max(span.start).until(span.end);
                each(Stall { span: from.until(held.start), ..stall });
                let for_unit = Stall::new(stall.who, held, Cause::BusyUnit, Some(occupant.culprit));
                trace_to_banks(for_unit, occupant, &mut each);
                from = held.end;
            }
        }
        trace_to_banks(Stall { span: from.until(end), ..stall }, awaited, &mut each);
    }

    /// Gives `each` the parts of the time that `who`, the latest to be dispatched, was `queued` here.
    pub(super) fn trace_own(&self, who: Instance, queued: Span, mut each: impl FnMut(Stall)) {
        // Until it is at the head it waits for its turn, whatever those before it wait for.
        let at_head = self.latest.back().filter(|hold_up| hold_up.head == who);
        let in_turn = queued.start.until(at_head.map_or(queued.end, |hold_up| hold_up.span.start));
        each(Stall::new(who, in_turn, Cause::Order, None));
        if let Some(HoldUp { span, occupant, .. }) = at_head {
            trace_to_banks(Stall::new(who, *span, Cause::BusyUnit, Some(occupant.culprit)), occupant, &mut each);
        }
    }
}

/// Gives `each` the part of `stall` that keeps its cause, and then the part that `awaited` owes to bank conflicts.
#[inline(always)]
fn trace_to_banks(stall: Stall, awaited: &Wait, each: &mut impl FnMut(Stall)) {
    let turn = stall.span.start.max(awaited.conflict_start());
    each(Stall { span: stall.span.start.until(turn), ..stall });
    if awaited.conflict > 0 {
        each(Stall { span: turn.until(stall.span.end), cause: Cause::BankConflict, ..stall });
    }
}
