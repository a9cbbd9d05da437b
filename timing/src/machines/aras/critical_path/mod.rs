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
mod tail;
mod trail;
mod walk;

use tandem_shared::{Pc, Program};

use self::account::Account;
pub(super) use self::account::Charges;
pub(super) use self::bottleneck::bottleneck;
pub(super) use self::tail::Tail;
use self::trail::{Deed, Leg, Trail};
pub(super) use self::trail::{HandOver, Moment, Path, RegisterWait};
use super::design::Design;
use super::plan::{Plan, Step, StepId};
use super::record::RecordRef;
use crate::cause::Cause;
use crate::event::{Instance, Stall};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Fill {
    span: Span,
    path: Path,
}

/// How long a step waits for each cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct CacheWaits {
    pub(super) for_code: u64,
    pub(super) for_data: u64,
}

impl CriticalPath {
    pub(super) fn new(design: &Design, plan: &Plan, program: &Program) -> Self {
        let stride = SETTLING + 2 * design.blocks.iter().map(|block| block.slots as u64).sum::<u64>();
        Self {
            trail: Trail::default(),
            account: Account::new(plan.makeups.clone(), program, design.blocks.len()),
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

    /// The number of the instruction at whose admission it must next be charged.
    pub(super) fn next_charging(&self) -> u64 {
        self.next_charging
    }

    /// Takes out all that it has charged since it was [restored](Self::restore).
    pub(super) fn take_charges(&mut self) -> Charges {
        self.account.take(self.trail.young().iter().map(|leg| leg.pc))
    }

    /// Adds `charges` so many `times`.
    pub(super) fn add_charges(&mut self, charges: &Charges, times: u64) {
        self.account.add(charges, times);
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

    /// When the `waits` of `record` in `step` are over, if they begin at `start`.
    #[inline(always)]
    pub(super) fn wait_for_caches(
        &mut self,
        step: &Step,
        record: &RecordRef<'_>,
        start: Moment,
        CacheWaits { for_code, for_data }: CacheWaits,
        plan: &Plan,
        mut announce: impl FnMut(Stall),
    ) -> Moment {
        if for_code | for_data == 0 {
            return start;
        }
        let usual = plan.duration(step, record, 0);
        let mut now = start;
        for (cause, missed) in [(Cause::IcacheMiss, for_code), (Cause::DcacheMiss, for_code + for_data)] {
            // Under a clock, a miss costs the periods that it adds.
            let span = now.time.until(start.time + (plan.duration(step, record, missed) - usual));
            if span.length() > 0 {
                announce(Stall::new(record.who, span, cause, None));
                now = Moment { time: span.end, path: self.miss(now.path, record.who.pc, step.id, cause, span) };
            }
        }
        now
    }

    /// `before`, and then a miss in `step`. A fetch that waits for the line of an earlier one has that one's path.
    fn miss(&mut self, before: Path, pc: Pc, step: StepId, cause: Cause, span: Span) -> Path {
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
