//! What the caches and the predictor have said of one block.

use tandem_shared::Pc;
use tandem_shared::trace::{Route, Segment};

use crate::in_order::passage::{DataOutcome, FetchOutcomes, Passage};

#[derive(Debug, Default)]
pub(super) struct Answers {
    /// For each visit, where fetch goes in vain after it.
    pub(super) wrong_pcs: Vec<Option<Pc>>,
    /// For each visit.
    pub(super) fetches: Vec<FetchOutcomes>,
    /// For each load and store, and then as many spare ones as a segment can have.
    pub(super) data: Vec<DataOutcome>,
    /// Those two together, for each visit.
    pub(super) passages: Vec<Passage>,
}

impl Answers {
    pub(super) fn make_room(&mut self, route: Route<'_>) {
        self.wrong_pcs.resize(route.visits.len(), None);
        self.fetches.resize(route.visits.len(), FetchOutcomes::default());
        self.passages.resize(route.visits.len(), Passage::IMPOSSIBLE);
        self.data.resize(route.sites.len() + Segment::MOST_ACCESSES, DataOutcome::HIT);
    }

    #[inline(never)]
    pub(super) fn make_passages(&mut self, route: Route<'_>) {
        let (data, mut first) = (&self.data[..], 0);
        for ((visit, &fetches), passage) in route.visits.iter().zip(&self.fetches).zip(&mut self.passages) {
            let from_first = data[first as usize..].first_chunk().copied().unwrap_or_default();
            *passage = Passage::new(visit.segment, fetches, from_first, visit.accesses - first);
            first = visit.accesses;
        }
    }
}
