//! The events of a remembered transition, to be announced again at another time and place in the run.

use std::ops::RangeInclusive;

use tandem_shared::Pc;

use super::memo::ORIGIN;
use crate::event::Audience;
use crate::{Event, Instance, Observer, Stall, Time};

/// Only what happens to instructions is kept: what the caches do involves addresses, which do not recur.
#[derive(Debug)]
pub(super) struct Tape {
    is_recording: bool,
    events: Vec<Event<'static>>,
}

impl Tape {
    pub(super) fn new(is_recording: bool) -> Self {
        Self { is_recording, events: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.events.capacity() * size_of::<Event<'_>>()
    }

    /// Announces its events as from the cycle `now`, after `number` instructions, with any stray fetch at `stray`.
    #[inline]
    pub(super) fn play<O: Observer>(&self, now: Time, number: u64, stray: Pc, audience: &mut Audience<O>) {
        let time = |time: Time| Time((time.0 + now.0).saturating_sub(ORIGIN.0.0));
        let instance = |who: Instance| Instance {
            number: who.number + number - ORIGIN.1,
            pc: if who.astray > 0 { stray } else { who.pc },
            ..who
        };
        for event in &self.events {
            match *event {
                Event::Fetch { who, at } => {
                    audience.tell(instance(who), Event::Fetch { who: instance(who), at: time(at) })
                }
                Event::Stage { who, stage, span } => {
                    audience.stage(instance(who), stage, time(span.start).until(time(span.end)))
                }
                Event::Stall(stall) => {
                    let (who, span) = (instance(stall.who), time(stall.span.start).until(time(stall.span.end)));
                    audience.stall(Stall { who, span, culprit: stall.culprit.map(instance), ..stall });
                }
                Event::Retire { who, at } => {
                    audience.tell(instance(who), Event::Retire { who: instance(who), at: time(at) })
                }
                Event::Flush { who, at, listed } => {
                    audience.tell(instance(who), Event::Flush { who: instance(who), at: time(at), listed });
                }
                _ => {}
            }
        }
    }
}

impl Observer for Tape {
    fn window(&self) -> RangeInclusive<u64> {
        1..=if self.is_recording { u64::MAX } else { 0 }
    }

    fn wants_hardware(&self) -> bool {
        false
    }

    fn event(&mut self, event: &Event<'_>) {
        let kept = match *event {
            Event::Fetch { who, at } => Event::Fetch { who, at },
            Event::Stage { who, stage, span } => Event::Stage { who, stage, span },
            Event::Retire { who, at } => Event::Retire { who, at },
            Event::Flush { who, at, listed } => Event::Flush { who, at, listed },
            Event::Stall(stall) => {
                let mut stalls = self
                    .events
                    .iter_mut()
                    .rev()
                    .filter_map(|event| if let Event::Stall(earlier) = event { Some(earlier) } else { None });
                if stalls.find(|earlier| earlier.who == stall.who).is_some_and(|earlier| earlier.absorb(&stall)) {
                    return;
                }
                Event::Stall(stall)
            }
            _ => return,
        };
        self.events.push(kept);
    }
}
