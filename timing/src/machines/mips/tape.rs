//! The events of a remembered transition, to be announced again at another time and place in the run.

use std::ops::RangeInclusive;

use tandem_shared::Pc;

use super::memo::ORIGIN;
use crate::observer::Observation;
use crate::{Event, Instance, Observer, Span, Stage, Stall, Time};

/// What happened to one instruction during the transition.
#[derive(Debug)]
struct Track {
    who: Instance,
    fetched: Option<Time>,
    stages: Vec<(Stage, Span)>,
    stalls: Vec<Stall>,
    retired: Option<Time>,
    /// With whether it is listed.
    flushed: Option<(Time, bool)>,
}

/// Only what happens to instructions is kept: what the caches do involves addresses, which do not recur.
#[derive(Debug)]
pub(super) struct Tape {
    is_recording: bool,
    /// In the order of fetching.
    tracks: Vec<Track>,
}

impl Tape {
    pub(super) fn new(is_recording: bool) -> Self {
        Self { is_recording, tracks: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        let bytes =
            |track: &Track| size_of::<Track>() + size_of_val(&track.stages[..]) + size_of_val(&track.stalls[..]);
        2 * self.tracks.iter().map(bytes).sum::<usize>()
    }

    /// Announces its events as from the cycle `now`, after `number` instructions, with any stray fetch at `stray`.
    #[inline]
    pub(super) fn play<O: Observer>(&self, now: Time, number: u64, stray: Pc, observation: &mut Observation<O>) {
        let (later, further) = (now.0.wrapping_sub(ORIGIN.now.0), number.wrapping_sub(ORIGIN.fetched));
        let time = |time: Time| Time(time.0.wrapping_add(later));
        let span = |span: Span| time(span.start).until(time(span.end));
        let instance = |who: Instance| Instance {
            number: who.number.wrapping_add(further),
            pc: if who.astray > 0 { stray } else { who.pc },
            ..who
        };
        for track in &self.tracks {
            let who = instance(track.who);
            if !observation.covers(who) {
                continue;
            }
            let observer = &mut observation.observer;
            track.fetched.into_iter().for_each(|at| observer.event(&Event::Fetch { who, at: time(at) }));
            let stalls = track.stalls.iter().map(|&stall| Stall {
                who,
                span: span(stall.span),
                culprit: stall.culprit.map(instance),
                ..stall
            });
            observer.history(who, track.stages.iter().map(|&(stage, stay)| (stage, span(stay))), stalls);
            track.retired.into_iter().for_each(|at| observer.event(&Event::Retire { who, at: time(at) }));
            track
                .flushed
                .into_iter()
                .for_each(|(at, listed)| observer.event(&Event::Flush { who, at: time(at), listed }));
        }
    }

    fn track(&mut self, who: Instance) -> &mut Track {
        let position = self.tracks.binary_search_by_key(&who, |track| track.who).unwrap_or_else(|position| {
            let track =
                Track { who, fetched: None, stages: Vec::new(), stalls: Vec::new(), retired: None, flushed: None };
            self.tracks.insert(position, track);
            position
        });
        &mut self.tracks[position]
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
        match *event {
            Event::Fetch { who, at } => self.track(who).fetched = Some(at),
            Event::Stage { who, stage, span } => self.track(who).stages.push((stage, span)),
            Event::Stall(stall) => stall.join(&mut self.track(stall.who).stalls),
            Event::Retire { who, at } => self.track(who).retired = Some(at),
            Event::Flush { who, at, listed } => self.track(who).flushed = Some((at, listed)),
            _ => {}
        }
    }
}
