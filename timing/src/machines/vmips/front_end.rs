//! Fetch and decode: one instruction a cycle, unless decode is held.

use tandem_shared::trace::{Step, Stepper};
use tandem_shared::{Block, Program, RegisterSet, Section, TraceError};

use super::back_end::{BackEnd, Obstacle};
use super::declaration::DECLARATION;
use super::needs::{Needs, Unit};
use super::wait::Wait;
use crate::cause::Cause;
use crate::event::{Event, Instance, Stage, Stall};
use crate::figures::{Figures, UnitUse};
use crate::observer::{Observation, Observer};
use crate::profile::{Losses, Profile};
use crate::summary::Summary;
use crate::time::Time;

pub(super) struct FrontEnd<B> {
    back_end: B,
    /// By position in the program.
    needs: Vec<Needs>,
    /// The cycle of the next fetch.
    fetch: Time,
    instructions: u64,
    executions: Vec<u64>,
    losses: Losses,
}

impl<B: BackEnd> FrontEnd<B> {
    pub(super) fn new(program: &Program, back_end: B) -> Self {
        Self {
            back_end,
            needs: vec![Needs::default(); program.size()],
            fetch: Time(1),
            instructions: 0,
            executions: vec![0; program.size()],
            losses: Losses::default(),
        }
    }

    pub(super) fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            self.needs[pc.index()] = self.back_end.needs(instruction, program.architecture());
        }
    }

    /// Replays `block`: at full speed, unless the observer wants some of what happens in it.
    pub(super) fn feed<O: Observer>(
        &mut self,
        stepper: &mut Stepper,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TraceError> {
        let oldest = self.back_end.unannounced().unwrap_or(self.instructions + 1);
        if observation.covers_any(oldest, self.instructions + u64::from(block.instructions())) {
            self.walk(stepper, block, observation)?;
        } else {
            self.walk(stepper, block, &mut Observation::new(()))?;
        }
        Ok(self.fetch)
    }

    #[inline(never)]
    fn walk<O: Observer>(
        &mut self,
        stepper: &mut Stepper,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<(), TraceError> {
        let mut steps = stepper.enter(block);
        while let Some(step) = steps.next_step() {
            self.step(&step, observation);
        }
        steps.finish()
    }

    #[inline(always)]
    fn step<O: Observer>(&mut self, step: &Step<'_>, observation: &mut Observation<O>) {
        self.instructions += 1;
        self.executions[step.pc.index()] += 1;
        let who = Instance::real(self.instructions, step.pc);
        let needs = self.needs[step.pc.index()];

        let arrival = self.fetch + 1;
        observation.emit(who, Event::Fetch { who, at: self.fetch });
        observation.emit(who, Event::Resolved { who, step });
        observation.stage(who, Stage::Fetch, self.fetch.until(arrival));
        self.fetch = arrival;
        if needs.halts {
            observation.emit(who, Event::Retire { who, at: arrival });
            return;
        }

        let sources = Obstacle::Writers { registers: needs.reads, chained: needs.chained };
        let destination = Obstacle::Writers { registers: needs.writes, chained: RegisterSet::EMPTY };
        self.wait(who, Cause::Raw, sources, observation);
        self.wait(who, Cause::Waw, destination, observation);
        self.wait(who, Cause::War, Obstacle::Readers(needs.writes), observation);
        self.wait(who, Cause::FullQueue, Obstacle::Full(needs.unit.queue()), observation);
        observation.stage(who, Stage::Decode, arrival.until(self.fetch + 1));
        self.back_end.accept(who, &needs, step, self.fetch, observation);
    }

    /// Holds `who` in decode, and so the next fetch, until `obstacle` has gone.
    #[inline(always)]
    fn wait<O: Observer>(&mut self, who: Instance, cause: Cause, obstacle: Obstacle, observation: &mut Observation<O>) {
        let wait = self.back_end.wait(obstacle, self.fetch, observation);
        if wait.until <= self.fetch {
            return;
        }
        let wait = *wait;
        let register = match cause {
            Cause::Raw => self.needs[wait.culprit.pc.index()].destination,
            Cause::Waw | Cause::War => self.needs[who.pc.index()].destination,
            _ => None,
        };
        let stall = Stall { register, ..Stall::new(who, self.fetch.until(wait.until), cause, Some(wait.culprit)) };
        self.charge(stall, wait, observation);
        self.fetch = wait.until;
    }

    /// Charges each part of `stall`, which lasts until `wait` ends, to its root cause.
    #[inline(always)]
    fn charge<O: Observer>(&mut self, stall: Stall, wait: Wait, observation: &mut Observation<O>) {
        let queue = self.needs[wait.culprit.pc.index()].unit.queue();
        self.back_end.hold_ups(queue).trace(stall, &wait, |part| {
            self.losses.charge(&part);
            observation.stall(part);
        });
    }

    pub(super) fn finish<O: Observer>(mut self, observation: &mut Observation<O>) -> Summary {
        // Every cycle before the next fetch's is accounted for.
        let fetched = self.fetch.previous();
        let last = *self.back_end.wait(Obstacle::Anything, fetched, observation);
        // The drain holds no instruction up, so it is no stall to an observer.
        let drain = Stall::new(last.culprit, fetched.until(last.until), Cause::Drain, None);
        if last.until > fetched {
            self.charge(drain, last, &mut Observation::new(()));
        }

        let units = Unit::ALL.map(|unit| UnitUse { unit: unit.stage(), busy: self.back_end.occupied(unit) });
        let figures = Figures { units: units.to_vec(), banks: Some(self.back_end.bank_counts()), ..Figures::default() };
        let profile = Profile::new(self.executions, self.losses);
        Summary::new(&DECLARATION, fetched.max(last.until), profile, figures)
    }
}
