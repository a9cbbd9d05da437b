//! The caches and the predictor, which run a block of the trace ahead of the pipeline.
//!
//! Each is consulted in program order whatever the timing, so its answers can be had before the pipeline runs, and
//! serve any number of pipelines. `one_by_one` is the plain way to ask them, and `in_bulk` the quick one.

mod answers;
mod code;
mod in_bulk;
mod layouts;
mod one_by_one;
mod wrong_path;

use std::ops::RangeInclusive;

use tandem_shared::trace::{Route, Router};
use tandem_shared::{Block, Header, Pc, Program, Section, TraceError};

use self::answers::Answers;
pub(crate) use self::code::CacheUse;
use self::code::Code;
use self::in_bulk::Misses;
use self::layouts::Layouts;
use self::wrong_path::ends_run;
use super::passage::Passage;
use crate::by_position::ByPosition;
use crate::figures::Figures;
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Hierarchy, Lookups};
use crate::parts::predictor::Predictor;
use crate::parts::warm_up;
use crate::settings::Values;

/// A block of the trace, as a pipeline is to take it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Itinerary<'a> {
    pub(super) route: Route<'a>,
    /// One for each visit.
    pub(super) passages: &'a [Passage],
    /// For each visit, where fetch goes in vain after it.
    pub(super) wrong_pcs: &'a [Option<Pc>],
    /// How many instructions ran before the block, and in it.
    pub(super) earlier: u64,
    pub(super) length: u64,
    /// Whether nothing can run after its last visit. A system call may end the run too, but does not say so.
    pub(super) ends_run: bool,
}

impl Itinerary<'_> {
    /// The numbers in the run of the instructions of visit `index`.
    #[inline]
    pub(super) fn numbers(&self, index: usize) -> RangeInclusive<u64> {
        let visits = self.route.visits;
        let before = index.checked_sub(1).map_or(0, |previous| visits[previous].instructions);
        self.earlier + u64::from(before) + 1..=self.earlier + u64::from(visits[index].instructions)
    }
}

#[derive(Debug)]
pub(super) struct Lookahead {
    router: Router,
    parts: Parts,
    /// How many instructions ran before the latest block, and in it.
    earlier: u64,
    length: u64,
}

/// All of a lookahead but the route that it follows.
#[derive(Debug)]
struct Parts {
    code: Code,
    caches: Hierarchy,
    predictor: Predictor,
    /// The number of the instruction that follows a warm-up.
    first_counted: Option<u64>,
    /// The executions that have been counted one by one. `layouts` has the others.
    executions: ByPosition<u64>,
    layouts: Layouts,

    answers: Answers,
    misses: Misses,
}

impl Lookahead {
    pub(super) fn new(header: &Header, values: &Values, cache_use: CacheUse) -> Self {
        let parts = Parts {
            code: Code::new(header.program(), cache_use),
            caches: Hierarchy::new(values),
            predictor: Predictor::new(values),
            first_counted: warm_up::first_counted(values),
            executions: ByPosition::new(header.program(), 0),
            layouts: Layouts::default(),
            answers: Answers::default(),
            misses: Misses::default(),
        };
        Self { router: Router::new(header), parts, earlier: 0, length: 0 }
    }

    pub(super) fn learn(&mut self, program: &Program, section: Section) {
        for (pc, instruction) in program.instructions_in(section) {
            self.parts.code.learn(pc, instruction);
        }
    }

    /// Asks about all of the next `block`, keeping in `lookups` what `observation` will want.
    pub(super) fn consult<'a, O: Observer>(
        &'a mut self,
        block: &'a Block,
        observation: &mut Observation<O>,
        lookups: &mut Lookups,
    ) -> Result<Itinerary<'a>, TraceError> {
        let route = self.router.enter(block)?;
        self.earlier += self.length;
        self.length = block.instructions().into();
        let (parts, earlier, length) = (&mut self.parts, self.earlier, self.length);

        parts.answers.make_room(route);
        let is_observed = observation.wants_hardware && observation.covers_any(earlier + 1, earlier + length);
        let ends_warm_up = parts.first_counted.is_some_and(|first| (earlier + 1..=earlier + length).contains(&first));
        if is_observed || ends_warm_up {
            parts.consult_one_by_one(route, earlier, observation, lookups);
        } else {
            parts.consult_in_bulk(route);
        }
        parts.answers.make_passages(route);
        let ends_run = route.visits.last().is_some_and(|visit| ends_run(&route.stretch(visit), &parts.code));
        let Answers { passages, wrong_pcs, .. } = &parts.answers;
        Ok(Itinerary { route, passages, wrong_pcs, earlier, length, ends_run })
    }

    /// Checks that the program came to an end, and says how many instructions it ran.
    pub(super) fn finish(&self) -> Result<u64, TraceError> {
        self.router.finish()?;
        Ok(self.earlier + self.length)
    }

    /// How often each instruction has run since the warm-up, by position.
    pub(super) fn executions(&self) -> Vec<u64> {
        let mut executions = vec![0; self.parts.code.size()];
        self.parts.executions.written().for_each(|(pc, &count)| executions[pc.index()] = count);
        for (segment, layout) in self.router.segments().iter().zip(&self.parts.layouts.each) {
            segment.pcs().for_each(|pc| executions[pc.index()] += layout.visits);
        }
        executions
    }

    pub(super) fn figures(&self) -> Figures {
        let Parts { caches, predictor, .. } = &self.parts;
        Figures { caches: Some(caches.counts()), branches: Some(predictor.counts), ..Figures::default() }
    }
}
