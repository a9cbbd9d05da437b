//! From a stretch of the trace and its outcomes, to what a pipeline fetches.

use tandem_shared::Pc;
use tandem_shared::instruction::Flow;
use tandem_shared::trace::Stretch;

use super::outcomes::{Accesses, Outcomes, WrongFetch};
use super::pipeline::{Context, Pipeline};
use super::stages::{Fetch, Op, Path};
use crate::event::{Event, Instance};
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Level, WordOutcome};
use crate::time::Time;

/// The fetches of one stretch: its instructions, and perhaps one on the wrong path after them.
pub(super) struct Fetches<'a> {
    pub(super) stretch: &'a Stretch,
    pub(super) outcomes: Outcomes,
    pub(super) wrong_pc: Pc,
    pub(super) ends_run: bool,
    /// The number in the run of the instruction that follows a warm-up. Counting begins as it enters ID.
    pub(super) first_counted: Option<u64>,
}

impl Fetches<'_> {
    /// `first` is the number in the run of the stretch's first instruction.
    pub(super) fn run<P: Pipeline, O: Observer>(&self, first: u64, pipeline: &mut P, context: &mut Context<'_, P, O>) {
        let mut who = Instance::NOBODY;
        for offset in 0..self.stretch.length {
            who = Instance::real(first + u64::from(offset), self.stretch.first.plus(offset));
            let mut fetch = announced(who, Path::Right, self.outcomes.of(offset), pipeline.now(), context.observation);
            fetch.op.is_write_cancelled = self.stretch.is_write_cancelled && who.pc == self.stretch.last();
            pipeline.fetch(fetch, context);
            if Some(who.number) == self.first_counted {
                context.begin_counting();
            }
        }
        if let Some(path) = self.wrong_path() {
            let fetch = if let WrongFetch::From(level) = self.outcomes.wrong_fetch { level } else { Level::First };
            let accesses = Accesses { fetch, words: [WordOutcome::Hit; 2] };
            let who = who.wrong_path_successor(self.wrong_pc);
            pipeline.fetch(announced(who, path, accesses, pipeline.now(), context.observation), context);
        }
    }

    fn wrong_path(&self) -> Option<Path> {
        let transfer = self.stretch.last();
        match self.outcomes.wrong_fetch {
            WrongFetch::None => None,
            WrongFetch::PastEnd if self.ends_run => None,
            WrongFetch::PastEnd => Some(Path::PastEnd { transfer }),
            WrongFetch::From(_) if self.stretch.flow == Flow::Halt => Some(Path::AfterHalt),
            WrongFetch::From(_) if self.ends_run => Some(Path::WrongAtEnd),
            WrongFetch::From(_) => Some(Path::Wrong { transfer }),
        }
    }
}

/// The fetch of `who`, which enters IF in the cycle `now`.
#[inline]
fn announced<O: Observer>(
    who: Instance,
    path: Path,
    accesses: Accesses,
    now: Time,
    observation: &mut Observation<O>,
) -> Fetch {
    let mut op = Op { who, words: accesses.words, is_write_cancelled: false, entered: now, done: now };
    if !matches!(path, Path::PastEnd { .. }) {
        observation.emit(who, Event::Fetch { who, at: now });
        op.done = Time::NEVER;
    }
    Fetch { op, path, level: accesses.fetch, is_listed: path == Path::AfterHalt }
}
