//! The caches and the predictor. They see instructions in program order, so their answers do not depend on timing.

use tandem_shared::instruction::DelaySlot;
use tandem_shared::trace::{Router, Stretch};
use tandem_shared::{Address, Block, Header, Pc, TraceError};

use super::needs::Needs;
use crate::by_position::{ByPosition, ItemId};
use crate::event::Instance;
use crate::figures::{Branches, Figures};
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Hierarchy, Level, Lookups, WordOutcome};
use crate::parts::predictor::{Prediction, Predictor, Resolution};
use crate::parts::warm_up::WARM_UP;
use crate::settings::Values;

/// An executed instruction, with what the caches and the predictor make of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub(super) pc: Pc,
    pub(super) needs_id: ItemId,
    pub(super) path: FetchPath,
    pub(super) fetch: Level,
    /// Where it loads or stores, and what becomes of that, if it does.
    pub(super) address: Address,
    pub(super) access: WordOutcome,
}

/// How fetch comes to an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FetchPath {
    InLine,
    /// By a branch or jump that was rightly predicted to be taken.
    Taken,
    /// After one that was mispredicted.
    Redirected,
}

#[derive(Debug)]
pub(super) struct FrontEnd {
    router: Router,
    caches: Hierarchy,
    predictor: Predictor,
    pub(super) lookups: Lookups,
    /// How many instructions it has seen.
    pub(super) fetched: u64,
    warm_up: u64,
    /// The block of the instruction cache that the latest of them lies in.
    latest_block: Option<u32>,
    paths: FetchPaths,
}

/// The path of the next instruction, and that of the one after it if the next is in a delay slot.
#[derive(Clone, Copy, Debug)]
struct FetchPaths {
    next: FetchPath,
    after_slot: FetchPath,
}

impl FetchPaths {
    /// Those after `stretch`, whose last instruction the predictor got right or wrong.
    #[inline]
    fn after(self, stretch: &Stretch, prediction: Prediction) -> Self {
        let path = match prediction {
            Prediction::Wrong { .. } => FetchPath::Redirected,
            Prediction::Right if stretch.taken => FetchPath::Taken,
            // The instruction in a delay slot may be a stretch of its own.
            Prediction::Right => self.after_slot,
        };
        let runs_slot = match stretch.delay_slot {
            DelaySlot::None => false,
            DelaySlot::Always => true,
            DelaySlot::IfTaken => stretch.taken,
        };
        if runs_slot {
            Self { next: FetchPath::InLine, after_slot: path }
        } else {
            Self { next: path, after_slot: FetchPath::InLine }
        }
    }
}

impl FrontEnd {
    pub(super) fn new(header: &Header, values: &Values) -> Self {
        Self {
            router: Router::new(header),
            caches: Hierarchy::new(values),
            predictor: Predictor::new(values),
            lookups: Lookups::default(),
            fetched: 0,
            warm_up: values.get(WARM_UP),
            latest_block: None,
            paths: FetchPaths { next: FetchPath::InLine, after_slot: FetchPath::InLine },
        }
    }

    /// Adds the instructions of `block` to `queue`.
    pub(super) fn fetch<O: Observer>(
        &mut self,
        block: &Block,
        needs: &ByPosition<Needs>,
        queue: &mut Vec<Op>,
        observation: &mut Observation<O>,
    ) -> Result<(), TraceError> {
        let route = self.router.enter(block)?;
        let mut addresses = route.addresses.iter();
        for visit in route.visits {
            let segment = &route.segments[visit.segment.index()];
            let mut path = self.paths.next;
            for pc in segment.pcs() {
                if self.fetched == self.warm_up {
                    self.caches.forget_counts();
                    self.predictor.counts = Branches::default();
                }
                self.fetched += 1;
                let who = Instance::real(self.fetched, pc);
                let is_observed = observation.covers_hardware(who);
                if is_observed && who.number == observation.first {
                    self.caches.announce_contents(who, observation);
                }
                let mut log = if is_observed { Some(&mut self.lookups) } else { None };

                let needs_id = needs.id(pc);
                let needs = &needs[needs_id];
                let mut op =
                    Op { pc, needs_id, path, fetch: Level::First, address: Address(0), access: WordOutcome::Hit };
                path = FetchPath::InLine;
                // The block of the last fetch is still there, and looking at it again would change nothing.
                let block = Some(self.caches.icache.block(needs.address));
                if std::mem::replace(&mut self.latest_block, block) == block && !is_observed {
                    self.caches.icache.count_requests(1);
                } else {
                    op.fetch = self.caches.fetch(needs.address, &mut log);
                }
                if let Some(direction) = needs.direction {
                    op.address = addresses.next().copied().unwrap_or_default();
                    op.access = self.caches.word(op.address, direction, &mut log);
                }
                queue.push(op);

                if pc == segment.stretch.last() {
                    let stretch = route.stretch(visit);
                    self.paths = self.paths.after(&stretch, self.predictor.predict(Resolution::ending(&stretch)));
                }
            }
            if segment.has_slot {
                self.paths = FetchPaths { next: self.paths.after_slot, after_slot: FetchPath::InLine };
            }
        }
        Ok(())
    }

    /// Checks that the program came to an end, and gives the counts.
    pub(super) fn finish(&self) -> Result<Figures, TraceError> {
        self.router.finish()?;
        Ok(Figures { caches: Some(self.caches.counts()), branches: Some(self.predictor.counts), ..Figures::default() })
    }
}
