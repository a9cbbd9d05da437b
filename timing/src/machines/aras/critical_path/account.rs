//! Giving each picosecond of the critical path its cause, its line and its block. `docs/aras.md` has the rule.

use tandem_shared::Pc;

use super::trail::{Deed, Leg, Path, RegisterWait, Trail};
use crate::cause::Cause;
use crate::figures::CriticalTime;
use crate::machines::aras::plan::{StepId, StepMakeup, WORK};
use crate::profile::{Blame, Losses};
use crate::time::{Span, Time};

/// A leg of the critical path, with what the legs after it say of it.
#[derive(Clone, Copy, Debug)]
struct Passage {
    leg: Leg,
    /// The next wait for a register on the path.
    awaited: Option<Awaited>,
    /// From when its block is contended.
    contended_from: Time,
}

/// The end of a stay in a block, for which the next instruction waits and need not have if there were a second block.
#[derive(Clone, Copy, Debug)]
struct Contention {
    block: usize,
    from: Time,
}

#[derive(Clone, Copy, Debug)]
struct Awaited {
    by: Pc,
    wait: RegisterWait,
}

/// The work that a flush threw away, as far as the right instructions have yet to do it again.
#[derive(Clone, Copy, Debug, Default)]
struct Refill {
    transfer: Pc,
    left: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Account {
    /// By [`StepId`].
    steps: Vec<StepMakeup>,
    /// All time before this is charged.
    pub(super) charged: Time,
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
        for passage in self.trace_back(trail, path, now, due).iter().rev() {
            self.charge_passage(passage, due);
        }
        self.charged = until;
    }

    /// The legs of `path` that have a part in `due`, the latest first.
    fn trace_back(&self, trail: &Trail, mut path: Path, mut now: Time, due: Span) -> Vec<Passage> {
        let mut passages = Vec::new();
        let mut awaited = None;
        let mut contention = None;
        // How much sooner the path could have gone on from `now`, up to its next wait for room.
        let mut leeway = u32::MAX;
        while now > due.start
            && let Some(&leg) = trail.last_leg(path)
        {
            debug_assert_eq!(leg.span.end, now, "a path has no gaps");
            let block = match leg.deed {
                Deed::Works(step) | Deed::Misses(step, _) => Some(self.steps[step.index()].block),
                Deed::GetsRegister(wait) => {
                    awaited = Some(Awaited { by: leg.pc, wait });
                    None
                }
                Deed::Flushes(_) => None,
            };
            if path.awaited > 0 {
                let from = Time(now.0.saturating_sub(path.awaited.min(leeway).into()));
                contention = block.map(|block| Contention { block, from });
                leeway = path.leeway;
            } else {
                contention = contention.filter(|contention| Some(contention.block) == block);
                leeway = leeway.min(path.leeway);
            }
            if leg.span.start <= due.end {
                let contended_from = contention.map_or(Time::NEVER, |contention| contention.from);
                passages.push(Passage { leg, awaited, contended_from });
            }
            now = leg.span.start;
            path = leg.before;
        }
        passages
    }

    fn charge_passage(&mut self, passage: &Passage, due: Span) {
        let Leg { span, pc, deed, .. } = passage.leg;
        let part = span.overlap(due);
        let step = match deed {
            Deed::Works(step) => {
                self.charge_work(passage, step, part);
                step
            }
            Deed::Misses(step, cause) => {
                self.losses.add(Blame::new(pc, cause), part.length());
                step
            }
            Deed::Flushes(left) => {
                self.refill = Refill { transfer: pc, left };
                return;
            }
            Deed::GetsRegister(_) => return,
        };
        let block = &mut self.blocks[self.steps[step.index()].block];
        block.all += part.length();
        block.contended += part.end - part.start.max(passage.contended_from);
    }

    /// Work is its own cause, unless an instruction waits for its result meanwhile, or a ghost had done it already.
    fn charge_work(&mut self, passage: &Passage, step: StepId, mut part: Span) {
        if let Some(Awaited { by, wait }) = passage.awaited {
            let awaited = part.start.max(wait.since).until(part.end);
            let blame = Blame { pc: by, cause: wait.cause, culprit: Some(wait.holder), register: wait.register };
            self.losses.add(blame, awaited.length());
            part.end = part.end.min(wait.since);
        }

        let redone = part.length().min(self.refill.left);
        self.losses.add(Blame::new(self.refill.transfer, Cause::Branch), redone);
        self.refill.left -= redone;
        part.start = part.start + redone;

        let mut start = passage.leg.span.start;
        let times = self.steps[step.index()].times(passage.leg.span.length());
        for (sum, time) in self.work[passage.leg.pc.index()].iter_mut().zip(times) {
            *sum += start.lasting(time).overlap(part).length();
            start = start + time;
        }
    }

    pub(super) fn close(mut self) -> Charges {
        for (pc, times) in (0..).map(Pc).zip(self.work) {
            for (cause, time) in WORK.into_iter().zip(times) {
                self.losses.add(Blame::new(pc, cause), time);
            }
        }
        Charges { losses: self.losses, blocks: self.blocks }
    }
}
