//! Giving each picosecond of the critical path its cause, its line and its block. `docs/aras.md` has the rule.

use tandem_shared::Pc;

use super::trail::{Deed, HandOver, Leg, Path, Trail};
use super::walk::{Stride, Walk};
use crate::cause::Cause;
use crate::figures::CriticalTime;
use crate::machines::aras::plan::{StepId, StepMakeup, WORK};
use crate::profile::{Blame, Losses};
use crate::time::{Span, Time};

/// A leg of the critical path, and the next one on the path in which an instruction gets a register.
#[derive(Clone, Copy, Debug)]
struct Passage<'a> {
    leg: &'a Leg,
    /// When the path leaves it.
    end: Time,
    awaited_by: Option<&'a Leg>,
}

/// The end of a stay in a block, for which the next instruction waits and need not have if there were a second block.
#[derive(Clone, Copy, Debug)]
struct Contention {
    block: usize,
    from: Time,
}

impl Contention {
    const NONE: Self = Self { block: usize::MAX, from: Time::NEVER };
}

/// The work that a flush threw away, which the right instructions must do again.
#[derive(Clone, Copy, Debug, Default)]
struct Refill {
    transfer: Pc,
    done: u64,
    left: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Account {
    /// By [`StepId`].
    steps: Vec<StepMakeup>,
    /// All time before this is charged.
    charged: Time,
    refill: Refill,
    /// By position, then by cause of [`WORK`]. Nearly every leg comes here, and a table is faster than `losses`.
    work: Vec<[u64; WORK.len()]>,
    losses: Losses,
    blocks: Vec<CriticalTime>,
}

/// Where the time of a run went.
pub(in crate::machines::aras) struct Charges {
    pub(in crate::machines::aras) losses: Losses,
    pub(in crate::machines::aras) blocks: Vec<CriticalTime>,
}

impl Account {
    pub(super) fn new(steps: Vec<StepMakeup>, positions: usize, blocks: usize) -> Self {
        Self {
            steps,
            charged: Time(0),
            refill: Refill::default(),
            work: vec![[0; WORK.len()]; positions],
            losses: Losses::default(),
            blocks: vec![CriticalTime::default(); blocks],
        }
    }

    /// Begins again, with nothing charged before `now`.
    pub(super) fn restart(&mut self, now: Time) {
        *self = Self { charged: now, ..Self::new(std::mem::take(&mut self.steps), self.work.len(), self.blocks.len()) };
    }

    /// Charges what is not yet charged of `path`, which ends `now` with `hand_over`, as far as `until`.
    pub(super) fn charge(&mut self, trail: &Trail, path: Path, hand_over: HandOver, now: Time, until: Time) {
        let due = self.charged.until(until);
        let walk = Walk::new(path, hand_over, now).skipping_to(due.end, trail);
        for &Passage { leg, end, awaited_by } in self.charge_blocks(trail, walk, due).iter().rev() {
            let span = leg.span.start.until(end);
            match leg.deed {
                Deed::Works(step) => self.charge_work(leg.pc, step, span, span.overlap(due), awaited_by),
                Deed::Misses(_, cause) => self.losses.add(Blame::new(leg.pc, cause), span.overlap(due).length()),
                Deed::Flushes => self.begin_refill(Refill { transfer: leg.pc, done: 0, left: leg.span.length() }),
                Deed::GetsRegister(_) => {}
            }
        }
        self.charged = until;
    }

    /// Goes on with `walk` and charges the blocks with its part in `due`. Gives the legs there, the latest first.
    #[inline(never)]
    fn charge_blocks<'a>(&mut self, trail: &'a Trail, mut walk: Walk<'a>, due: Span) -> Vec<Passage<'a>> {
        let mut passages = Vec::with_capacity(trail.generation());
        let mut contention = Contention::NONE;
        // How much sooner the path could have gone on from where the walk is, up to its next wait for room.
        let mut leeway = HandOver::NONE.leeway;
        while walk.now > due.start
            && let Some(Stride { leg, end, hand_over }) = walk.back(trail)
        {
            match leg.deed {
                Deed::Works(step) | Deed::Misses(step, _) => {
                    let block = self.steps[step.index()].block;
                    if hand_over.awaited > 0 || contention.block != block {
                        contention = Contention {
                            block,
                            from: Time(end.0.saturating_sub(hand_over.awaited.min(leeway).into())),
                        };
                    }
                    let part = walk.now.until(end).overlap(due);
                    if part.start < part.end {
                        self.blocks[block].all += part.length();
                        self.blocks[block].contended += part.end - part.start.max(contention.from);
                    }
                }
                Deed::GetsRegister(_) | Deed::Flushes => contention = Contention::NONE,
            }
            leeway = if hand_over.awaited > 0 { hand_over.leeway } else { leeway.min(hand_over.leeway) };
            if walk.now <= due.end {
                passages.push(Passage { leg, end, awaited_by: walk.awaited_by });
            }
        }
        passages
    }

    /// Charges the `part` of the work that the instruction at `worker` does in `span`, from `step` on.
    ///
    /// Work is its own cause, unless an instruction waits for its result meanwhile, or a ghost had done it already.
    #[inline(always)]
    fn charge_work(&mut self, worker: Pc, step: StepId, span: Span, mut part: Span, awaited_by: Option<&Leg>) {
        if let Some(&Leg { pc, span: Span { start: since, .. }, deed: Deed::GetsRegister(wait), .. }) = awaited_by
            && since < part.end
        {
            let blame = Blame { pc, cause: wait.cause, culprit: Some(wait.holder), register: wait.register };
            self.losses.add(blame, part.end - part.start.max(since));
            part.end = since;
        }

        if self.refill.left > 0 {
            let redone = part.length().min(self.refill.left);
            self.refill.done += redone;
            self.refill.left -= redone;
            part.start = part.start + redone;
        }
        if part.start >= part.end {
            return;
        }

        let (makeup, sums) = (&self.steps[step.index()], &mut self.work[worker.index()]);
        for (sum, time) in sums.iter_mut().zip(makeup.times(part.end.0 - span.start.0, span.end.0 - span.start.0)) {
            *sum += time;
        }
        if part.start > span.start {
            for (sum, time) in sums.iter_mut().zip(makeup.times(part.start - span.start, span.length())) {
                *sum -= time;
            }
        }
    }

    /// Charges the last transfer with its refill, and goes on to the `next`.
    fn begin_refill(&mut self, next: Refill) {
        let Refill { transfer, done, .. } = std::mem::replace(&mut self.refill, next);
        self.losses.add(Blame::new(transfer, Cause::Branch), done);
    }

    pub(super) fn close(mut self) -> Charges {
        self.begin_refill(Refill::default());
        for (pc, times) in (0..).map(Pc).zip(self.work) {
            for (cause, time) in WORK.into_iter().zip(times) {
                self.losses.add(Blame::new(pc, cause), time);
            }
        }
        Charges { losses: self.losses, blocks: self.blocks }
    }
}
