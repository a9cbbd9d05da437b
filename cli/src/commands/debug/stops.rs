//! Breakpoints and watches: where a run is to stop.

use std::collections::BTreeMap;

use tandem_functional::{DebugInfo, Event, Integers, Lookout, Moment, Search};
use tandem_shared::{Diagnostic, Pc};

use super::goal::Goal;
use crate::inspecting::{Expression, Format, Place, Scene, Shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lifetime {
    Lasting,
    /// It goes once it has stopped the run.
    Once,
}

#[derive(Debug)]
pub(super) enum Trigger {
    /// The run comes to any of these.
    Arrival(Vec<Pc>),
    /// The `place` no longer has the `value` that it had.
    Change { place: Place, value: Shown },
}

#[derive(Debug)]
pub(super) struct Stop {
    pub(super) trigger: Trigger,
    /// The place of a breakpoint, or what is watched.
    pub(super) subject: String,
    pub(super) condition: Option<Condition>,
    pub(super) lifetime: Lifetime,
}

#[derive(Debug)]
pub(super) struct Condition {
    pub(super) text: String,
    pub(super) test: Expression,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Hit {
    Goal,
    Breakpoint {
        number: u64,
    },
    Watch {
        number: u64,
        old: Shown,
        new: Shown,
    },
    /// The condition could not be worked out.
    Trouble {
        number: u64,
        error: Diagnostic,
    },
}

pub(super) struct Stops {
    info: DebugInfo,
    /// By the number that the user knows each by.
    stops: BTreeMap<u64, Stop>,
    latest_number: u64,
    pub(super) goal: Option<Goal>,
}

impl Stop {
    /// Such as "Breakpoint 2 at sum.s:7".
    fn title(&self, number: u64) -> String {
        match self.trigger {
            Trigger::Arrival(_) => format!("Breakpoint {number} at {}", self.subject),
            Trigger::Change { .. } => format!("Watch {number} on {}", self.subject),
        }
    }

    fn description(&self, number: u64) -> String {
        let condition = self.condition.as_ref().map_or(String::new(), |condition| format!(", if {}", condition.text));
        format!("{}{condition}{}", self.title(number), if self.lifetime == Lifetime::Once { ", once" } else { "" })
    }

    fn judge(&mut self, number: u64, event: Event, scene: Scene<'_>) -> Option<Hit> {
        let hit = match (&mut self.trigger, event) {
            (Trigger::Arrival(positions), Event::Arrival) if positions.contains(&scene.pc?) => {
                Hit::Breakpoint { number }
            }
            (Trigger::Change { place, value }, Event::Write) => {
                let new = place.shown(Format::default(), scene).ok().filter(|new| new != value)?;
                Hit::Watch { number, old: std::mem::replace(value, new.clone()), new }
            }
            _ => return None,
        };
        match self.condition.as_ref().map_or(Ok(true), |condition| condition.test.holds(scene)) {
            Ok(holds) => holds.then_some(hit),
            Err(error) => Some(Hit::Trouble { number, error }),
        }
    }
}

impl Stops {
    pub(super) fn new(info: DebugInfo) -> Self {
        Self { info, stops: BTreeMap::new(), latest_number: 0, goal: None }
    }

    /// Adds `stop`, and describes it.
    pub(super) fn add(&mut self, stop: Stop) -> String {
        self.latest_number += 1;
        let description = stop.description(self.latest_number);
        self.stops.insert(self.latest_number, stop);
        description
    }

    pub(super) fn has(&self, number: u64) -> bool {
        self.stops.contains_key(&number)
    }

    /// Removes those that have these `numbers`; with none, all.
    pub(super) fn remove(&mut self, numbers: &[u64]) {
        self.stops.retain(|number, _| !numbers.is_empty() && !numbers.contains(number));
    }

    pub(super) fn descriptions(&self) -> Vec<String> {
        self.stops.iter().map(|(&number, stop)| stop.description(number)).collect()
    }

    /// What to tell the user, now that the run has stopped for `hit`.
    pub(super) fn announce(&mut self, hit: Hit) -> Option<String> {
        let (number, remark) = match hit {
            Hit::Goal => return None,
            Hit::Breakpoint { number } => (number, String::new()),
            Hit::Watch { number, old, new } => (number, format!(": {}", old.change_to(&new))),
            Hit::Trouble { number, error } => (number, format!(": its test has failed, since {}", error.message())),
        };
        let stop = self.stops.get(&number)?;
        let text = stop.title(number) + &remark;
        if stop.lifetime == Lifetime::Once {
            self.stops.remove(&number);
        }
        Some(text)
    }
}

impl Search for Stops {
    type Hit = Hit;

    fn lookout(&self) -> Lookout {
        let mut lookout = self.goal.as_ref().map(Goal::lookout).unwrap_or_default();
        for stop in self.stops.values() {
            match &stop.trigger {
                Trigger::Arrival(positions) => lookout.positions.extend(positions),
                Trigger::Change { place, .. } => {
                    let Lookout { registers, memory, .. } = place.lookout(self.info.program().architecture());
                    lookout.registers |= registers;
                    lookout.memory.extend(memory);
                }
            }
        }
        lookout
    }

    fn may_stop(&self, pc: Pc, integers: Integers<'_>) -> bool {
        let may_stop = |stop: &Stop| {
            matches!(&stop.trigger, Trigger::Arrival(positions) if positions.contains(&pc))
                && stop.condition.as_ref().is_none_or(|condition| condition.test.may_hold(integers))
        };
        self.goal.as_ref().is_some_and(|goal| goal.may_stop(pc, integers)) || self.stops.values().any(may_stop)
    }

    fn begin(&mut self, moment: &Moment<'_>) {
        let scene = Scene { info: &self.info, state: moment.state, pc: Some(moment.pc) };
        for stop in self.stops.values_mut() {
            if let Trigger::Change { place, value } = &mut stop.trigger
                && let Ok(now) = place.shown(Format::default(), scene)
            {
                *value = now;
            }
        }
    }

    fn judge(&mut self, event: Event, moment: &Moment<'_>) -> Option<Hit> {
        let scene = Scene { info: &self.info, state: moment.state, pc: Some(moment.pc) };
        // Every watch must see the change, whichever is the first to stop for it.
        let hits = self.stops.iter_mut().filter_map(|(&number, stop)| stop.judge(number, event, scene));
        let first = hits.reduce(|first, _| first);
        first.or_else(|| self.goal.as_mut()?.judge(event, moment).map(|()| Hit::Goal))
    }
}
