//! Giving each picosecond of the critical path its cause, its line and its block. `docs/aras.md` has the rule.

use tandem_shared::Pc;

use super::trail::{Deed, Leg, Path, Trail};
use crate::cause::Cause;
use crate::figures::CriticalTime;
use crate::machines::aras::plan::{StepId, StepMakeup, WORK};
use crate::profile::{Blame, Losses};
use crate::time::{Span, Time};

/// A leg of the critical path, and the next one on the path in which an instruction gets a register.
#[derive(Clone, Copy, Debug)]
struct Passage<'a> {
    leg: &'a Leg,
    awaited_by: Option<&'a Leg>,
}

/// The end of a stay in a block, for which the next instruction waits and need not have if there were a second block.
#[derive(Clone, Copy, Debug)]
struct Contention {
    block: usize,
    from: Time,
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

    /// Charges what is not yet charged of `path`, which ends `now`, as far as `until`.
    pub(super) fn charge(&mut self, trail: &Trail, path: Path, now: Time, until: Time) {
        let due = self.charged.until(until);
        for &Passage { leg, awaited_by } in self.charge_blocks(trail, path, now, due).iter().rev() {
            let part = leg.span.overlap(due);
            match leg.deed {
                Deed::Works(step) => self.charge_work(leg, step, part, awaited_by),
                Deed::Misses(_, cause) => self.losses.add(Blame::new(leg.pc, cause), part.length()),
                Deed::Flushes(left) => self.begin_refill(Refill { transfer: leg.pc, done: 0, left }),
                Deed::GetsRegister(_) => {}
            }
        }
        self.charged = until;
    }

    /// Follows `path` back and charges the blocks with its part in `due`. Gives the legs there, the latest first.
    fn charge_blocks<'a>(&mut self, trail: &'a Trail, mut path: Path, mut now: Time, due: Span) -> Vec<Passage<'a>> {
        let mut passages = Vec::with_capacity(trail.generation());
        let mut awaited_by = None;
        let mut contention: Option<Contention> = None;
        // How much sooner the path could have gone on from `now`, up to its next wait for room.
        let mut leeway = Path::LONGEST;
        while now > due.start
            && let Some(leg) = trail.last_leg(path)
        {
            debug_assert_eq!(leg.span.end, now, "a path has no gaps");
            let contended_from = Time(now.0.saturating_sub(path.awaited().min(leeway)));
            leeway = if path.awaited() > 0 { path.leeway() } else { leeway.min(path.leeway()) };
            match leg.deed {
                Deed::Works(step) | Deed::Misses(step, _) => {
                    let block = self.steps[step.index()].block;
                    let of_same_stay = contention.filter(|contention| path.awaited() == 0 && contention.block == block);
                    let from = of_same_stay.map_or(contended_from, |contention| contention.from);
                    contention = Some(Contention { block, from });

                    let part = leg.span.overlap(due);
                    if part.length() > 0 {
                        self.blocks[block].all += part.length();
                        self.blocks[block].contended += part.end - part.start.max(from);
                    }
                }
                Deed::GetsRegister(_) => {
                    awaited_by = Some(leg);
                    contention = None;
                }
                Deed::Flushes(_) => contention = None,
            }
            if leg.span.start <= due.end {
                passages.push(Passage { leg, awaited_by });
            }
            now = leg.span.start;
            path = leg.before;
        }
        passages
    }

    /// Work is its own cause, unless an instruction waits for its result meanwhile, or a ghost had done it already.
    #[inline(always)]
    fn charge_work(&mut self, leg: &Leg, step: StepId, mut part: Span, awaited_by: Option<&Leg>) {
        if let Some(&Leg { pc, deed: Deed::GetsRegister(wait), .. }) = awaited_by
            && wait.since < part.end
        {
            let blame = Blame { pc, cause: wait.cause, culprit: Some(wait.holder), register: wait.register };
            self.losses.add(blame, part.end - part.start.max(wait.since));
            part.end = wait.since;
        }

        let redone = part.length().min(self.refill.left);
        self.refill.done += redone;
        self.refill.left -= redone;
        part.start = part.start + redone;
        if part.length() == 0 {
            return;
        }

        let mut times = self.steps[step.index()].times(leg.span.length());
        if part != leg.span {
            let mut start = leg.span.start;
            for time in &mut times {
                let span = start.lasting(*time);
                *time = span.overlap(part).length();
                start = span.end;
            }
        }
        for (sum, time) in self.work[leg.pc.index()].iter_mut().zip(times) {
            *sum += time;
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
