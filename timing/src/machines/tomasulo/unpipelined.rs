//! Who gets a unit that is not pipelined.
//!
//! While an instruction waits for an operand, a younger one may take its unit and keep it for many cycles. So here
//! alone an older instruction's times depend on a younger one's. A *rehearsal* finds out. It schedules the instructions
//! ahead on a copy of the machine, and guesses that each gets its unit as soon as no older one is using that. The
//! guesses are right up to the first *clash*, where a younger one is still executing when an older one was to start.
//! So all claims up to there are granted, and if the oldest's is not among them, there is another rehearsal.

use super::config::Config;
use super::front_end::Op;
use super::grants::{Claim, Guesses};
use super::needs::Needs;
use super::schedule::Scheduler;
use super::timeline::Waits;
use crate::by_position::ByPosition;
use crate::time::Time;

/// A rehearsal goes so many times as far as the oldest claim needs, and this many instructions more.
const SURPLUS: usize = 4;
const FEWEST_REHEARSED: usize = 64;

/// What the run has after the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    StillToCome,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arbitration {
    Settled,
    /// An instruction beyond the queue might get there first.
    MustSeeFurther,
}

/// The instructions that have not been scheduled. The oldest needs an unpipelined unit.
pub(super) struct Ahead<'a> {
    pub(super) queue: &'a [Op],
    pub(super) rest: Rest,
    pub(super) needs: &'a ByPosition<Needs>,
    pub(super) config: &'a Config,
}

impl Ahead<'_> {
    /// Grants the oldest its unit, and any unit to those that get there before.
    #[inline(never)]
    pub(super) fn arbitrate(&self, scheduler: &mut Scheduler, waits: &mut Waits) -> Arbitration {
        let oldest = scheduler.next_number();
        while !scheduler.unpipelined.has(oldest) {
            if let Some(claim) = self.claim_without_rivals(scheduler, waits) {
                scheduler.unpipelined.grant(claim);
                break;
            }
            let claims = self.rehearse(scheduler.clone(), waits);
            if claims.is_empty() {
                return Arbitration::MustSeeFurther;
            }
            for claim in claims {
                scheduler.unpipelined.grant(claim);
            }
        }
        Arbitration::Settled
    }

    /// The oldest's claim, if it is plain that no other can get to its unit first.
    fn claim_without_rivals(&self, scheduler: &Scheduler, waits: &mut Waits) -> Option<Claim> {
        let op = *self.queue.first()?;
        let needs = &self.needs[op.needs_id];
        let issued = scheduler.wait_to_issue(op, needs, self.config, waits);
        let first_chance = waits.now.max(scheduler.unpipelined.free_from(needs.unit));
        scheduler.wait_to_execute(needs, self.config, waits);
        let start = waits.now.max(first_chance);
        let claim =
            Claim { who: issued.who, unit: needs.unit, execution: start.lasting(self.config.latency(needs.unit)) };
        if start == first_chance {
            return Some(claim);
        }

        // A rival must issue before then, and have an entry in the reorder buffer.
        let issued_by_then = (start - issued.issue).saturating_mul(self.config.issue_width);
        let reach = issued_by_then.min(self.config.reorder_buffer.unwrap_or(u64::MAX)) as usize;
        if reach > self.queue.len() && self.rest == Rest::StillToCome {
            return None;
        }
        let has_rival =
            self.queue.iter().take(reach).skip(1).any(|younger| self.needs[younger.needs_id].unit == needs.unit);
        if has_rival { None } else { Some(claim) }
    }

    /// The claims that are sure, in the order of their starts. There are none if the queue is too short to tell.
    fn rehearse(&self, mut copy: Scheduler, waits: &mut Waits) -> Vec<Claim> {
        // No instruction that has not been rehearsed can start before this cycle, or win a tie in it.
        let mut horizon = Time(0);
        let mut enough = usize::MAX;
        let mut rehearsed = 0;
        while let Some(&op) = self.queue.get(rehearsed).filter(|_| rehearsed < enough) {
            horizon = copy.schedule(op, &self.needs[op.needs_id], self.config, waits).issue + 1;
            rehearsed += 1;
            let guesses = &copy.unpipelined.guesses;
            if guesses.first_clash.is_some_and(|clash| clash <= horizon) {
                break;
            }
            // Going on well past the oldest's start settles many claims for the price of one copy.
            if guesses.claims[0].execution.start <= horizon {
                enough = enough.min(SURPLUS * rehearsed + FEWEST_REHEARSED);
            }
        }
        if rehearsed == self.queue.len() && self.rest == Rest::Nothing {
            horizon = Time::NEVER;
        }

        let Guesses { mut claims, first_clash, .. } = copy.unpipelined.guesses;
        claims.retain(|claim| claim.execution.start <= horizon.min(first_clash.unwrap_or(Time::NEVER)));
        claims.sort_unstable_by_key(|claim| claim.execution.start);
        claims
    }
}
