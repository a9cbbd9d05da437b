//! An instruction in flight, and the two stages that use a cache: IF and MEM. They work alike in every pipeline.

use serde::{Deserialize, Serialize};
use tandem_shared::Pc;

use crate::cause::Cause;
use crate::event::{Cache, Event, Instance, Stage, Stall};
use crate::observer::{Observation, Observer};
use crate::parts::bus::{AccessTimes, Bus};
use crate::parts::hierarchy::{Level, Request, WordOutcome};
use crate::profile::Blame;
use crate::time::{Span, Time};

/// An instruction in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Op {
    pub(crate) who: Instance,
    /// What will become of each word that it loads or stores.
    pub(crate) words: [WordOutcome; 2],
    /// Whether it is a conditional move whose condition does not hold.
    pub(crate) is_write_cancelled: bool,
    /// When it entered its stage. Only observers are told.
    pub(crate) entered: Time,
    /// The last cycle of the work that it has begun there.
    pub(crate) done: Time,
}

impl Op {
    /// Announces that it is gone from `stage` in the cycle `now`, and gives it as it is in the next stage.
    #[inline]
    pub(crate) fn leave<O: Observer>(self, stage: Stage, now: Time, observation: &mut Observation<O>) -> Self {
        observation.stage(self.who, stage, self.entered.until(now));
        Self { entered: now, ..self }
    }

    /// The stalled part of `span`, in which it is in a miss. The last cycle of that is one that a hit would take too.
    #[inline]
    fn beyond_a_hit(&self, span: Span) -> Span {
        span.start.until(span.end.min(self.done))
    }
}

/// The instruction in IF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fetch {
    /// Its `done` is [`Time::NEVER`] until the fetch begins.
    pub(crate) op: Op,
    pub(crate) path: Path,
    pub(crate) level: Level,
    /// Whether it has a row, if it is flushed.
    pub(crate) is_listed: bool,
}

/// Why something is fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Path {
    /// It is the next instruction to run.
    Right,
    /// The `transfer` before it was mispredicted, or annuls it.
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
    pub(crate) fn redirector(self) -> Option<Pc> {
        match self {
            Self::Wrong { transfer } | Self::PastEnd { transfer } => Some(transfer),
            Self::Right | Self::WrongAtEnd | Self::AfterHalt => None,
        }
    }
}

impl Fetch {
    /// Once its first cycle is under way, only the bus can keep a fetch from beginning.
    #[inline]
    pub(crate) fn has_begun(&self) -> bool {
        self.op.done != Time::NEVER
    }

    #[inline]
    fn misses(&self) -> bool {
        self.level != Level::First
    }

    /// Begins it in the cycle `now`, if it has yet to begin and can.
    #[inline]
    pub(crate) fn begin(&mut self, now: Time, bus: &mut Bus, times: &AccessTimes) -> Option<Request> {
        if self.has_begun() {
            return None;
        }
        let time = times.fetch(self.level);
        if self.misses() && !bus.take(now, time.on_bus) {
            return None;
        }
        let span = now.lasting(time.cycles);
        self.op.done = span.last();
        Some(Request { who: self.op.who, cache: Cache::Instruction, span, on_bus: time.on_bus })
    }

    /// Throws a fetch on the wrong path away, as from the cycle `now`.
    #[inline]
    pub(crate) fn flush<O: Observer>(self, now: Time, observation: &mut Observation<O>) {
        match self.path {
            Path::Right | Path::PastEnd { .. } => {}
            Path::Wrong { .. } | Path::WrongAtEnd | Path::AfterHalt => {
                let who = self.op.leave(Stage::Fetch, now, observation).who;
                observation.emit(who, Event::Flush { who, at: now, listed: self.is_listed });
            }
        }
    }

    /// The blame for a cycle in which ID waits for it.
    pub(crate) fn blame(&self, in_memory: Option<Instance>) -> Blame {
        let pc = self.op.who.pc;
        if !self.has_begun() {
            Blame { culprit: in_memory.map(|who| who.pc), ..Blame::new(pc, Cause::BusWait) }
        } else if self.misses() {
            Blame::new(pc, Cause::IcacheMiss)
        } else {
            Blame::new(pc, Cause::Fetch)
        }
    }

    /// Its own stall through `span`: for the bus, for a miss, or for the instruction `ahead` to make way.
    #[inline]
    pub(crate) fn stall(&self, span: Span, ahead: Option<Instance>, in_memory: Option<Instance>) -> Option<Stall> {
        let who = self.op.who;
        if !self.has_begun() {
            return Some(Stall::new(who, span, Cause::BusWait, in_memory));
        }
        if self.op.done >= span.start {
            return self.misses().then(|| Stall::new(who, self.op.beyond_a_hit(span), Cause::IcacheMiss, None));
        }
        match self.path {
            Path::PastEnd { .. } => None,
            Path::Wrong { .. } | Path::WrongAtEnd if ahead.is_none() => {
                Some(Stall::new(who, span, Cause::Branch, None))
            }
            Path::Right | Path::Wrong { .. } | Path::WrongAtEnd | Path::AfterHalt => {
                Some(Stall::new(who, span, Cause::Successor, ahead))
            }
        }
    }
}

/// The instruction in MEM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Access {
    pub(crate) op: Op,
    words_begun: u8,
    words: u8,
}

impl Access {
    /// `op`, which has just entered MEM, and loads or stores so many `words`.
    #[inline]
    pub(crate) fn new(op: Op, words: u8) -> Self {
        // With no word it takes this one cycle; a load or store has yet to begin.
        let done = if words == 0 { op.entered } else { Time(0) };
        Self { op: Op { done, ..op }, words_begun: 0, words }
    }

    /// Whether its last word has ended by the cycle `by`.
    #[inline]
    pub(crate) fn is_over(&self, by: Time) -> bool {
        self.words_begun == self.words && self.op.done <= by
    }

    /// Begins its next word in the cycle `now`, if the last has ended and it can.
    #[inline]
    pub(crate) fn begin_word(&mut self, now: Time, bus: &mut Bus, times: &AccessTimes) -> Option<Request> {
        if self.words_begun == self.words || self.op.done >= now {
            return None;
        }
        let outcome = self.op.words[usize::from(self.words_begun)];
        let time = times.word(outcome);
        if outcome != WordOutcome::Hit && !bus.take(now, time.on_bus) {
            return None;
        }
        let span = now.lasting(time.cycles);
        self.op.done = span.last();
        self.words_begun += 1;
        Some(Request { who: self.op.who, cache: Cache::Data, span, on_bus: time.on_bus })
    }

    /// The part of `span` for which it is stalled, if it has a [delay](Self::delay) as that begins.
    #[inline]
    pub(crate) fn stalled(&self, span: Span) -> Span {
        if self.op.done < span.start { span } else { self.op.beyond_a_hit(span) }
    }

    /// What is holding it up in the cycle `now`, if anything but its own hits.
    #[inline]
    pub(crate) fn delay(&self, now: Time) -> Option<Cause> {
        if self.op.done < now {
            return Some(if self.words_begun < self.words { Cause::BusWait } else { Cause::WriteBackPort });
        }
        let latest_word = self.words_begun.checked_sub(1)?;
        match self.op.words[usize::from(latest_word)] {
            WordOutcome::Hit => None,
            WordOutcome::Miss | WordOutcome::DirtyMiss | WordOutcome::L2Hit | WordOutcome::DirtyL2Hit => {
                Some(Cause::DcacheMiss)
            }
            WordOutcome::WriteThrough => Some(Cause::WriteThrough),
        }
    }
}
