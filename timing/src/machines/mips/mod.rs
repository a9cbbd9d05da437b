//! The `mips` machine: fetch, decode, execute and write-back, with in-order issue and out-of-order completion.
//!
//! `outcomes` says what the caches and the predictor make of each stretch of the trace. `pipeline` and `hazards` step
//! it through the stages, and `blame` gives each cycle its cause. `memo` skips the stepping when it has been done
//! before, and `tape` then repeats its events.

mod blame;
mod config;
mod hazards;
mod memo;
mod needs;
mod outcomes;
mod pipeline;
mod predictor;
mod tape;

pub(crate) use config::{KEYS, check};
use tandem_shared::isa::Flow;
use tandem_shared::isa::mips::Instruction;
use tandem_shared::trace::{Cursor, Stretch, Walker};
use tandem_shared::{Block, Header, Pc};

use self::config::Config;
use self::memo::{Memo, ORIGIN, Situation, StateId, Transition};
use self::needs::{Needs, Unit, Word};
use self::outcomes::{Lookups, Oracle, Outcomes, Stray};
use self::pipeline::{Context, Moment, Path, Pipeline};
use self::tape::Tape;
use crate::observer::Observation;
use crate::profile::{Losses, Profile};
use crate::summary::Figures;
use crate::{Cause, Instance, Observer, Settings, Summary, Time, TimingError};

pub(crate) const CAUSES: [Cause; 12] = {
    use Cause::*;
    [Issue, Raw, Waw, BusyUnit, WriteBackPort, Fetch, IcacheMiss, DcacheMiss, WriteThrough, BusWait, Branch, Drain]
};

/// After the memo has filled without paying, this many instructions are stepped before it is tried again.
const RESPITE: u64 = 1 << 21;

pub(crate) struct Mips {
    walker: Walker,
    core: Core,
}

struct Core {
    config: Config,
    needs: Vec<Needs>,
    oracle: Oracle,
    lookups: Lookups,
    /// While `remembered` names the pipeline's state, only `now` is kept up here.
    pipeline: Pipeline,
    remembered: Option<StateId>,
    memo: Memo,
    /// The memo rests until this many instructions have run.
    steps_until: u64,
    instructions: u64,
    executions: Vec<u64>,
    losses: Losses,
    accounted: Time,
}

impl Mips {
    pub(crate) fn new(header: &Header, code: &[Instruction], settings: &Settings) -> Self {
        let config = Config::new(settings);
        let core = Core {
            needs: code.iter().map(Needs::of).collect(),
            oracle: Oracle::new(code, &config),
            config,
            lookups: Lookups::default(),
            pipeline: Pipeline::new(),
            remembered: None,
            memo: Memo::default(),
            steps_until: 0,
            instructions: 0,
            executions: vec![0; code.len()],
            losses: Losses::default(),
            accounted: Time(0),
        };
        Self { walker: Walker::new(header.program()), core }
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
        let mut cursor = self.walker.enter(block);
        while let Some(stretch) = cursor.stretch() {
            self.core.run(&stretch, &mut cursor, observation);
        }
        cursor.finish()?;
        Ok(self.core.pipeline.now)
    }

    pub(crate) fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.walker.finish()?;
        let mut core = self.core;
        core.wake(core.instructions);
        core.with_context(observation, Pipeline::drain);
        core.memo.settle(&mut core.executions, &mut core.losses);
        let profile = Profile { executions: core.executions, losses: core.losses.take() };
        let figures = Figures::Mips(core.oracle.figures);
        Ok(Summary { instructions: core.instructions, time: core.accounted, profile, figures })
    }
}

impl Core {
    #[inline(always)]
    fn run<O: Observer>(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>, observation: &mut Observation<O>) {
        let last = self.instructions + u64::from(stretch.length);
        // A state is remembered either as heard or as not, and serves only for the same.
        let suits = |state: &StateId| {
            !O::OBSERVES || state.is_observed() == observation.covers_any(self.instructions + 1, last)
        };
        match self.remembered.filter(suits) {
            Some(state) if !self.ends_run(stretch) => self.recall(state, stretch, cursor, observation),
            _ => self.step(stretch, cursor, observation),
        }
        self.instructions = last;
    }

    /// Takes `stretch` from the remembered `state`, without stepping if it has done so before.
    #[inline(always)]
    fn recall<O: Observer>(
        &mut self,
        state: StateId,
        stretch: &Stretch,
        cursor: &mut Cursor<'_>,
        observation: &mut Observation<O>,
    ) {
        let outcomes = self.oracle.consult(stretch, cursor);
        let Some(transition) = self.memo.recall(Situation::new(state, stretch, &outcomes)) else {
            return self.learn(state, stretch, outcomes, observation);
        };
        if O::OBSERVES && state.is_observed() {
            transition.tape.play(self.pipeline.now, self.instructions, self.oracle.stray, observation);
        }
        self.remembered = Some(transition.next);
        self.pipeline.now = self.pipeline.now + transition.cycles;
    }

