//! Takes a trace through a pipeline a stretch at a time: from the memo if it can, and otherwise cycle by cycle.

use tandem_shared::trace::{Cursor, Stretch, Walker};
use tandem_shared::{Block, Header, Program, Section};

use super::fetches::Fetches;
use super::lookahead::{Lookahead, Numbering};
use super::memo::{self, Memo, Situation, StateId, Transition};
use super::outcomes::Outcomes;
use super::pipeline::{Context, Moment, ORIGIN, Pipeline, Shift, Watch};
use super::recording::Recording;
use crate::by_position::ByPosition;
use crate::declaration::Declaration;
use crate::error::TimingError;
use crate::observer::{Observation, Observer};
use crate::parts::bus::AccessTimes;
use crate::parts::hierarchy::Lookups;
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::profile::{Losses, Profile};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

/// After the memo has filled without paying, this many instructions are stepped before it is tried again.
const MEMO_PAUSE: u64 = 1 << 21;

pub(crate) struct Replay<P: Pipeline> {
    walker: Walker,
    core: Core<P>,
}

struct Core<P: Pipeline> {
    config: P::Config,
    access_times: AccessTimes,
    registers: Registers,
    needs: ByPosition<P::Needs>,
    lookahead: Lookahead,
    lookups: Lookups,
    now: Time,
    /// It is out of date while `remembered` names the pipeline's state.
    pipeline: P,
    remembered: Option<StateId>,
    memo: Memo<P>,
    /// The memo is not used until this many instructions have run.
    memo_paused_until: u64,
    instructions: u64,
    executions: Vec<u64>,
    losses: Losses,
    /// The last cycle that has been given a cause.
    accounted: Time,
    /// The number of the instruction that follows the warm-up, until it has been fetched.
    first_counted: Option<u64>,
    /// The last cycle of the warm-up.
    warmed_up: Time,
    deadlock: Option<String>,
}

/// These are the calls of [`Model`](crate::model::Model).
impl<P: Pipeline> Replay<P> {
    pub(crate) fn new(header: &Header, values: &Values, config: P::Config) -> Self {
        let program = header.program();
        let warm_up = values.get(WARM_UP);
        let pipeline = P::new(&config);
        let core = Core {
            access_times: AccessTimes::new(values, P::BUS_USE),
            registers: Registers::of(program.architecture()),
            needs: ByPosition::new(program, P::Needs::default()),
            lookahead: Lookahead::new(program, values, P::cache_use(&config)),
            lookups: Lookups::default(),
            now: pipeline.now(),
            pipeline,
            remembered: None,
            memo: Memo::new(),
            memo_paused_until: 0,
            instructions: 0,
            executions: vec![0; program.size()],
            losses: Losses::default(),
            accounted: Time(0),
            first_counted: (warm_up > 0).then_some(warm_up + 1),
            warmed_up: Time(0),
            deadlock: None,
            config,
        };
        Self { walker: Walker::new(header), core }
    }

    pub(crate) fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            let needs = P::needs(instruction, program.architecture(), &self.core.config);
            self.core.needs.insert(pc, needs);
        }
        self.core.lookahead.learn(program, section);
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
        let mut cursor = self.walker.enter(block);
        while let Some(first_counted) = self.core.first_counted
            && let Some(stretch) = cursor.stretch()
        {
            self.core.warm_up(&stretch, first_counted, &mut cursor, observation);
        }
        while let Some(stretch) = cursor.stretch() {
            self.core.run(&stretch, &mut cursor, observation);
        }
        cursor.finish()?;
        self.core.check_progress()?;
        Ok(self.core.now)
    }

    pub(crate) fn finish<O: Observer>(
        self,
        declaration: &Declaration,
        observation: &mut Observation<O>,
    ) -> Result<Summary, TimingError> {
        self.walker.finish()?;
        let mut core = self.core;
        core.leave_memo(core.instructions);
        core.with_context(observation, P::drain);
        core.check_progress()?;
        core.memo.settle(&mut core.executions, &mut core.losses);
        let profile = Profile::new(core.executions, core.losses);
        Ok(Summary::new(declaration, Time(core.accounted - core.warmed_up), profile, core.lookahead.figures()))
    }
}

impl<P: Pipeline> Core<P> {
    #[inline(always)]
    fn run<O: Observer>(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>, observation: &mut Observation<O>) {
        let last = self.instructions + u64::from(stretch.length);
        // A state is remembered either as observed or as not, and serves only for the same.
        let suits = |state: &StateId| {
            !O::OBSERVES || (state.watch() == Watch::Observed) == observation.covers_any(self.instructions + 1, last)
        };
        match self.remembered.filter(suits) {
            Some(state) if !self.lookahead.ends_run(stretch) => self.recall(state, stretch, cursor, observation),
            _ => self.step(stretch, cursor, observation),
        }
        self.instructions = last;
    }

    /// Runs a stretch that begins in the warm-up or just after it. If it reaches `first_counted`, what came before that
    /// is forgotten.
    #[inline(never)]
    fn warm_up<O: Observer>(
        &mut self,
        stretch: &Stretch,
        first_counted: u64,
        cursor: &mut Cursor<'_>,
        observation: &mut Observation<O>,
    ) {
        let uncounted = first_counted - 1 - self.instructions;
        if uncounted >= stretch.length.into() {
            return self.run(stretch, cursor, observation);
        }
        self.leave_memo(self.instructions);
        self.memo.settle(&mut self.executions, &mut self.losses);
        self.run(stretch, cursor, observation);

        self.executions.fill(0);
        self.executions[stretch.first.index() + uncounted as usize..=stretch.last().index()].fill(1);
        self.first_counted = None;
    }

