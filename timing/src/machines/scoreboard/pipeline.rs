//! What the stages hold.

use serde::{Deserialize, Serialize};
use tandem_shared::{Architecture, Instruction, Pc};

use super::config::{BUS_USE, Config};
use super::needs::Needs;
use crate::event::Stage;
use crate::in_order::{self, Access, CacheUse, Fetch, Op, Pipeline, Shift};
use crate::observer::Observer;
use crate::parts::bus::{Bus, BusUse};
use crate::time::Time;

pub(super) const ISSUE: Stage = Stage::Own(0);
pub(super) const READ: Stage = Stage::Own(1);

pub(super) type Context<'a, O> = in_order::Context<'a, Stages, O>;

/// The machine, paused in the cycle `now` after Issue, at the point where a fetch can begin.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Stages {
    pub(super) now: Time,
    pub(super) fetch: Option<Fetch>,
    /// The instruction that waits to issue.
    pub(super) waiting: Option<Op>,
    /// Those that have issued and not ended, oldest first.
    pub(super) issued: Vec<Issued>,
    /// The one of them that has the data cache.
    pub(super) memory: Option<Access>,
    pub(super) bus: Bus,
    /// The transfer that has dropped a fetch, until the right one has had its first cycle.
    pub(super) redirected_by: Option<Pc>,
}

/// An instruction that has issued.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Issued {
    /// Its `done` is its last cycle in its step, or [`Time::NEVER`] while that is not known.
    pub(super) op: Op,
    pub(super) step: Step,
}

/// The four steps of a scoreboard. An instruction goes on to the next only as a cycle begins, so what it does in one
/// cycle is seen from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Step {
    Issue,
    Read,
    Execute,
    Write,
}

impl Issued {
    /// Whether it is in `step`, and cannot tell yet when that will end.
    pub(super) fn waits_in(&self, step: Step) -> bool {
        self.step == step && self.op.done == Time::NEVER
    }
}

impl Stages {
    fn is_empty(&self) -> bool {
        self.fetch.is_none() && self.waiting.is_none() && self.issued.is_empty()
    }
}

impl Pipeline for Stages {
    type Config = Config;
    type Needs = Needs;

    const BUS_USE: BusUse = BUS_USE;

    fn cache_use(config: &Config) -> CacheUse {
        CacheUse { splits_double_words: config.splits_double_words, fetches_after_the_end: true }
    }

    fn new(config: &Config) -> Self {
        Self { now: config.first_cycle, ..Self::default() }
    }

    fn needs(instruction: &Instruction, _: &Architecture, config: &Config) -> Needs {
        config.needs(instruction)
    }

    fn now(&self) -> Time {
        self.now
    }

    fn fetch<O: Observer>(&mut self, fetch: Fetch, context: &mut Context<'_, O>) {
        self.fetch = Some(Fetch { is_listed: true, ..fetch });
        self.announce_if_window_opens(fetch.op.who, context);
        while !self.can_fetch(context) && context.deadlock.is_none() {
            self.cycle(context);
        }
    }

    fn drain<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        while !self.is_empty() && context.deadlock.is_none() {
            self.cycle(context);
        }
    }

    fn executing(&self) -> impl Iterator<Item = &Op> {
        self.issued.iter().map(|issued| &issued.op).chain(&self.waiting)
    }

    fn shifted(&self, shift: Shift) -> Self {
        Self {
            now: shift.to.now,
            fetch: None,
            waiting: self.waiting.map(|op| shift.op(op)),
            issued: self.issued.iter().map(|issued| Issued { op: shift.op(issued.op), ..*issued }).collect(),
            memory: self.memory.map(|access| shift.access(access)),
            bus: shift.bus(self.bus),
            redirected_by: self.redirected_by,
        }
    }
}
