//! A pipeline that follows a lookahead: from the memo if it can, and otherwise cycle by cycle.

use tandem_shared::{Program, Section};

use super::fetches::Fetches;
use super::lookahead::{Itinerary, Lookahead};
use super::memo::{Discovery, Memo, TransitionId};
use super::pipeline::{Context, Moment, NeedsTable, ORIGIN, Pipeline, Shift, Watch};
use super::recording::Recording;
use crate::declaration::Declaration;
use crate::error::TimingError;
use crate::observer::{Observation, Observer};
use crate::parts::bus::AccessTimes;
use crate::parts::hierarchy::Lookups;
use crate::parts::registers::Registers;
use crate::parts::warm_up;
use crate::profile::{Losses, Profile};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

/// After the memo has filled without paying, this many instructions are stepped before it is tried again.
const MEMO_PAUSE: u64 = 1 << 23;

pub(super) struct Follower<P: Pipeline> {
    config: P::Config,
    access_times: AccessTimes,
    registers: Registers,
    pub(super) lookups: Lookups,
    pub(super) now: Time,
    /// It is out of date while the run is in the memo.
    pipeline: P,
    /// The transition that has led to the pipeline's state, if the run is in the memo.
    latest: Option<TransitionId>,
    memo: Memo<P>,
    /// The memo is not used until this many instructions have run.
    memo_paused_until: u64,
    losses: Losses,
    /// Those of a transition, while it is worked out.
    new_losses: Losses,
    /// The last cycle that has been given a cause.
    accounted: Time,
    /// The number of the instruction that follows a warm-up.
    first_counted: Option<u64>,
    /// The last cycle of the warm-up.
    warmed_up: Time,
    deadlock: Option<String>,
}

impl<P: Pipeline> Follower<P> {
    pub(super) fn new(program: &Program, values: &Values, config: P::Config) -> Self {
        let pipeline = P::new(&config);
        Self {
            access_times: AccessTimes::new(values, P::BUS_USE),
            registers: Registers::of(program.architecture()),
            lookups: Lookups::default(),
            now: pipeline.now(),
            pipeline,
            latest: None,
            memo: Memo::new(),
            memo_paused_until: 0,
            losses: Losses::default(),
            new_losses: Losses::default(),
            accounted: Time(0),
            first_counted: warm_up::first_counted(values),
            warmed_up: Time(0),
            deadlock: None,
            config,
        }
    }

