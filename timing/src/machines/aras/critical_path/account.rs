//! Giving each picosecond of the critical path its cause, its line and its block. `docs/aras.md` has the rule.

use tandem_shared::{Pc, Program};

use super::trail::{Deed, HandOver, Leg, Path, Trail};
use super::walk::{Stride, Walk};
use crate::by_position::ByPosition;
use crate::cause::Cause;
use crate::figures::CriticalTime;
use crate::machines::aras::plan::{StepId, StepMakeup, WORK};
use crate::profile::{Blame, Loss, Losses};
use crate::time::{Span, Time};

/// A leg of the critical path, and the next one on the path in which an instruction gets a register.
#[derive(Clone, Copy, Debug)]
struct Crossing<'a> {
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Refill {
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
    /// By cause of [`WORK`]. Nearly every leg comes here, and a table is faster than `losses`.
    work: ByPosition<[u64; WORK.len()]>,
    losses: Losses,
    blocks: Vec<CriticalTime>,
}

/// Where some time went.
#[derive(Debug)]
pub(in crate::machines::aras) struct Charges {
    pub(in crate::machines::aras) losses: Vec<Loss>,
    pub(in crate::machines::aras) blocks: Vec<CriticalTime>,
}

impl Account {
    pub(super) fn new(steps: Vec<StepMakeup>, program: &Program, blocks: usize) -> Self {
        Self {
            steps,
            charged: Time(0),
            refill: Refill::default(),
            work: ByPosition::new(program, [0; WORK.len()]),
            losses: Losses::default(),
            blocks: vec![CriticalTime::default(); blocks],
        }
    }

    /// Begins again, with nothing charged before `now`.
    pub(super) fn restart(&mut self, now: Time) {
        self.charged = now;
        self.refill = Refill::default();
        self.work.clear();
        self.losses = Losses::default();
        self.blocks.fill(CriticalTime::default());
    }

    /// Charges what is not yet charged of `path`, which ends `now` with `hand_over`, as far as `until`.
    pub(super) fn charge(&mut self, trail: &Trail, path: Path, hand_over: HandOver, now: Time, until: Time) {
        if until <= self.charged {
            return;
        }
        let due = self.charged.until(until);
        let walk = Walk::new(path, hand_over, now).skipping_to(due.end, trail);
        for &Crossing { leg, end, awaited_by } in self.charge_blocks(trail, walk, due).iter().rev() {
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
    fn charge_blocks<'a>(&mut self, trail: &'a Trail, mut walk: Walk<'a>, due: Span) -> Vec<Crossing<'a>> {
        let mut crossings = Vec::with_capacity(trail.generation());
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
                crossings.push(Crossing { leg, end, awaited_by: walk.awaited_by });
            }
        }
        crossings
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

        let (makeup, sums) = (&self.steps[step.index()], &mut self.work[worker]);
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

    /// All time before this is charged.
    pub(super) fn charged(&self) -> Time {
        self.charged
    }

    /// Charges the last transfer with its refill so far, and gives what [`Account::resume`] needs.
    pub(super) fn pause(&mut self) -> (Time, Refill) {
        self.begin_refill(if self.refill.left > 0 { Refill { done: 0, ..self.refill } } else { Refill::default() });
        (self.charged, self.refill)
    }

    pub(super) fn resume(&mut self, charged: Time, refill: Refill) {
        self.pause();
        self.charged = charged;
        self.refill = refill;
    }

    /// Takes out all that it has charged. That is only to the instructions at `pcs`, if it is their own work.
    pub(super) fn take(&mut self, pcs: impl Iterator<Item = Pc>) -> Charges {
        self.pause();
        let mut losses: Vec<Loss> = self.losses.drain().collect();
        for pc in pcs {
            let times = WORK.into_iter().zip(std::mem::take(&mut self.work[pc]));
            losses.extend(
                times.filter(|&(_, time)| time > 0).map(|(cause, time)| Loss { blame: Blame::new(pc, cause), time }),
            );
        }
        Charges { losses, blocks: self.blocks.iter_mut().map(std::mem::take).collect() }
    }

    /// Adds `charges` so many `times`.
    pub(super) fn add(&mut self, charges: &Charges, times: u64) {
        for loss in &charges.losses {
            self.losses.add(loss.blame, loss.time * times);
        }
        for (sum, block) in self.blocks.iter_mut().zip(&charges.blocks) {
            sum.all += block.all * times;
            sum.contended += block.contended * times;
        }
    }

    pub(super) fn close(mut self) -> Charges {
        self.begin_refill(Refill::default());
        for (pc, &times) in self.work.written() {
            for (cause, time) in WORK.into_iter().zip(times) {
                self.losses.add(Blame::new(pc, cause), time);
            }
        }
        Charges { losses: self.losses.sorted(), blocks: self.blocks }
    }
}