    #[inline]
    fn ends_run(&self, stretch: &Stretch) -> bool {
        stretch.flow == Flow::Halt || stretch.next.index() == self.needs.len()
    }

    /// Brings the pipeline back from the memo, when `number` instructions have been fetched.
    fn wake(&mut self, number: u64) {
        if let Some(state) = self.remembered.take() {
            self.pipeline = self.memo.state(state).shifted(
                ORIGIN.fetched,
                Moment { now: self.pipeline.now, fetched: number },
                state.is_observed(),
            );
        }
    }

    fn with_context<O>(
        &mut self,
        observation: &mut Observation<O>,
        work: impl FnOnce(&mut Pipeline, &mut Context<'_, O>),
    ) {
        let Self { config, needs, losses, lookups, accounted, .. } = self;
        let mut context = Context { config, needs, losses, lookups, observation, accounted: *accounted };
        work(&mut self.pipeline, &mut context);
        *accounted = context.accounted;
    }

    /// Steps through `stretch` cycle by cycle, and goes over to the memo afterwards if it can.
    #[inline(never)]
    fn step<O: Observer>(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>, observation: &mut Observation<O>) {
        self.wake(self.instructions);
        let (first, last) = (self.instructions + 1, self.instructions + u64::from(stretch.length));
        let outcomes = self.oracle.consult_observed(stretch, first, cursor, observation, &mut self.lookups);
        self.executions[stretch.first.index()..=stretch.last().index()].iter_mut().for_each(|count| *count += 1);
        let fetches = Fetches { stretch, outcomes, stray: self.oracle.stray, ends_run: self.ends_run(stretch) };
        self.with_context(observation, |pipeline, context| fetches.run(first, pipeline, context));

        let is_observed =
            observation.covers_any(last, last + 1) || self.pipeline.executing().any(|op| observation.covers(op.who));
        if last >= self.steps_until && !(is_observed && observation.wants_hardware) {
            self.remembered = Some(self.memo.name(&self.pipeline, last, is_observed));
        }
    }

    /// Steps through `stretch` from a remembered `state`, and remembers what happens.
    #[cold]
    fn learn<O: Observer>(
        &mut self,
        state: StateId,
        stretch: &Stretch,
        outcomes: Outcomes,
        observation: &mut Observation<O>,
    ) {
        let (mut pipeline, mut losses) = (self.memo.state(state).clone(), Losses::default());
        let Self { config, needs, lookups, .. } = self;
        let mut recorder = Observation::new(Tape::new(state.is_observed()));
        let mut context =
            Context { config, needs, losses: &mut losses, lookups, observation: &mut recorder, accounted: Time(0) };
        let fetches = Fetches { stretch, outcomes, stray: self.oracle.stray, ends_run: false };
        fetches.run(ORIGIN.fetched + 1, &mut pipeline, &mut context);

        let next = self.memo.name(&pipeline, ORIGIN.fetched + u64::from(stretch.length), state.is_observed());
        let (cycles, tape) = (pipeline.now - ORIGIN.now, recorder.observer);
        tape.play(self.pipeline.now, self.instructions, self.oracle.stray, observation);
        self.memo.learn(
            Situation::new(state, stretch, &outcomes),
            Transition { stretch: *stretch, next, cycles, losses: losses.take(), tape, uses: 1 },
        );
        (self.remembered, self.pipeline.now) = (Some(next), self.pipeline.now + cycles);
        if self.memo.is_full() {
            self.wake(self.instructions + u64::from(stretch.length));
            if !self.memo.settle(&mut self.executions, &mut self.losses) {
                self.steps_until = self.instructions + RESPITE;
            }
        }
    }
}

/// The fetches of one stretch: its instructions, and perhaps a stray one after them.
struct Fetches<'a> {
    stretch: &'a Stretch,
    outcomes: Outcomes,
    stray: Pc,
    ends_run: bool,
}

impl Fetches<'_> {
    /// `first` is the number in the run of the stretch's first instruction.
    fn run<O: Observer>(&self, first: u64, pipeline: &mut Pipeline, context: &mut Context<'_, O>) {
        let Self { stretch, outcomes, .. } = self;
        for offset in 0..stretch.length {
            let who = Instance::real(first + u64::from(offset), stretch.first.plus(offset));
            pipeline.fetch(who, Path::Real, outcomes.misses(offset), outcomes.words(offset), context);
        }
        let path = match (outcomes.stray, self.ends_run) {
            (Stray::None, _) | (Stray::Void, true) => return,
            (Stray::Void, false) => Path::Void(stretch.last()),
            (_, false) => Path::Wrong(stretch.last()),
            _ if stretch.flow == Flow::Halt => Path::AfterHalt,
            _ => Path::WrongAtEnd,
        };
        let who = Instance { number: first + u64::from(stretch.length) - 1, astray: 1, pc: self.stray };
        pipeline.fetch(who, path, outcomes.stray == Stray::Miss, [Word::Hit; 2], context);
    }
}

#[cfg(test)]
mod tests;