    /// Adds to `needs` those of the instructions of `section`.
    pub(super) fn learn(&self, needs: &mut NeedsTable<P>, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            needs[pc] = P::needs(instruction, program.architecture(), &self.config);
        }
    }

    /// Takes every visit of `itinerary`.
    pub(super) fn follow<O: Observer>(
        &mut self,
        itinerary: &Itinerary<'_>,
        needs: &NeedsTable<P>,
        observation: &mut Observation<O>,
    ) -> Result<(), TimingError> {
        let (first, last) = (itinerary.earlier + 1, itinerary.earlier + itinerary.length);
        let ends_warm_up = self.first_counted.is_some_and(|number| (first..=last).contains(&number));
        let is_uneventful = !ends_warm_up && !observation.covers_any(first, last);
        let mut index = 0;
        while index < itinerary.passages.len() {
            if is_uneventful {
                index += self.skim(itinerary, index);
            }
            self.take(itinerary, index, needs, observation);
            index += 1;
        }
        self.check_progress()
    }

    /// Lets the last instructions that `lookahead` has seen complete.
    pub(super) fn finish<O: Observer>(
        mut self,
        lookahead: &Lookahead,
        needs: &NeedsTable<P>,
        declaration: &Declaration,
        observation: &mut Observation<O>,
    ) -> Result<Summary, TimingError> {
        self.leave_memo(lookahead.finish()?);
        self.with_context(needs, observation, P::drain);
        self.check_progress()?;
        self.memo.settle(&mut self.losses);
        let profile = Profile::new(lookahead.executions(), self.losses);
        Ok(Summary::new(declaration, Time(self.accounted - self.warmed_up), profile, lookahead.figures()))
    }

    /// Roughly the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        self.memo.bytes()
    }

    fn check_progress(&self) -> Result<(), TimingError> {
        self.deadlock.clone().map_or(Ok(()), |state| Err(TimingError::Stuck(state)))
    }

    /// Takes the visits from `index` on that the memo knows, short of the block's last, and says how many those are.
    #[inline(never)]
    fn skim(&mut self, itinerary: &Itinerary<'_>, index: usize) -> usize {
        let Some(latest) = self.latest.filter(|&latest| self.memo.state_after(latest).watch == Watch::Unobserved)
        else {
            return 0;
        };
        let progress = self.memo.follow(latest, &itinerary.passages[index..itinerary.passages.len() - 1]);
        self.latest = Some(progress.latest);
        self.now = self.now + progress.cycles;
        progress.passages
    }

    /// Takes visit `index`, in whichever way it must be.
    #[inline(always)]
    fn take<O: Observer>(
        &mut self,
        itinerary: &Itinerary<'_>,
        index: usize,
        needs: &NeedsTable<P>,
        observation: &mut Observation<O>,
    ) {
        let numbers = itinerary.numbers(index);
        let (first, last) = (*numbers.start(), *numbers.end());
        if self.first_counted.is_some_and(|number| numbers.contains(&number)) {
            // What the memo has lost so far is forgotten with the rest.
            self.leave_memo(first - 1);
            self.memo.settle(&mut self.losses);
        }
        // A state is remembered either as observed or as not, and serves only for the same.
        let watch = if observation.covers_any(first, last) { Watch::Observed } else { Watch::Unobserved };
        let fetches = Fetches::of(itinerary, index);
        match self.latest {
            Some(latest) if self.memo.state_after(latest).watch == watch && !fetches.ends_run => {
                self.recall(latest, &fetches, first, needs, observation);
            }
            _ => self.step(&fetches, first, needs, observation),
        }
    }

    /// Steps through `fetches` cycle by cycle, and goes over to the memo afterwards if it can.
    #[inline(never)]
    fn step<O: Observer>(
        &mut self,
        fetches: &Fetches<'_>,
        first: u64,
        needs: &NeedsTable<P>,
        observation: &mut Observation<O>,
    ) {
        self.leave_memo(first - 1);
        let first_counted = self.first_counted;
        self.with_context(needs, observation, |pipeline, context| fetches.run(first, first_counted, pipeline, context));

        let last = first - 1 + u64::from(fetches.segment.length());
        let is_observed =
            observation.covers_any(last, last + 1) || self.pipeline.executing().any(|op| observation.covers(op.who));
        // What the caches do involves addresses, which do not recur.
        let needs_stepping = is_observed && observation.wants_hardware;
        if last >= self.memo_paused_until && !needs_stepping {
            let watch = if is_observed { Watch::Observed } else { Watch::Unobserved };
            let state = self.memo.intern(&self.pipeline, last, watch);
            self.latest = Some(self.memo.enter(state));
            self.forget_if_full(last);
        }
    }

    fn with_context<O>(
        &mut self,
        needs: &NeedsTable<P>,
        observation: &mut Observation<O>,
        work: impl FnOnce(&mut P, &mut Context<'_, P, O>),
    ) {
        let Self { accounted, warmed_up, .. } = *self;
        let Self { config, access_times, registers, losses, lookups, deadlock, .. } = self;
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

    /// Takes the transition of `fetches` after `latest`, which is first worked out if it is new.
    #[inline(always)]
    fn recall<O: Observer>(
        &mut self,
        latest: TransitionId,
        fetches: &Fetches<'_>,
        first: u64,
        needs: &NeedsTable<P>,
        observation: &mut Observation<O>,
    ) {
        let mut progress = self.memo.follow(latest, &[fetches.passage]);
        if progress.passages == 0 {
            self.work_out(latest, fetches, needs);
            progress = self.memo.follow(latest, &[fetches.passage]);
        }
        if O::OBSERVES
            && let Some(recording) = self.memo.recording(progress.latest)
        {
            recording.play(Moment { now: self.now, fetched: first - 1 }, fetches.wrong_pc, observation);
        }
        self.latest = Some(progress.latest);
        self.now = self.now + progress.cycles;
        self.forget_if_full(first - 1 + u64::from(fetches.segment.length()));
    }

    /// Remembers what `fetches` do to a copy of the state after `latest`.
    #[cold]
    fn work_out(&mut self, latest: TransitionId, fetches: &Fetches<'_>, needs: &NeedsTable<P>) {
        let state = self.memo.state_after(latest);
        let mut pipeline = self.memo.pipeline(state);
        let recording = match state.watch {
            Watch::Observed => Some(Box::new(self.rehearse(&mut pipeline, fetches, needs, Recording::default()))),
            Watch::Unobserved => {
                self.rehearse(&mut pipeline, fetches, needs, ());
                None
            }
        };
        let next = self.memo.intern(&pipeline, ORIGIN.fetched + u64::from(fetches.segment.length()), state.watch);
        let discovery =
            Discovery { next, cycles: pipeline.now() - ORIGIN.now, losses: &mut self.new_losses, recording };
        self.memo.remember(state, fetches.passage, discovery);
    }

    /// Steps `pipeline`, which is at the [`ORIGIN`], through `fetches` before `observer`, and gives that back.
    fn rehearse<O: Observer>(
        &mut self,
        pipeline: &mut P,
        fetches: &Fetches<'_>,
        needs: &NeedsTable<P>,
        observer: O,
    ) -> O {
        let mut observation = Observation::new(observer);
        let mut context = Context {
            config: &self.config,
            access_times: &self.access_times,
            registers: &self.registers,
            needs,
            losses: &mut self.new_losses,
            lookups: &mut self.lookups,
            observation: &mut observation,
            accounted: Time(0),
            warmed_up: Time(0),
            deadlock: &mut self.deadlock,
        };
        fetches.run(ORIGIN.fetched + 1, None, pipeline, &mut context);
        observation.observer
    }

    /// Empties the memo if it has no more room, when `fetched` instructions have been fetched.
    #[inline]
    fn forget_if_full(&mut self, fetched: u64) {
        if self.memo.is_full() {
            self.leave_memo(fetched);
            if !self.memo.has_paid() {
                self.memo_paused_until = fetched + MEMO_PAUSE;
            }
            self.memo.settle(&mut self.losses);
        }
    }

    /// Brings the pipeline back from the memo, when `fetched` instructions have been fetched.
    fn leave_memo(&mut self, fetched: u64) {
        if let Some(latest) = self.latest.take() {
            let state = self.memo.state_after(latest);
            let shift = Shift { from: ORIGIN, to: Moment { now: self.now, fetched }, watch: state.watch };
            self.pipeline = self.memo.pipeline(state).shifted(shift);
        }
    }
}
