//! What observers are told of an instruction's timeline.

use tandem_shared::instruction::Direction;
use tandem_shared::{Program, RegisterSet};

use super::needs::Needs;
use super::stages::{COMMIT, IN_BUFFER, IN_QUEUE, IN_STATION, ISSUE};
use super::tag::Tag;
use super::timeline::{CacheVisit, Timeline, Wait, Waits};
use crate::event::{Cache, Event, Milestone, Stage, Stall, Visit};
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Lookups, Request};
use crate::parts::registers::Registers;
use crate::time::Time;

/// The list of earlier instructions is not cleared out until it is at least this long.
const SHORT_LIST: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Earlier {
    timeline: Timeline,
    needs: Needs,
}

#[derive(Debug)]
pub(super) struct Announcer {
    registers: Registers,
    /// Before the window opens, the instructions that may still be in the machine when it does.
    earlier: Vec<Earlier>,
    clear_out_at: usize,
    /// The last cycle of any instruction in the window so far.
    window_end: Time,
}

impl Announcer {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            registers: Registers::of(program.architecture()),
            earlier: Vec::new(),
            clear_out_at: SHORT_LIST,
            window_end: Time(0),
        }
    }

    #[inline(always)]
    pub(super) fn announce<O: Observer>(
        &mut self,
        timeline: &Timeline,
        waits: &Waits,
        needs: &Needs,
        lookups: &mut Lookups,
        observation: &mut Observation<O>,
    ) {
        if O::OBSERVES && observation.wants_hardware {
            self.announce_hardware(timeline, needs, lookups, observation);
        }
        if observation.covers(timeline.who.instance()) {
            self.announce_history(timeline, &waits.all, needs, observation);
        }
    }

    fn announce_history<O: Observer>(
        &self,
        timeline: &Timeline,
        waits: &[Wait],
        needs: &Needs,
        observation: &mut Observation<O>,
    ) {
        let who = timeline.who.instance();
        let stall = |wait: &Wait| Stall {
            register: wait.register.and_then(|register| self.registers[register]),
            ..Stall::new(who, wait.span, wait.cause, wait.culprit.map(Tag::instance))
        };
        observation.emit(who, Event::Fetch { who, at: timeline.turn });
        observation.observer.history(who, visits(timeline, needs), waits.iter().map(stall));
        observation.emit(who, Event::Retire { who, at: timeline.end + 1 });
    }

    fn announce_hardware<O: Observer>(
        &mut self,
        timeline: &Timeline,
        needs: &Needs,
        lookups: &mut Lookups,
        observation: &mut Observation<O>,
    ) {
        let who = timeline.who.instance();
        if who.number < observation.first {
            if self.earlier.len() >= self.clear_out_at {
                self.clear_out(timeline.turn);
            }
            self.earlier.push(Earlier { timeline: *timeline, needs: *needs });
            return;
        }

        if observation.covers(who) {
            if who.number == observation.first {
                self.announce_earlier(timeline.turn, observation);
            }
            self.window_end = self.window_end.max(timeline.end);

            Request { who, cache: Cache::Instruction, span: timeline.fetch, on_bus: 0 }.announce(lookups, observation);
            if let Some(CacheVisit { span, on_bus }) = timeline.access.map(|access| access.cache) {
                Request { who, cache: Cache::Data, span, on_bus }.announce(lookups, observation);
            }
        }
        if timeline.issue <= self.window_end {
            announce_milestones(timeline, needs, observation);
        }
    }

    /// Announces the earlier instructions that are still in the machine as the window opens, in the cycle `now`.
    fn announce_earlier<O: Observer>(&mut self, now: Time, observation: &mut Observation<O>) {
        self.clear_out(now);
        for earlier in self.earlier.drain(..) {
            announce_milestones(&earlier.timeline, &earlier.needs, observation);
        }
    }

    /// Forgets the earlier instructions that finished before the cycle `now`. One stays if it has renamed the register
    /// of an unfinished one, or that register would seem to wait still.
    fn clear_out(&mut self, now: Time) {
        let mut awaited = RegisterSet::EMPTY;
        self.earlier.retain(|Earlier { timeline, needs }| {
            if timeline.end >= now {
                awaited |= needs.writes;
                return true;
            }
            let has_renamed = awaited.overlaps(needs.writes);
            awaited -= needs.writes;
            has_renamed
        });
        self.clear_out_at = SHORT_LIST.max(2 * self.earlier.len());
    }
}

/// Each step of `timeline`, and before it the place where the instruction waited for that, if it did.
fn visits(timeline: &Timeline, needs: &Needs) -> impl Iterator<Item = Visit> {
    let cycle = |time: Time| time.lasting(1);
    let steps = [
        (IN_QUEUE, ISSUE, Some(cycle(timeline.issue))),
        (IN_STATION, needs.unit.stage(), timeline.execution),
        (IN_STATION, Stage::Memory, timeline.access.and_then(|access| access.memory)),
        (IN_STATION, Stage::WriteBack, timeline.write.map(cycle)),
        (IN_BUFFER, COMMIT, timeline.commit.map(cycle)),
    ];
    let mut visits = Vec::with_capacity(2 * steps.len());
    let mut now = timeline.turn;
    for (place, stage, span) in steps {
        let Some(span) = span else { continue };
        if now < span.start {
            visits.push(Visit { stage: place, span: now.until(span.start) });
        }
        visits.push(Visit { stage, span });
        now = span.end;
    }
    visits.into_iter()
}

fn announce_milestones<O: Observer>(timeline: &Timeline, needs: &Needs, observation: &mut Observation<O>) {
    let Timeline { issue, execution, access, write, release, commit, .. } = *timeline;
    let who = timeline.who.instance();
    observation.milestone(who, Milestone::Issue { pool: needs.station.map(|kind| kind as usize) }, issue);
    if let Some(execution) = execution {
        let load = access.filter(|_| needs.direction == Some(Direction::Load));
        let work = load.and_then(|load| load.memory).unwrap_or(execution);
        observation.milestone(who, Milestone::Start { address: access.map(|access| access.address) }, execution.start);
        observation.milestone(who, Milestone::Finish, work.last());
        observation.milestone(who, Milestone::Release, release);
    }
    if let Some(write) = write {
        observation.milestone(who, Milestone::Write, write);
    }
    if let Some(commit) = commit {
        observation.milestone(who, Milestone::Commit, commit);
    }
}
