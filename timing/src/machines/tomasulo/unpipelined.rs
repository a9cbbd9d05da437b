//! Who gets a unit that is not pipelined.
//!
//! While an instruction waits for an operand, a younger one may take its unit and keep it for many cycles. So here
//! alone an older instruction's times depend on a younger one's. A *rehearsal* finds out: it schedules the instructions
//! ahead on a copy of the machine, each as if it were the next to get its unit. Until the first of them starts, that
//! changes nothing. So that one really starts then, and is granted its unit. This is repeated until the oldest has its own.

use std::collections::VecDeque;

use super::config::Config;
use super::front_end::Op;
use super::needs::{Needs, UnitKind};
use super::schedule::Scheduler;
use super::timeline::Waits;
use crate::by_position::ByPosition;
use crate::event::Instance;
use crate::time::Time;

/// What the run has after the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    StillToCome,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arbitration {
    Settled,
    /// An instruction beyond the queue might get there first.
    MustSeeFurther,
}

/// An instruction could start in its unit in the cycle `start`.
#[derive(Clone, Copy, Debug)]
struct Claim {
    who: Instance,
    unit: UnitKind,
    start: Time,
}

/// The instructions that have not been scheduled. The oldest needs an unpipelined unit.
pub(super) struct Ahead<'a> {
    pub(super) queue: &'a VecDeque<Op>,
    pub(super) rest: Rest,
    pub(super) needs: &'a ByPosition<Needs>,
    pub(super) config: &'a Config,
}

impl Ahead<'_> {
    /// Grants the oldest its unit, and any unit to those that get there before.
    #[inline(never)]
    pub(super) fn arbitrate(&self, scheduler: &mut Scheduler, waits: &mut Waits) -> Arbitration {
        while !scheduler.unpipelined.has(scheduler.next_number()) {
            let first = self.claim_without_rivals(scheduler, waits).or_else(|| self.rehearse(scheduler.clone(), waits));
            let Some(Claim { who, unit, start }) = first else { return Arbitration::MustSeeFurther };
            scheduler.unpipelined.grant(who, unit, start.lasting(self.config.latency(unit)));
        }
        Arbitration::Settled
    }

    /// The oldest's claim, if it is plain that no other can get to its unit first.
    fn claim_without_rivals(&self, scheduler: &Scheduler, waits: &mut Waits) -> Option<Claim> {
        let op = *self.queue.front()?;
        let needs = &self.needs[op.pc];
        let issued = scheduler.wait_to_issue(op, needs, self.config, waits);
        let first_chance = waits.now.max(scheduler.unpipelined.free_from(needs.unit));
        scheduler.wait_to_execute(needs, self.config, waits);
        let claim = Claim { who: issued.who, unit: needs.unit, start: waits.now.max(first_chance) };
        if claim.start == first_chance {
            return Some(claim);
        }

        // A rival must issue before then, and have an entry in the reorder buffer.
        let issued_by_then = (claim.start - issued.issue).saturating_mul(self.config.issue_width);
        let reach = issued_by_then.min(self.config.reorder_buffer.unwrap_or(u64::MAX)) as usize;
        if reach > self.queue.len() && self.rest == Rest::StillToCome {
            return None;
        }
        let has_rival = self.queue.iter().take(reach).skip(1).any(|younger| self.needs[younger.pc].unit == needs.unit);
        if has_rival { None } else { Some(claim) }
    }

    /// The earliest claim of all, or the oldest of those. It is `None` if the queue is too short to tell.
    fn rehearse(&self, mut copy: Scheduler, waits: &mut Waits) -> Option<Claim> {
        let mut first: Option<Claim> = None;
        for &op in self.queue {
            let needs = &self.needs[op.pc];
            let is_claimant = self.config.is_unpipelined(needs.unit) && !copy.unpipelined.has(copy.next_number());
            let timeline = copy.schedule(op, needs, self.config, waits);
            if let Some(execution) = timeline.execution.filter(|_| is_claimant)
                && first.is_none_or(|first| execution.start < first.start)
            {
                first = Some(Claim { who: timeline.who, unit: needs.unit, start: execution.start });
            }
            if first.is_some_and(|first| first.start <= timeline.issue + 1) {
                return first;
            }
        }
        first.filter(|_| self.rest == Rest::None)
    }
}
