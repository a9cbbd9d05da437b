//! A short cut for pipelines in which no instruction can hold up an older one. A test holds it equal to the
//! [engine](super::engine).
//!
//! Each instruction's times then follow from those of the ones before, with no events to order, and `pipeline` works
//! them out. An instruction has a *stay* in each block that it passes, which `stays` lays out. `rooms` says when it can
//! move on, `gates` when it can begin a step, `stops` what comes of a wait, and `ghosts` what the wrong path does.
//!
//! The caches see instructions in program order, so their answers come first, for a `chunk` at a time. If additions
//! always take the same time, the `memo` then mostly knows what that does to a `snapshot` of the pipeline.

mod chunk;
mod gates;
mod ghosts;
mod memo;
mod pipeline;
mod rooms;
mod snapshot;
mod stays;
mod stops;

use tandem_shared::trace::Steps;
use tandem_shared::{Program, TraceError};

use self::chunk::{Chunk, Hits};
use self::memo::{Bill, Memo, Place};
use self::pipeline::Pipeline;
use self::stays::Stays;
use super::config;
use super::critical_path::CriticalPath;
use super::design::Design;
use super::memory::{Counting, Memory};
use super::plan::Plan;
use super::record::{Needs, RecordRef, Records};
use super::resources::Ending;
use crate::by_position::ByPosition;
use crate::event::Cache;
use crate::parts::registers::Registers;
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;
use crate::time::Time;

/// So many instructions are timed without the memo after it has filled without paying, and after a pipeline has had
/// no snapshot.
const LONG_PAUSE: u64 = 1 << 23;
const SHORT_PAUSE: u64 = 256;

#[derive(Debug)]
pub(super) struct ShortCut {
    plan: Plan,
    stays: Stays,
    memory: Memory,
    /// The instructions that the caches have seen, and that have not been timed.
    chunk: Chunk,
    /// Only its accounts are up to date while the run has a `place`.
    pipeline: Pipeline,
    place: Option<Place>,
    memo: Memo,
    /// The memo is not used until this many instructions have run.
    paused_until: u64,
    /// The pipeline on which transitions are worked out.
    rehearsal: Pipeline,
    /// How many instructions the warm-up has, and when the next is admitted once it has been.
    warm_up: u64,
    warmed_up: Option<Time>,
}

impl ShortCut {
    /// `None` if the pipeline is not of the kind.
    pub(super) fn new(values: &Values, program: &Program, design: &Design, plan: &Plan) -> Option<Self> {
        let registers = || Registers::of(program.architecture());
        let pipeline = || Pipeline::new(design, registers(), CriticalPath::new(design, plan, program));
        Some(Self {
            stays: Stays::new(design, plan, values)?,
            plan: plan.clone(),
            memory: Memory::new(values),
            chunk: Chunk::default(),
            pipeline: pipeline(),
            place: None,
            memo: Memo::default(),
            paused_until: if config::needs_operands(values) { u64::MAX } else { 0 },
            rehearsal: pipeline(),
            warm_up: values.get(WARM_UP),
            warmed_up: None,
        })
    }

    /// How far time has come.
    pub(super) fn now(&self) -> Time {
        self.place.map_or(self.pipeline.now(), |place| place.now)
    }

    /// Admits each of `steps` that is left, and finishes them.
    #[inline(never)]
    pub(super) fn admit_all(
        &mut self,
        mut steps: Steps<'_>,
        records: &mut Records,
        needs: &ByPosition<Needs>,
    ) -> Result<(), TraceError> {
        while let Some(step) = steps.next_step() {
            self.admit(&records.record(&step, needs), needs);
        }
        steps.finish()
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, record: &RecordRef<'_>, needs: &ByPosition<Needs>) {
        if !self.chunk.goes_on_at(record.who.pc) {
            self.time_chunk(needs);
            self.chunk.restart(record.who.pc);
        }
        let counting = if record.who.number > self.warm_up { Counting::Counted } else { Counting::WarmUp };
        let code = self.memory.hits(Cache::Instruction, record.needs.fetch_address, counting);
        let data = !record.needs.recipe.class.accesses_memory()
            || self.memory.hits(Cache::Data, record.data_address, counting);
        self.chunk.push(record, Hits { code, data });
    }

