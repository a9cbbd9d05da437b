//! An observer that keeps what happened to each instruction.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::{observe, replay};
use crate::declaration::{Cell, History};
use crate::{Event, Hazards, Instance, Observer, Settings, Span, Stage, Summary, Visit};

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
    /// Which stage each of those is.
    stage_names: Vec<Stage>,
    /// Every hazard that held it at some time.
    pub(crate) hazards: Hazards,
    /// Whether it has a row in the machine's table. Some on the wrong path do not.
    is_listed: bool,
}

impl Journey {
    pub(crate) fn visits(&self) -> Vec<Visit> {
        self.stage_names.iter().zip(&self.stages).map(|(&stage, &span)| Visit { stage, span }).collect()
    }

    /// The times in its row, as the machine of `settings` declares them.
    pub(crate) fn cells(&self, settings: &Settings) -> Vec<Option<u64>> {
        let visits = self.visits();
        let history = History::new(self.life, &visits);
        let cells = settings.declaration().columns.iter().filter_map(|column| match column.cell {
            Cell::Time(time_of) => Some(time_of(&history).map(|time| time.0)),
            _ => None,
        });
        cells.collect()
    }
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
                let journey = Journey {
                    who,
                    life,
                    stages: Vec::new(),
                    stage_names: Vec::new(),
                    hazards: Hazards::default(),
                    is_listed: false,
                };
                self.journeys.insert(who, journey);
            }
            Event::Stage { who, stage, span } => {
                self.journey(who).stages.push(span);
                self.journey(who).stage_names.push(stage);
            }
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
