//! The events of a remembered transition, to be announced again at another time and place in the run.

use tandem_shared::Pc;

use super::pipeline::{Moment, ORIGIN};
use crate::event::{Event, Instance, Stall, Visit};
use crate::observer::{Observation, Observer};
use crate::time::{Span, Time};

/// What happened to one instruction during the transition.
#[derive(Debug)]
struct Track {
    who: Instance,
    fetched: Option<Time>,
    visits: Vec<Visit>,
    stalls: Vec<Stall>,
    end: Option<End>,
}

#[derive(Clone, Copy, Debug)]
enum End {
    Retired { at: Time },
    Flushed { at: Time, listed: bool },
}

/// Only what happens to instructions is kept: what the caches do involves addresses, which do not recur.
#[derive(Debug, Default)]
pub(super) struct Recording {
    /// In the order of fetching.
    tracks: Vec<Track>,
}

/// From where a recording was made to where it is played. The sums wrap round, since that is earlier.
#[derive(Clone, Copy)]
struct Offset {
    cycles: u64,
    instructions: u64,
    wrong_pc: Pc,
}

impl Offset {
    #[inline(always)]
    fn time(self, time: Time) -> Time {
        Time(time.0.wrapping_add(self.cycles))
    }

    #[inline(always)]
    fn span(self, span: Span) -> Span {
        self.time(span.start).until(self.time(span.end))
    }

    #[inline(always)]
    fn instance(self, mut who: Instance) -> Instance {
        who.number = who.number.wrapping_add(self.instructions);
        if who.is_wrong_path() {
            who.pc = self.wrong_pc;
        }
        who
    }
}

impl Recording {
    /// Roughly the memory that it takes, with the spare room of its lists.
    pub(super) fn bytes(&self) -> usize {
        let bytes =
            |track: &Track| size_of::<Track>() + size_of_val(&track.visits[..]) + size_of_val(&track.stalls[..]);
        2 * self.tracks.iter().map(bytes).sum::<usize>()
    }

    /// Announces its events as from `moment`, with any fetch on the wrong path at `wrong_pc`.
    #[inline]
    pub(super) fn play<O: Observer>(&self, moment: Moment, wrong_pc: Pc, observation: &mut Observation<O>) {
        let offset = Offset {
            cycles: moment.now.0.wrapping_sub(ORIGIN.now.0),
            instructions: moment.fetched.wrapping_sub(ORIGIN.fetched),
            wrong_pc,
        };
        for track in &self.tracks {
            let who = offset.instance(track.who);
            if !observation.covers(who) {
                continue;
            }
            let observer = &mut observation.observer;
            if let Some(at) = track.fetched {
                observer.event(&Event::Fetch { who, at: offset.time(at) });
            }
            let visits = track.visits.iter().map(|&visit| Visit { span: offset.span(visit.span), ..visit });
            let stalls = track.stalls.iter().map(|&stall| {
                let culprit = stall.culprit.map(|culprit| offset.instance(culprit));
                Stall { who, span: offset.span(stall.span), culprit, ..stall }
            });
            observer.history(who, visits, stalls);
            match track.end {
                Some(End::Retired { at }) => observer.event(&Event::Retire { who, at: offset.time(at) }),
                Some(End::Flushed { at, listed }) => observer.event(&Event::Flush { who, at: offset.time(at), listed }),
                None => {}
            }
        }
    }

    fn track(&mut self, who: Instance) -> &mut Track {
        let position = match self.tracks.binary_search_by_key(&who, |track| track.who) {
            Ok(position) => position,
            Err(position) => {
                let track = Track { who, fetched: None, visits: Vec::new(), stalls: Vec::new(), end: None };
                self.tracks.insert(position, track);
                position
            }
        };
        &mut self.tracks[position]
    }
}

impl Observer for Recording {
    fn wants_hardware(&self) -> bool {
        false
    }

    fn event(&mut self, event: &Event<'_>) {
        match *event {
            Event::Fetch { who, at } => self.track(who).fetched = Some(at),
            Event::Stage { who, stage, span } => self.track(who).visits.push(Visit { stage, span }),
            Event::Stall(stall) => stall.join(&mut self.track(stall.who).stalls),
            Event::Retire { who, at } => self.track(who).end = Some(End::Retired { at }),
            Event::Flush { who, at, listed } => self.track(who).end = Some(End::Flushed { at, listed }),
            _ => {}
        }
    }
}
