//! An observer that keeps what happened to each instruction.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::{observe, replay};
use crate::{Event, Hazards, Instance, Observer, Settings, Span, Summary};

/// The window that holds every instruction.
pub(crate) const WHOLE_RUN: RangeInclusive<u64> = 1..=u64::MAX;

/// One fetched instruction's way through a machine.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Journey {
    pub(crate) who: Instance,
    /// From its fetch until it is gone.
    pub(crate) life: Span,
    /// Its time in each stage, in order.
    pub(crate) stages: Vec<Span>,
    /// Every hazard that held it at some time.
    pub(crate) hazards: Hazards,
    /// Whether it has a row in the machine's table. Some on the wrong path do not.
    is_listed: bool,
}

/// A replay, with the rows of its window in the order of fetching.
#[derive(Debug, PartialEq)]
pub(crate) struct Recording {
    pub(crate) summary: Summary,
    pub(crate) journeys: Vec<Journey>,
}

struct Recorder {
    window: RangeInclusive<u64>,
    journeys: BTreeMap<Instance, Journey>,
}

impl Recorder {
    fn journey(&mut self, who: Instance) -> &mut Journey {
        self.journeys.get_mut(&who).expect("an instruction's events begin with its fetch")
    }
}

impl Observer for Recorder {
    fn window(&self) -> RangeInclusive<u64> {
        self.window.clone()
    }

    fn wants_hardware(&self) -> bool {
        false
    }

    fn event(&mut self, event: &Event<'_>) {
        match *event {
            Event::Fetch { who, at, .. } => {
                let is_in_order = self.journeys.last_key_value().is_none_or(|(&latest, _)| latest < who);
                assert!(is_in_order, "{who:?} is fetched twice, or out of order");

                let life = Span { start: at, end: at };
                let journey = Journey { who, life, stages: Vec::new(), hazards: Hazards::default(), is_listed: false };
                self.journeys.insert(who, journey);
            }
            Event::Stage { who, span, .. } => self.journey(who).stages.push(span),
            Event::Stall(stall) => {
                let journey = self.journey(stall.who);
                journey.hazards = journey.hazards.union(stall.hazards);
            }
            Event::Retire { who, at, .. } => {
                let journey = self.journey(who);
                journey.life.end = at;
                journey.is_listed = true;
            }
            Event::Flush { who, at, listed, .. } => {
                let journey = self.journey(who);
                journey.life.end = at;
                journey.is_listed = listed;
            }
            _ => {}
        }
    }
}

/// Replays `trace`, and observes the instructions of `window`.
pub(crate) fn record(trace: &Trace, settings: &Settings, window: RangeInclusive<u64>) -> Recording {
    let (summary, recorder) = observe(trace, settings, Recorder { window, journeys: BTreeMap::new() });
    let journeys = recorder.journeys.into_values().filter(|journey| journey.is_listed).collect();
    Recording { summary, journeys }
}

/// A machine takes short cuts wherever nobody observes it. Asserts that with no observer, and with one of `window`
/// alone, it still does what the recording of the `whole` run shows.
#[track_caller]
pub(crate) fn assert_observing_changes_nothing(
    trace: &Trace,
    settings: &Settings,
    whole: &Recording,
    window: RangeInclusive<u64>,
) {
    assert_eq!(replay(trace, settings), whole.summary);

    let inside = whole.journeys.iter().filter(|journey| window.contains(&journey.who.number));
    let expected = Recording { summary: whole.summary.clone(), journeys: inside.cloned().collect() };
    assert_eq!(record(trace, settings, window), expected);
}