    /// Lets the last instructions retire.
    pub(super) fn finish(mut self, needs: &ByPosition<Needs>) -> Ending {
        self.time_chunk(needs);
        self.leave_memo();
        self.memo.settle(&mut self.pipeline);
        let Pipeline { gates, critical_path, figures, .. } = self.pipeline;
        let warmed_up = self.warmed_up.unwrap_or_default();
        Ending { end: gates.turns.retirement, warmed_up, critical_path, blocks: figures, caches: self.memory.counts() }
    }

    #[inline(always)]
    fn time_chunk(&mut self, needs: &ByPosition<Needs>) {
        if let Some(place) = self.place.filter(|_| !self.has_duty())
            && let Some(next) = self.memo.follow(place, self.chunk.outline).or_else(|| self.rehearse(place, needs))
        {
            self.place = Some(next);
            if self.memo.is_full() {
                self.empty_memo();
            }
        } else {
            self.time_chunk_directly(needs);
        }
    }

    /// Whether the chunk has an instruction at which the warm-up ends, or the critical path is charged by rule.
    #[inline(always)]
    fn has_duty(&self) -> bool {
        let last = self.chunk.last_number();
        last >= self.pipeline.critical_path.next_charging() || (self.warmed_up.is_none() && last > self.warm_up)
    }

    /// Times the chunk on the pipeline itself, and goes over to the memo afterwards if it can.
    #[inline(never)]
    fn time_chunk_directly(&mut self, needs: &ByPosition<Needs>) {
        self.leave_memo();
        for traveller in self.chunk.travellers(needs, &self.plan) {
            if traveller.record.who.number == self.warm_up + 1 {
                self.memo = Memo::default();
                self.warmed_up = Some(self.pipeline.end_warm_up(&self.stays));
            }
            self.pipeline.admit(&traveller, &self.stays, &self.plan);
        }
        if self.chunk.last_number() > self.paused_until {
            match self.pipeline.snapshot(self.stays.longest) {
                Some(snapshot) => {
                    self.place = Some(Place { snapshot: self.memo.intern(snapshot), now: self.pipeline.now() })
                }
                None => self.paused_until = self.chunk.last_number() + SHORT_PAUSE,
            }
        }
    }

    /// Works out where the chunk leads from `place`, and remembers that, unless it has no snapshot.
    #[cold]
    fn rehearse(&mut self, place: Place, needs: &ByPosition<Needs>) -> Option<Place> {
        let pipeline = &mut self.rehearsal;
        pipeline.restore(self.memo.snapshot(place), place.now);
        for traveller in self.chunk.travellers(needs, &self.plan) {
            pipeline.admit(&traveller, &self.stays, &self.plan);
        }
        let snapshot = pipeline.snapshot(self.stays.longest);
        let figures = pipeline.figures.iter_mut().map(std::mem::take).collect();
        let bill = Bill { charges: pipeline.critical_path.take_charges(), figures };

        let next = Place { snapshot: self.memo.intern(snapshot?), now: pipeline.now() };
        self.memo.remember(place, self.chunk.outline, next, bill);
        Some(next)
    }

    #[cold]
    fn empty_memo(&mut self) {
        self.leave_memo();
        if !self.memo.has_paid() {
            self.paused_until = self.chunk.last_number() + LONG_PAUSE;
        }
        self.memo.settle(&mut self.pipeline);
    }

    fn leave_memo(&mut self) {
        if let Some(place) = self.place.take() {
            self.pipeline.restore(self.memo.snapshot(place), place.now);
        }
    }
}
