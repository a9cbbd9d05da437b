//! A short cut for pipelines in which no instruction can hold up an older one. A test holds it equal to the
//! [engine](super::engine).
//!
//! Each instruction's times then follow from those of the ones before, with no events to order, and `pipeline` works
//! them out. An instruction has a *stay* in each block that it passes, which `stays` lays out. `rooms` says when it can
//! move on, `gates` when it can begin a step, `stops` what comes of a wait, and `ghosts` what the wrong path does.
//!
//! The caches see instructions in program order, so their answers come first, for a `chunk` at a time. If additions
//! always take the same time, the `memo` then mostly knows what that does to a `snapshot` of the pipeline, and a
//! chunk can be made from `layouts` with no look at each instruction.

mod chunk;
mod gates;
mod ghosts;
mod layouts;
mod memo;
mod pipeline;
mod rooms;
mod snapshot;
mod stays;
mod stops;

use tandem_shared::Program;
use tandem_shared::trace::Route;

use self::chunk::Chunk;
use self::layouts::Layouts;
use self::memo::{Bill, Memo, Place};
use self::pipeline::Pipeline;
use self::stays::Stays;
use super::adder::Propagate;
use super::config::{self, Config};
use super::critical_path::CriticalPath;
use super::design::Design;
use super::memory::{Counting, Memory};
use super::plan::Plan;
use super::record::{Needs, RecordRef};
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
    layouts: Layouts,
    /// The time of every addition, unless that depends on its operands.
    fixed_addition: Option<u64>,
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
        let is_fixed = !config::needs_operands(values);
        Some(Self {
            stays: Stays::new(design, plan, values)?,
            plan: plan.clone(),
            memory: Memory::new(values),
            layouts: Layouts::default(),
            fixed_addition: is_fixed.then(|| Config::new(values).adder.delay(Propagate::WORST)),
            chunk: Chunk::default(),
            pipeline: pipeline(),
            place: None,
            memo: Memo::default(),
            paused_until: if is_fixed { 0 } else { u64::MAX },
            rehearsal: pipeline(),
            warm_up: values.get(WARM_UP),
            warmed_up: None,
        })
    }

    /// How far time has come.
    pub(super) fn now(&self) -> Time {
        self.place.map_or(self.pipeline.now(), |place| place.now)
    }

    /// Adds `record` to the chunk, with what the caches say of it.
    #[inline(always)]
    pub(super) fn admit(&mut self, record: &RecordRef<'_>) {
        let counting = if record.who.number > self.warm_up { Counting::Counted } else { Counting::WarmUp };
        self.chunk.push(record);
        if !self.memory.hits(Cache::Instruction, record.needs.fetch_address, counting) {
            self.chunk.outline.note_miss(record.who.pc, Cache::Instruction);
        }
        if record.needs.recipe.class.accesses_memory() && !self.memory.hits(Cache::Data, record.data_address, counting)
        {
            self.chunk.outline.note_miss(record.who.pc, Cache::Data);
        }
    }

    /// Whether it needs no records any more: the warm-up is over, and no addition's time depends on its operands.
    pub(super) fn can_skim(&self) -> bool {
        self.fixed_addition.is_some() && self.chunk.last_number() >= self.warm_up
    }

    /// Times all of `route`, if it [can](Self::can_skim).
    #[inline(never)]
    pub(super) fn skim(&mut self, route: Route<'_>, needs: &ByPosition<Needs>) {
        self.layouts.catch_up(route.segments, needs, |address| self.memory.code_block(address));
        self.chunk.set_additions(self.fixed_addition.unwrap_or_default());
        let (mut fetches, mut accesses) = (0, 0);
        for visit in route.visits {
            let mut outline = self.layouts.outline(visit.segment);
            for fetch in self.layouts.fetches(visit.segment) {
                if !self.memory.hits(Cache::Instruction, fetch.address, Counting::Counted) {
                    outline.note_miss(fetch.pc, Cache::Instruction);
                }
                fetches += 1;
            }
            for access in accesses..visit.accesses as usize {
                if !self.memory.hits(Cache::Data, route.addresses[access], Counting::Counted) {
                    outline.note_miss(route.sites[access], Cache::Data);
                }
            }
            accesses = visit.accesses as usize;
            self.chunk.outline = outline;
            self.time_chunk(needs);
        }
        let instructions = route.visits.last().map_or(0, |last| u64::from(last.instructions));
        self.memory.count_code_hits(instructions - fetches);
    }

    /// Lets the last instructions retire.
    pub(super) fn finish(mut self) -> Ending {
        self.leave_memo();
        self.memo.settle(&mut self.pipeline);
        let Pipeline { gates, critical_path, figures, .. } = self.pipeline;
        let warmed_up = self.warmed_up.unwrap_or_default();
        Ending { end: gates.turns.retirement, warmed_up, critical_path, blocks: figures, caches: self.memory.counts() }
    }

    /// Times the chunk, and begins the next.
    #[inline(always)]
    pub(super) fn time_chunk(&mut self, needs: &ByPosition<Needs>) {
        let is_remembered =
            !self.has_duty() && self.place.as_mut().is_some_and(|place| self.memo.follow(place, self.chunk.outline));
        if !is_remembered {
            self.time_new_chunk(needs);
        }
        self.chunk.restart();
    }

    /// Times a chunk that the memo cannot.
    #[inline(never)]
    fn time_new_chunk(&mut self, needs: &ByPosition<Needs>) {
        match self.place.filter(|_| !self.has_duty()).and_then(|place| self.rehearse(place, needs)) {
            Some(next) => self.place = Some(next),
            None => self.time_chunk_directly(needs),
        }
        if self.memo.is_full() {
            self.empty_memo();
        }
    }

    /// Whether the chunk has an instruction at which the warm-up ends, or the critical path is charged by rule.
    #[inline(always)]
    fn has_duty(&self) -> bool {
        let last = self.chunk.last_number();
        last >= self.pipeline.critical_path.next_charging() || (self.warmed_up.is_none() && last > self.warm_up)
    }

    /// Times the chunk on the pipeline itself, and goes over to the memo afterwards if it can.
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
