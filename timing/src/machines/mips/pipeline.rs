//! What a replay asks of a pipeline, and what it gives it to work with.

use std::fmt::Debug;
use std::hash::Hash;

use tandem_shared::{Architecture, Instruction};

use super::config::Config;
use super::outcomes::{CacheUse, Lookups};
use super::stages::{Access, Fetch, Op};
use crate::by_position::ByPosition;
use crate::event::Instance;
use crate::observer::{Observation, Observer};
use crate::parts::bus::Bus;
use crate::parts::registers::Registers;
use crate::profile::Losses;
use crate::time::Time;

/// What the stages hold, paused at the point of a cycle where a fetch can begin. Equal pipelines behave alike.
pub(super) trait Pipeline: Clone + Debug + Eq + Hash {
    /// What sets apart the models that have this pipeline.
    type Rules;
    /// What an instruction of the program needs of it.
    type Needs: Default;

    const CACHE_USE: CacheUse;

    /// An empty pipeline, in cycle 1.
    fn new() -> Self;

    fn needs(
        instruction: &Instruction,
        architecture: &Architecture,
        rules: &Self::Rules,
        config: &Config,
    ) -> Self::Needs;

    /// The cycle that it is paused in.
    fn now(&self) -> Time;

    /// Puts `fetch` into IF, and runs until the next one can begin.
    fn fetch<O: Observer>(&mut self, fetch: Fetch, context: &mut Context<'_, Self, O>);

    /// Runs until everything has completed.
    fn drain<O: Observer>(&mut self, context: &mut Context<'_, Self, O>);

    /// The instructions that have issued and not reached write-back.
    fn executing(&self) -> impl Iterator<Item = &Op>;

    /// The same pipeline at another moment.
    fn shifted(&self, shift: Shift) -> Self;
}

/// What a pipeline works with but does not own, so that its own state is small enough to remember.
pub(super) struct Context<'a, P: Pipeline, O> {
    pub(super) config: &'a Config,
    pub(super) rules: &'a P::Rules,
    pub(super) registers: &'a Registers,
    pub(super) needs: &'a ByPosition<P::Needs>,
    pub(super) losses: &'a mut Losses,
    pub(super) lookups: &'a mut Lookups,
    pub(super) observation: &'a mut Observation<O>,
    /// The last cycle that has been given a cause.
    pub(super) accounted: Time,
    /// The last cycle of the warm-up.
    pub(super) warmed_up: Time,
}

impl<'a, P: Pipeline, O> Context<'a, P, O> {
    #[inline]
    pub(super) fn needs(&self, who: Instance) -> &'a P::Needs {
        &self.needs[who.pc]
    }

    /// Ends the warm-up with the cycles that have been given a cause.
    #[cold]
    pub(super) fn begin_counting(&mut self) {
        *self.losses = Losses::default();
        self.warmed_up = self.accounted;
    }
}

impl<P: Pipeline, O: Observer> Context<'_, P, O> {
    /// Lets IF and MEM begin what they can in the cycle `now`. The instruction cache asks for the bus first.
    #[inline]
    pub(super) fn use_caches(
        &mut self,
        fetch: Option<&mut Fetch>,
        memory: Option<&mut Access>,
        bus: &mut Bus,
        now: Time,
    ) {
        if let Some(request) = fetch.and_then(|fetch| fetch.begin(now, bus, self.config)) {
            request.announce(self.lookups, self.observation);
        }
        if let Some(request) = memory.and_then(|access| access.begin_word(now, bus, self.config)) {
            request.announce(self.lookups, self.observation);
        }
    }
}

/// A point in a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub(super) now: Time,
    /// How many instructions have been fetched, apart from the wrong path.
    pub(super) fetched: u64,
}

/// Remembered pipelines are all shifted to this moment.
pub(super) const ORIGIN: Moment = Moment { now: Time(1 << 60), fetched: 1 << 32 };

/// Whether any instruction in a pipeline is in the observer's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Watch {
    Unobserved,
    Observed,
}

/// A move of a pipeline from one moment to another.
///
/// What no longer matters is forgotten, so that two pipelines that will behave alike are equal: all past cycles are
/// the last one, and when an instruction entered its stage matters only to an observer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) from: Moment,
    pub(super) to: Moment,
    pub(super) watch: Watch,
}

impl Shift {
    fn time(self, time: Time) -> Time {
        self.to.now.previous() + (time + 1 - self.from.now)
    }

    pub(super) fn instance(self, mut who: Instance) -> Instance {
        who.number = self.to.fetched - (self.from.fetched - who.number);
        who
    }

    pub(super) fn op(self, op: Op) -> Op {
        let entered = match self.watch {
            Watch::Observed => Time(self.to.now.0.saturating_sub(self.from.now - op.entered)),
            Watch::Unobserved => self.to.now,
        };
        Op { who: self.instance(op.who), entered, done: self.time(op.done), ..op }
    }

    pub(super) fn access(self, mut access: Access) -> Access {
        access.op = self.op(access.op);
        access
    }

    pub(super) fn bus(self, bus: Bus) -> Bus {
        Bus { busy_until: self.time(bus.busy_until) }
    }
}