    fn check_progress(&self) -> Result<(), TimingError> {
        self.deadlock.clone().map_or(Ok(()), |state| Err(TimingError::Stuck(state)))
    }

    /// The present point in the run.
    #[inline]
    fn moment(&self) -> Moment {
        Moment { now: self.now, fetched: self.instructions }
    }

    /// Steps through `stretch` cycle by cycle, and goes over to the memo afterwards if it can.
    #[inline(never)]
    fn step<O: Observer>(&mut self, stretch: &Stretch, cursor: &mut Cursor<'_>, observation: &mut Observation<O>) {
        self.leave_memo(self.instructions);
        let first = self.instructions + 1;
        let last = self.instructions + u64::from(stretch.length);
        let numbering = Numbering { first, first_counted: self.first_counted };
        let outcomes = self.lookahead.consult_observed(stretch, numbering, cursor, observation, &mut self.lookups);
        memo::count_executions(&mut self.executions, stretch, 1);
        let fetches = Fetches {
            stretch,
            outcomes,
            wrong_pc: self.lookahead.wrong_pc,
            ends_run: self.lookahead.ends_run(stretch),
            first_counted: self.first_counted,
        };
        self.with_context(observation, |pipeline, context| fetches.run(first, pipeline, context));

        let is_observed =
            observation.covers_any(last, last + 1) || self.pipeline.executing().any(|op| observation.covers(op.who));
        // What the caches do involves addresses, which do not recur.
        let needs_stepping = is_observed && observation.wants_hardware;
        if last >= self.memo_paused_until && !needs_stepping {
            let watch = if is_observed { Watch::Observed } else { Watch::Unobserved };
            self.remembered = Some(self.memo.intern(&self.pipeline, last, watch));
            self.forget_if_full(last);
        }
    }

    fn with_context<O>(&mut self, observation: &mut Observation<O>, work: impl FnOnce(&mut P, &mut Context<'_, P, O>)) {
        let Self { accounted, warmed_up, .. } = *self;
        let Self { config, access_times, registers, needs, losses, lookups, deadlock, .. } = self;
        let mut context = Context {
            config,
            access_times,
            registers,
            needs,
            losses,
            lookups,
            observation,
            accounted,
            warmed_up,
            deadlock,
        };
        work(&mut self.pipeline, &mut context);
        self.accounted = context.accounted;
        self.warmed_up = context.warmed_up;
        self.now = self.pipeline.now();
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
        let outcomes = self.lookahead.consult(stretch, cursor);
        let moment = self.moment();
        let Some(transition) = self.memo.recall(Situation::new(state, stretch, &outcomes)) else {
            return self.memorise(state, stretch, outcomes, observation);
        };
        if O::OBSERVES && state.watch() == Watch::Observed {
            transition.recording.play(moment, self.lookahead.wrong_pc, observation);
        }
        self.remembered = Some(transition.next);
        self.now = moment.now + transition.cycles;
    }

    /// Steps through `stretch` from a remembered `state`, and remembers what happens.
    #[cold]
    fn memorise<O: Observer>(
        &mut self,
        state: StateId,
        stretch: &Stretch,
        outcomes: Outcomes,
        observation: &mut Observation<O>,
    ) {
        let transition = self.work_out(state, stretch, outcomes);
        transition.recording.play(self.moment(), self.lookahead.wrong_pc, observation);
        self.remembered = Some(transition.next);
        self.now = self.now + transition.cycles;
        self.memo.remember(Situation::new(state, stretch, &outcomes), transition);
        self.forget_if_full(self.instructions + u64::from(stretch.length));
    }

    /// Empties the memo if it has no more room, when `fetched` instructions have been fetched.
    fn forget_if_full(&mut self, fetched: u64) {
        if self.memo.is_full() {
            self.leave_memo(fetched);
            if !self.memo.has_paid() {
                self.memo_paused_until = self.instructions + MEMO_PAUSE;
            }
            self.memo.settle(&mut self.executions, &mut self.losses);
        }
    }

    /// What `stretch` does to a copy of the remembered `state`.
    fn work_out(&mut self, state: StateId, stretch: &Stretch, outcomes: Outcomes) -> Transition {
        let mut pipeline = self.memo.state(state).clone();
        let mut losses = Losses::default();
        let mut recorder = Observation::new(Recording::new(state.watch()));
        let mut context = Context {
            config: &self.config,
            access_times: &self.access_times,
            registers: &self.registers,
            needs: &self.needs,
            losses: &mut losses,
            lookups: &mut self.lookups,
            observation: &mut recorder,
            accounted: Time(0),
            warmed_up: Time(0),
            deadlock: &mut self.deadlock,
        };
        let wrong_pc = self.lookahead.wrong_pc;
        let fetches = Fetches { stretch, outcomes, wrong_pc, ends_run: false, first_counted: None };
        fetches.run(ORIGIN.fetched + 1, &mut pipeline, &mut context);

        Transition {
            stretch: *stretch,
            next: self.memo.intern(&pipeline, ORIGIN.fetched + u64::from(stretch.length), state.watch()),
            cycles: pipeline.now() - ORIGIN.now,
            losses: losses.sorted(),
            recording: recorder.observer,
            uses: 1,
        }
    }

    /// Brings the pipeline back from the memo, when `fetched` instructions have been fetched.
    fn leave_memo(&mut self, fetched: u64) {
        if let Some(state) = self.remembered.take() {
            let shift = Shift { from: ORIGIN, to: Moment { now: self.now, fetched }, watch: state.watch() };
            self.pipeline = self.memo.state(state).shifted(shift);
        }
    }
}
