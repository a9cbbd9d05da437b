//! What the four stages hold.

use std::collections::VecDeque;

use tandem_shared::Pc;

use super::config::Config;
use super::needs::{Needs, Unit, WordOutcome};
use super::outcomes::Lookups;
use crate::by_position::ByPosition;
use crate::event::Instance;
use crate::observer::Observation;
use crate::parts::bus::Bus;
use crate::parts::registers::Registers;
use crate::profile::Losses;
use crate::time::Time;

/// The pipeline, paused in the cycle `now` at the point where a fetch can begin.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pipeline {
    pub(super) now: Time,
    pub(super) fetch: Option<Fetch>,
    pub(super) decode: Option<Decode>,
    pub(super) integer: Option<Op>,
    pub(super) memory: Option<Access>,
    /// By [`Unit`], oldest first. A pipelined unit of latency L holds L operations, and they leave in order.
    pub(super) floating: [VecDeque<Op>; 3],
    /// What has the write-back port in this cycle.
    pub(super) writer: Option<Writer>,
    pub(super) bus: Bus,
    /// The transfer whose wrong path was flushed in this cycle.
    pub(super) redirected_by: Option<Pc>,
    /// Whether anything has moved in this cycle. If nothing has, nothing will until some work ends.
    pub(super) has_moved: bool,
}

/// An instruction in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Op {
    pub(super) who: Instance,
    /// What will become of each word that it loads or stores.
    pub(super) words: [WordOutcome; 2],
    /// When it entered its stage. Only observers are told.
    pub(super) entered: Time,
    /// The last cycle of the work that it has begun there.
    pub(super) done: Time,
}

/// The instruction in IF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fetch {
    /// Its `done` is [`Time::NEVER`] until the fetch begins.
    pub(super) op: Op,
    pub(super) path: Path,
    pub(super) misses: bool,
    /// Whether the course's table shows it, if it is flushed.
    pub(super) is_listed: bool,
}

impl Fetch {
    /// Once its first cycle is under way, only the bus can keep a fetch from beginning.
    #[inline]
    pub(super) fn has_begun(&self) -> bool {
        self.op.done != Time::NEVER
    }
}

/// Why something is fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Path {
    /// It is the next instruction to run.
    Right,
    /// The `transfer` before it was mispredicted.
    Wrong {
        transfer: Pc,
    },
    /// The same, but past the end of the program, so that fetch only waits.
    PastEnd {
        transfer: Pc,
    },
    /// The transfer before it was mispredicted, and ends the run.
    WrongAtEnd,
    AfterHalt,
}

impl Path {
    /// The mispredicted transfer that will send fetch elsewhere.
    #[inline]
    pub(super) fn redirector(self) -> Option<Pc> {
        match self {
            Self::Wrong { transfer } | Self::PastEnd { transfer } => Some(transfer),
            Self::Right | Self::WrongAtEnd | Self::AfterHalt => None,
        }
    }
}

/// The instruction in ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Decode {
    pub(super) op: Op,
    /// Whether it has passed the register check, and only waits for its unit.
    pub(super) has_passed: bool,
}

/// The instruction in MEM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Access {
    pub(super) op: Op,
    pub(super) words_begun: u8,
    pub(super) words: u8,
}

impl Access {
    /// Whether its last word has ended by the cycle `by`.
    #[inline]
    pub(super) fn is_over(&self, by: Time) -> bool {
        self.words_begun == self.words && self.op.done <= by
    }
}

/// The instruction in WB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Writer {
    pub(super) who: Instance,
    /// Where it came from.
    pub(super) unit: Unit,
}

/// What a pipeline works with but does not own, so that its own state is small enough to remember.
pub(super) struct Context<'a, O> {
    pub(super) config: &'a Config,
    pub(super) registers: &'a Registers,
    pub(super) needs: &'a ByPosition<Needs>,
    pub(super) losses: &'a mut Losses,
    pub(super) lookups: &'a mut Lookups,
    pub(super) observation: &'a mut Observation<O>,
    /// The last cycle that has been given a cause.
    pub(super) accounted: Time,
}

impl<'a, O> Context<'a, O> {
    #[inline]
    pub(super) fn needs(&self, who: Instance) -> &'a Needs {
        &self.needs[who.pc]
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

impl Pipeline {
    pub(super) fn new() -> Self {
        Self { now: Time(1), ..Self::default() }
    }

    /// The instructions that have issued and not reached write-back.
    #[inline]
    pub(super) fn executing(&self) -> impl Iterator<Item = &Op> {
        let in_memory = self.memory.iter().map(|access| &access.op);
        in_memory.chain(&self.integer).chain(self.floating.iter().flatten())
    }

    /// The operations in `unit`, if it is a floating-point one.
    #[inline]
    pub(super) fn floating(&self, unit: Unit) -> Option<&VecDeque<Op>> {
        self.floating.get(unit as usize)
    }

    /// The same pipeline, which has `fetched` so many instructions, at the moment `to`.
    ///
    /// What no longer matters is forgotten, so that two pipelines that will behave alike are equal: all past cycles
    /// are the last one, and when an instruction entered its stage matters only to an observer.
    pub(super) fn shifted(&self, fetched: u64, to: Moment, watch: Watch) -> Self {
        let time = |time: Time| to.now.previous() + (time + 1 - self.now);
        let instance = |mut who: Instance| {
            who.number = to.fetched - (fetched - who.number);
            who
        };
        let entered = |op: &Op| match watch {
            Watch::Observed => Time(to.now.0.saturating_sub(self.now - op.entered)),
            Watch::Unobserved => to.now,
        };
        let op = |op: &Op| Op { who: instance(op.who), words: op.words, entered: entered(op), done: time(op.done) };
        Self {
            now: to.now,
            fetch: None,
            decode: self.decode.map(|decode| Decode { op: op(&decode.op), ..decode }),
            integer: self.integer.as_ref().map(op),
            memory: self.memory.map(|access| Access { op: op(&access.op), ..access }),
            floating: self.floating.each_ref().map(|ops| ops.iter().map(op).collect()),
            writer: self.writer.map(|writer| Writer { who: instance(writer.who), ..writer }),
            bus: Bus { busy_until: time(self.bus.busy_until) },
            ..*self
        }
    }
}
