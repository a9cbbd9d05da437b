//! The critical path: the chain of steps from the start of a run to its end, in which each begins as the one before ends.
//!
//! Every instruction carries the path that has brought it to where it is. A step makes that a leg longer. An
//! instruction that has had to wait gives up its own path for that of whatever let it go on. So the last to retire
//! has the critical one.
//!
//! A long run has too many legs to keep. But paths that are followed back soon meet, so every few hundred instructions
//! the newest one's is followed back, and its older half is charged and forgotten.

mod account;
mod bottleneck;
mod trail;
mod walk;

use tandem_shared::Pc;

use self::account::{Account, Charges};
pub(super) use self::bottleneck::bottleneck;
use self::trail::{Deed, Leg, Trail};
pub(super) use self::trail::{HandOver, Path, RegisterWait};
use super::design::Design;
use super::plan::{Plan, StepId};
use crate::cause::Cause;
use crate::event::Instance;
use crate::time::{Span, Time};

/// How many instructions it takes for paths to meet, beyond twice what the pipeline can hold.
const SETTLING: u64 = 512;

#[derive(Clone, Debug)]
pub(super) struct CriticalPath {
    trail: Trail,
    account: Account,
    /// How many instructions are admitted from one charging to the next.
    stride: u64,
    /// The number of the one at which the next is due.
    next_charging: u64,
    /// When the last was.
    last_charging: Time,
    /// The misses of the instruction cache that may be under way.
    fills: Vec<Fill>,
}

#[derive(Clone, Copy, Debug)]
struct Fill {
    span: Span,
    path: Path,
}

impl CriticalPath {
    /// For a program of so many `positions`.
    pub(super) fn new(design: &Design, plan: &Plan, positions: usize) -> Self {
        let stride = SETTLING + 2 * design.blocks.iter().map(|block| block.slots as u64).sum::<u64>();
        Self {
            trail: Trail::default(),
            account: Account::new(plan.makeups.clone(), positions, design.blocks.len()),
            stride,
            next_charging: stride,
            last_charging: Time(0),
            fills: Vec::new(),
        }
    }

    /// Notes that `who` is admitted `now`, into the room that `path` has made.
    #[inline(always)]
    pub(super) fn admit(&mut self, who: Instance, path: Path, now: Time) {
        if who.number == self.next_charging {
            self.account.charge(&self.trail, path, HandOver::ADMISSION, now, self.last_charging);
            self.trail.age(self.last_charging);
            self.last_charging = now;
            self.next_charging += self.stride;
        }
    }

    /// Leaves all time before `now` out of the account.
    pub(super) fn restart(&mut self, now: Time) {
        self.account.restart(now);
        self.last_charging = now;
    }

    /// `before`, a `hand_over`, and then the work of `step` and perhaps of those after it, within `span`.
    #[inline(always)]
    pub(super) fn work(&mut self, before: Path, hand_over: HandOver, pc: Pc, step: StepId, span: Span) -> Path {
        self.trail.add(Leg { before, hand_over, span, pc, deed: Deed::Works(step) })
    }

    /// `before`, and then just a `hand_over` `now`.
    #[inline(always)]
    pub(super) fn hand_over(&mut self, before: Path, hand_over: HandOver, now: Time) -> Path {
        self.work(before, hand_over, Pc(0), StepId::default(), now.lasting(0))
    }

    /// `before`, and then a miss in `step`. A fetch that waits for the line of an earlier one has that one's path.
    #[cold]
    pub(super) fn miss(&mut self, before: Path, pc: Pc, step: StepId, cause: Cause, span: Span) -> Path {
        let leg = Leg { span, before, hand_over: HandOver::NONE, pc, deed: Deed::Misses(step, cause) };
        if cause != Cause::IcacheMiss {
            return self.trail.add(leg);
        }
        self.fills.retain(|fill| fill.span.end > span.start);
        if let Some(earlier) = self.fills.iter().find(|fill| fill.span.end == span.end && fill.span.start < span.start)
        {
            return earlier.path;
        }
        let path = self.trail.add(leg);
        self.fills.push(Fill { span, path });
        path
    }

    /// The path of the instruction at `pc` at the end of its `wait` through `span`, once `release` has freed its register.
    #[inline]
    pub(super) fn get_register(&mut self, release: Path, pc: Pc, wait: RegisterWait, span: Span) -> Path {
        self.trail.add(Leg { span, before: release, hand_over: HandOver::NONE, pc, deed: Deed::GetsRegister(wait) })
    }

    /// The path of what is fetched after a `transfer` has resolved `now`, when its first ghost had `worked` so long.
    #[inline]
    pub(super) fn flush(&mut self, resolve: Path, transfer: Pc, now: Time, worked: u64) -> Path {
        self.trail.add(Leg {
            span: now.lasting(worked),
            before: resolve,
            hand_over: HandOver::NONE,
            pc: transfer,
            deed: Deed::Flushes,
        })
    }

    /// `path` without the step that it has begun `now`, if it has begun one.
    #[inline]
    pub(super) fn up_to(&self, mut path: Path, now: Time) -> Path {
        while let Some(leg) =
            self.trail.last_leg(path).filter(|leg| leg.span.end > now && !matches!(leg.deed, Deed::Flushes))
        {
            path = leg.before;
        }
        path
    }

    /// Closes the account of a run whose last instruction retires at `end`, with `path`.
    pub(super) fn close(mut self, path: Path, end: Time) -> Charges {
        self.account.charge(&self.trail, path, HandOver::NONE, end, end);
        self.account.close()
    }
}
