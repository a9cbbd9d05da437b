//! Running a timeline either way until something happens.

use std::ops::Range;

use tandem_shared::Pc;
use tandem_shared::effects::Executed;

use super::{Moment, RECENT, Timeline};
use crate::interpreter::{Integers, Lookout, Marks};

/// Something that a [`Lookout`] has asked to hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The run has come to one of its instructions.
    Arrival,
    /// The last instruction has written one of its registers, or some of its memory.
    Write,
}

/// Decides where a run stops. It is always shown the run going forwards, even to find a place in the past.
pub trait Search {
    /// What it has to say of a place to stop at.
    type Hit;

    /// What it wants to hear of.
    fn lookout(&self) -> Lookout;

    /// `false` if the integer registers are enough to tell that an arrival at `pc` is no hit. That saves much time.
    fn may_stop(&self, _pc: Pc, _integers: Integers<'_>) -> bool {
        true
    }

    /// What it is shown next follows on from `moment`.
    fn begin(&mut self, _moment: &Moment<'_>) {}

    /// Whether to stop for `event`.
    fn judge(&mut self, event: Event, moment: &Moment<'_>) -> Option<Self::Hit>;
}

/// Why a timeline has stopped running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pause<Hit> {
    /// Its search has said so.
    Hit(Hit),
    /// It has come to its ending, or backwards to its start.
    NoFurther,
    /// It was interrupted, or must wait for input.
    Interrupted,
}

/// A hit in the past.
struct Found<Hit> {
    hit: Hit,
    /// How many instructions had run before the one that it concerns.
    executed: u64,
}

struct Interrupted;

impl Timeline {
    /// Runs on by at least one instruction, until `search` has a hit: before an arrival, or after a write.
    pub fn run_forward<S: Search>(&mut self, search: &mut S) -> Pause<S::Hit> {
        let mut marks = self.marks(search.lookout());
        search.begin(&self.now());
        while self.ending().is_none() {
            let before = self.executed();
            let has_written = self.take_turn(u64::MAX, &mut marks, &|pc, integers| search.may_stop(pc, integers));
            if has_written && let Some(hit) = search.judge(Event::Write, &self.now()) {
                return Pause::Hit(hit);
            }
            if self.executed() > before
                && let Some(hit) = self.judge_arrival(search, &marks)
            {
                return Pause::Hit(hit);
            }
            if self.must_pause() {
                return Pause::Interrupted;
            }
        }
        Pause::NoFurther
    }

    fn judge_arrival<S: Search>(&self, search: &mut S, marks: &Marks) -> Option<S::Hit> {
        let has_arrived = marks.pauses_before(self.runner().pc) && self.runner().can_go_on();
        if has_arrived { search.judge(Event::Arrival, &self.now()) } else { None }
    }

    /// Runs back by at least one instruction, to the latest hit of `search`: before an arrival, and before a write too.
    /// After an interrupt it is where it was.
    pub fn run_backward<S: Search>(&mut self, search: &mut S) -> Pause<S::Hit> {
        let origin = self.executed();
        let (executed, pause) = match self.latest_hit(search) {
            Ok(Some(Found { hit, executed })) => (executed, Pause::Hit(hit)),
            Ok(None) => (0, Pause::NoFurther),
            Err(Interrupted) => (origin, Pause::Interrupted),
        };
        self.go_to(executed);
        pause
    }

    /// The latest instruction to have written any of the registers or the memory of `lookout`. The run stays where it is.
    pub fn last_writer(&mut self, lookout: Lookout) -> Pause<Executed> {
        let origin = self.executed();
        let pause = match self.run_backward(&mut AnyWrite(lookout)) {
            Pause::Hit(()) => self.step().map_or(Pause::NoFurther, Pause::Hit),
            Pause::NoFurther => Pause::NoFurther,
            Pause::Interrupted => Pause::Interrupted,
        };
        self.go_to(origin);
        pause
    }

    /// Tries the recent past first, and then each segment that may have a hit, the latest first.
    fn latest_hit<S: Search>(&mut self, search: &mut S) -> Result<Option<Found<S::Hit>>, Interrupted> {
        let mut marks = self.marks(search.lookout());
        let mut end = self.executed();
        let recent = end.saturating_sub(RECENT);
        while end > self.checkpoints.first().executed() {
            let segment = self.checkpoints.segment_at(end - 1);
            let start = if end > recent { segment.start.max(recent) } else { segment.start };
            if marks.may_be_in(self.checkpoints.footprint_at(start))
                && let Some(found) = self.last_hit_in(start..end, search, &mut marks)?
            {
                return Ok(Some(found));
            }
            end = start;
        }
        Ok(None)
    }

    fn last_hit_in<S: Search>(
        &mut self,
        part: Range<u64>,
        search: &mut S,
        marks: &mut Marks,
    ) -> Result<Option<Found<S::Hit>>, Interrupted> {
        self.go_to(part.start);
        search.begin(&self.now());
        let mut last = None;
        while self.executed() < part.end && self.ending().is_none() {
            if (self.is_interrupted)() {
                return Err(Interrupted);
            }
            if let Some(hit) = self.judge_arrival(search, marks) {
                last = Some(Found { hit, executed: self.executed() });
            }
            let has_written = self.take_turn(part.end, marks, &|pc, integers| search.may_stop(pc, integers));
            if has_written && let Some(hit) = search.judge(Event::Write, &self.now()) {
                last = Some(Found { hit, executed: self.executed() - 1 });
            }
        }
        Ok(last)
    }
}

struct AnyWrite(Lookout);

impl Search for AnyWrite {
    type Hit = ();

    fn lookout(&self) -> Lookout {
        Lookout { positions: Vec::new(), ..self.0.clone() }
    }

    fn judge(&mut self, _: Event, _: &Moment<'_>) -> Option<()> {
        Some(())
    }
}
