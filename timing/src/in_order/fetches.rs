//! From a visit to a segment and its outcomes, to what a pipeline fetches.

use tandem_shared::Pc;
use tandem_shared::instruction::Flow;
use tandem_shared::trace::Segment;

use super::lookahead::Itinerary;
use super::passage::{DataOutcome, Passage, WrongFetch};
use super::pipeline::{Context, Pipeline};
use super::stages::{Fetch, Op, Path};
use crate::event::{Event, Instance};
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Level, WordOutcome};
use crate::time::Time;

/// What the caches make of one instruction.
#[derive(Clone, Copy, Debug)]
struct Accesses {
    fetch: Level,
    /// Only as many count as it loads or stores.
    words: [WordOutcome; 2],
}

/// The fetches of one visit: its instructions, and perhaps one on the wrong path after them.
pub(super) struct Fetches<'a> {
    pub(super) segment: Segment,
    /// The positions of its loads and stores.
    sites: &'a [Pc],
    pub(super) passage: Passage,
    pub(super) wrong_pc: Pc,
    pub(super) ends_run: bool,
}

impl<'a> Fetches<'a> {
    /// Those of visit `index`.
    #[inline]
    pub(super) fn of(itinerary: &Itinerary<'a>, index: usize) -> Self {
        let Itinerary { route, passages, wrong_pcs, ends_run, .. } = *itinerary;
        let accesses_before = index.checked_sub(1).map_or(0, |previous| route.visits[previous].accesses);
        Self {
            sites: &route.sites[accesses_before as usize..route.visits[index].accesses as usize],
            segment: route.segments[route.visits[index].segment.index()],
            passage: passages[index],
            wrong_pc: wrong_pcs[index].unwrap_or_default(),
            ends_run: ends_run && index + 1 == passages.len(),
        }
    }

    /// `first` is the number in the run of the first instruction. Counting begins as `first_counted` enters ID.
    pub(super) fn run<P: Pipeline, O: Observer>(
        &self,
        first: u64,
        first_counted: Option<u64>,
        pipeline: &mut P,
        context: &mut Context<'_, P, O>,
    ) {
        let stretch = self.segment.stretch;
        let mut data = self.sites.iter().zip(self.passage.data()).peekable();
        let mut who = Instance::NOBODY;
        for (offset, pc) in (0..).zip(self.segment.pcs()) {
            who = Instance::real(first + u64::from(offset), pc);
            let outcome = data.next_if(|&(&site, _)| site == pc).map_or(DataOutcome::HIT, |(_, outcome)| outcome);
            let accesses = Accesses { fetch: self.passage.fetches().level(offset), words: outcome.words() };
            let mut fetch = announced(who, Path::Right, accesses, pipeline.now(), context.observation);
            fetch.op.is_write_cancelled = stretch.is_write_cancelled && pc == stretch.last();
            pipeline.fetch(fetch, context);
            if Some(who.number) == first_counted {
                context.begin_counting();
            }
        }
        if let Some(path) = self.wrong_path() {
            let fetch =
                if let WrongFetch::From(level) = self.passage.fetches().wrong_fetch() { level } else { Level::First };
            let accesses = Accesses { fetch, words: [WordOutcome::Hit; 2] };
            let who = who.wrong_path_successor(self.wrong_pc);
            pipeline.fetch(announced(who, path, accesses, pipeline.now(), context.observation), context);
        }
    }

    fn wrong_path(&self) -> Option<Path> {
        let transfer = self.segment.stretch.last();
        match self.passage.fetches().wrong_fetch() {
            WrongFetch::None => None,
            WrongFetch::PastEnd if self.ends_run => None,
            WrongFetch::PastEnd => Some(Path::PastEnd { transfer }),
            WrongFetch::From(_) if self.segment.stretch.flow == Flow::Halt => Some(Path::AfterHalt),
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
