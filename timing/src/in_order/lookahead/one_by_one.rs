//! Asking the caches and the predictor about each instruction in turn. An observer can be told of every answer.

use tandem_shared::Address;
use tandem_shared::trace::Route;

use super::Parts;
use super::code::{DataUse, second_word};
use super::wrong_path::{stops_fetching, wrong_fetch, wrong_pc};
use crate::event::Instance;
use crate::figures::Branches;
use crate::in_order::passage::{DataOutcome, FetchOutcomes};
use crate::observer::{Observation, Observer};
use crate::parts::hierarchy::{Lookups, WordOutcome};

impl Parts {
    /// Gets the answers for `route`, before which so many instructions ran `earlier`.
    pub(super) fn consult_one_by_one<O: Observer>(
        &mut self,
        route: Route<'_>,
        earlier: u64,
        observation: &mut Observation<O>,
        lookups: &mut Lookups,
    ) {
        let (mut number, mut access) = (earlier, 0);
        for (index, visit) in route.visits.iter().enumerate() {
            let stretch = route.stretch(visit);
            let mut fetches = FetchOutcomes::default();
            for (offset, pc) in (0..).zip(route.segments[visit.segment.index()].pcs()) {
                number += 1;
                let who = Instance::real(number, pc);
                if Some(number) == self.first_counted {
                    self.forget_counts();
                }
                let is_observed = observation.covers_hardware(who);
                if is_observed && number == observation.first {
                    self.caches.announce_contents(who, observation);
                }
                let log = &mut if is_observed { Some(&mut *lookups) } else { None };

                self.executions[pc] += 1;
                fetches.set_level(offset, self.caches.fetch(self.code.address(pc), log));
                if self.code.has_access(pc) {
                    self.answers.data[access] =
                        self.load_or_store(self.code.data_uses[pc.index()], route.addresses[access], log);
                    access += 1;
                }
                if pc == stretch.last() {
                    let wrong_pc =
                        wrong_pc(&stretch, &mut self.predictor).filter(|_| !stops_fetching(&stretch, &self.code));
                    if let Some(wrong_pc) = wrong_pc {
                        fetches.set_wrong_fetch(wrong_fetch(wrong_pc, &self.code, |address| {
                            self.caches.fetch(address, log)
                        }));
                    }
                    self.answers.wrong_pcs[index] = wrong_pc;
                }
            }
            self.answers.fetches[index] = fetches;
        }
    }

    fn load_or_store(&mut self, data_use: DataUse, address: Address, log: &mut Option<&mut Lookups>) -> DataOutcome {
        let mut word = |address: Address| self.caches.word(address, data_use.direction, log);
        DataOutcome::new([
            word(address),
            if data_use.words == 2 { word(second_word(address)) } else { WordOutcome::Hit },
        ])
    }

    #[cold]
    fn forget_counts(&mut self) {
        self.caches.forget_counts();
        self.predictor.counts = Branches::default();
        self.executions.clear();
        self.layouts.each.iter_mut().for_each(|layout| layout.visits = 0);
    }
}
