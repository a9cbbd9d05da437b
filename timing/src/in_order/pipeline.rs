//! What a replay asks of a pipeline, and what it gives it to work with.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tandem_shared::{Architecture, Instruction};

use super::lookahead::CacheUse;
use super::stages::{Access, Fetch, Op};
use crate::by_position::ByPosition;
use crate::event::Instance;
use crate::observer::{Observation, Observer};
use crate::parts::bus::{AccessTimes, Bus, BusUse};
use crate::parts::hierarchy::Lookups;
use crate::parts::registers::Registers;
use crate::profile::Losses;
use crate::time::Time;

/// What the stages hold, paused at the point of a cycle where a fetch can begin. Equal pipelines behave alike.
pub(crate) trait Pipeline: Debug + Serialize + DeserializeOwned {
    /// What it needs of its settings.
    type Config;
    /// What an instruction of the program needs of it.
    type Needs: Clone + Default;

    const BUS_USE: BusUse;

    fn cache_use(config: &Self::Config) -> CacheUse;

    /// An empty pipeline, in its first cycle.
    fn new(config: &Self::Config) -> Self;

    fn needs(instruction: &Instruction, architecture: &Architecture, config: &Self::Config) -> Self::Needs;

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

/// What each instruction of the program needs of the pipeline `P`.
pub(crate) type NeedsTable<P> = ByPosition<<P as Pipeline>::Needs>;

/// What a pipeline works with but does not own, so that its own state is small enough to remember.
pub(crate) struct Context<'a, P: Pipeline, O> {
    pub(crate) config: &'a P::Config,
    pub(crate) access_times: &'a AccessTimes,
    pub(crate) registers: &'a Registers,
    pub(crate) needs: &'a NeedsTable<P>,
    pub(crate) losses: &'a mut Losses,
    pub(crate) lookups: &'a mut Lookups,
    pub(crate) observation: &'a mut Observation<O>,
    /// The last cycle that has been given a cause.
    pub(crate) accounted: Time,
    /// The last cycle of the warm-up.
    pub(crate) warmed_up: Time,
    /// What each stage waits for, once the pipeline's watchdog has found that nothing can happen any more.
    pub(crate) deadlock: &'a mut Option<String>,
}

impl<'a, P: Pipeline, O> Context<'a, P, O> {
    #[inline]
    pub(crate) fn needs(&self, who: Instance) -> &'a P::Needs {
        &self.needs[who.pc]
    }

    /// Ends the warm-up with the cycles that have been given a cause.
    #[cold]
    pub(crate) fn begin_counting(&mut self) {
        *self.losses = Losses::default();
        self.warmed_up = self.accounted;
    }
}

impl<P: Pipeline, O: Observer> Context<'_, P, O> {
    /// Lets IF and MEM begin what they can in the cycle `now`. The instruction cache asks for the bus first.
    #[inline]
    pub(crate) fn use_caches(
        &mut self,
        fetch: Option<&mut Fetch>,
        memory: Option<&mut Access>,
        bus: &mut Bus,
        now: Time,
    ) {
        if let Some(request) = fetch.and_then(|fetch| fetch.begin(now, bus, self.access_times)) {
            request.announce(self.lookups, self.observation);
        }
        if let Some(request) = memory.and_then(|access| access.begin_word(now, bus, self.access_times)) {
            request.announce(self.lookups, self.observation);
        }
    }
}

/// A point in a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub(crate) now: Time,
    /// How many instructions have been fetched, apart from the wrong path.
    pub(crate) fetched: u64,
}

/// Remembered pipelines are all shifted to this moment.
pub(crate) const ORIGIN: Moment = Moment { now: Time(1 << 60), fetched: 1 << 32 };

/// Whether any instruction in a pipeline is in the observer's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Watch {
    Unobserved,
    Observed,
}

/// A move of a pipeline from one moment to another.
///
/// What no longer matters is forgotten, so that two pipelines that will behave alike are equal: all past cycles are
/// the last one, and when an instruction entered its stage matters only to an observer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub(crate) from: Moment,
    pub(crate) to: Moment,
    pub(crate) watch: Watch,
}

impl Shift {
    fn time(self, time: Time) -> Time {
        if time == Time::NEVER {
            return time;
        }
        self.to.now.previous() + (time + 1 - self.from.now)
    }

    pub(crate) fn instance(self, mut who: Instance) -> Instance {
        who.number = self.to.fetched - (self.from.fetched - who.number);
        who
    }

    pub(crate) fn op(self, op: Op) -> Op {
        let entered = match self.watch {
            Watch::Observed => Time(self.to.now.0.saturating_sub(self.from.now - op.entered)),
            Watch::Unobserved => self.to.now,
        };
        Op { who: self.instance(op.who), entered, done: self.time(op.done), ..op }
    }

    pub(crate) fn access(self, mut access: Access) -> Access {
        access.op = self.op(access.op);
        access
    }

    pub(crate) fn bus(self, bus: Bus) -> Bus {
        Bus { free_from: self.to.now + (bus.free_from - self.from.now) }
    }
}
