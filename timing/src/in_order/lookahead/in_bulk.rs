//! Asking about a whole block one part at a time: the predictor, the instruction cache, the data cache and the second level.
//!
//! Each pass is a short loop, which the host runs far more quickly than one that does everything. The second level
//! serves both caches, so it gets their misses merged in program order.

use tandem_shared::instruction::Direction;
use tandem_shared::trace::{Route, Visit};
use tandem_shared::{Address, Pc};

use super::Parts;
use super::answers::Answers;
use super::code::{Code, DataUse, second_word};
use super::layouts::{BlockFetch, Layouts};
use super::wrong_path::{stops_fetching, wrong_fetch, wrong_pc};
use crate::in_order::passage::{DataOutcome, FetchOutcomes};
use crate::parts::cache::{Bulk, Effect, Port};
use crate::parts::hierarchy::{Hierarchy, Level, WordOutcome};
use crate::parts::predictor::Predictor;

/// What the first level has missed in a block, in program order. It is kept only for a second level.
#[derive(Debug, Default)]
pub(super) struct Misses {
    fetches: Vec<FetchMiss>,
    /// Each is the number of a load or store in the block.
    data: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct FetchMiss {
    address: Address,
    /// Which visit's it is, and how far into that.
    visit: u32,
    offset: u32,
    /// How many of the block's loads and stores come before it.
    accesses_before: u32,
}

impl Parts {
    /// Gets the answers for `route`.
    pub(super) fn consult_in_bulk(&mut self, route: Route<'_>) {
        let Self { code, caches, predictor, layouts, answers, misses, .. } = self;
        let Some(last) = route.visits.last() else { return };
        layouts.catch_up(route.segments, code, &caches.icache);
        misses.fetches.clear();
        misses.data.clear();
        let has_l2 = caches.has_second_level();

        predict(route, predictor, &mut answers.wrong_pcs);
        if stops_fetching(&route.stretch(last), code) {
            answers.wrong_pcs[route.visits.len() - 1] = None;
        }

        let mut requests = last.instructions.into();
        let (visits, fetch_misses) = (route.visits, has_l2.then_some(&mut misses.fetches));
        caches.icache.in_bulk(Fetching {
            visits,
            code,
            layouts,
            answers,
            misses: fetch_misses,
            requests: &mut requests,
        });
        caches.icache.count_requests(requests);

        let mut requests = last.accesses.into();
        let (outcomes, data_misses) = (&mut answers.data[..], has_l2.then_some(&mut misses.data));
        let accessing = Accessing { route, code, outcomes, misses: data_misses, requests: &mut requests };
        if caches.writes_through {
            let word =
                |caches: &mut Hierarchy, address, direction| caches.word_in_first_level(address, direction, &mut ());
            accessing.each_word(caches, |_, _, _| false, word);
        } else {
            caches.dcache.in_bulk(accessing);
            caches.dcache.count_requests(requests);
        }

        self.serve_misses(route);
    }

    /// Takes the misses to the second level, and corrects the answers of those that hit there.
    #[inline(never)]
    fn serve_misses(&mut self, route: Route<'_>) {
        let Self { caches, answers, misses, .. } = self;
        let mut data_misses = &misses.data[..];
        for fetch in misses.fetches.iter().map(Some).chain([None]) {
            let end = fetch.map_or(u32::MAX, |fetch| fetch.accesses_before);
            while let [access, later @ ..] = data_misses
                && *access < end
            {
                let (address, outcome) = (route.addresses[*access as usize], &mut answers.data[*access as usize]);
                let [first, second] = outcome.words();
                let first = caches.word_in_second_level(address, first);
                *outcome = DataOutcome::new([first, caches.word_in_second_level(second_word(address), second)]);
                data_misses = later;
            }
            if let Some(&FetchMiss { address, visit, offset, .. }) = fetch {
                answers.fetches[visit as usize].set_level(offset, caches.level_below(address));
            }
        }
    }
}

/// Fills `wrong_pcs` for the visits of `route`.
#[inline(never)]
fn predict(route: Route<'_>, predictor: &mut Predictor, wrong_pcs: &mut [Option<Pc>]) {
    for (visit, wrong) in route.visits.iter().zip(wrong_pcs) {
        *wrong = wrong_pc(&route.stretch(visit), predictor);
    }
}

/// The pass through the instruction cache.
struct Fetching<'a> {
    visits: &'a [Visit],
    code: &'a Code,
    layouts: &'a mut Layouts,
    answers: &'a mut Answers,
    misses: Option<&'a mut Vec<FetchMiss>>,
    /// The fetches on the wrong path are added to this.
    requests: &'a mut u64,
}

impl Bulk for Fetching<'_> {
    #[inline(never)]
    fn run(mut self, mut cache: impl Port) {
        let (layouts, further_fetches) = (&mut self.layouts.each[..], &self.layouts.further_fetches);
        let answers = self.answers.wrong_pcs.iter().zip(&mut self.answers.fetches);
        for (index, (visit, (&wrong_pc, answer))) in self.visits.iter().zip(answers).enumerate() {
            let mut outcomes = FetchOutcomes::default();
            // Only a closure that is an argument can be told to be inlined.
            let mut fetch = std::convert::identity(
                #[inline(always)]
                |fetch: &BlockFetch, outcomes: &mut FetchOutcomes| {
                    if !cache.hits_at_once(fetch.address, Effect::KeepsClean)
                        && !cache.look_up(fetch.address, Effect::KeepsClean).hit
                    {
                        let (address, offset) = (fetch.address, fetch.offset.into());
                        outcomes.set_level(offset, Level::Memory);
                        if let Some(misses) = &mut self.misses {
                            let accesses_before = visit.accesses - u32::from(fetch.accesses_left);
                            misses.push(FetchMiss { address, visit: index as u32, offset, accesses_before });
                        }
                    }
                },
            );

            let layout = &mut layouts[visit.segment.index()];
            layout.visits += 1;
            fetch(&layout.fetches[0], &mut outcomes);
            fetch(&layout.fetches[1], &mut outcomes);
            for further in layout.further.clone() {
                fetch(&further_fetches[further as usize], &mut outcomes);
            }
            if let Some(wrong_pc) = wrong_pc {
                let wrong_fetch = wrong_fetch(wrong_pc, self.code, |address| {
                    *self.requests += 1;
                    fetch(
                        &BlockFetch { address, offset: FetchOutcomes::WRONG_FETCH as u8, accesses_left: 0 },
                        &mut outcomes,
                    );
                    outcomes.level(FetchOutcomes::WRONG_FETCH)
                });
                outcomes.set_wrong_fetch(wrong_fetch);
            }
            *answer = outcomes;
        }
    }
}

/// The pass through the data cache.
struct Accessing<'a> {
    route: Route<'a>,
    code: &'a Code,
    outcomes: &'a mut [DataOutcome],
    misses: Option<&'a mut Vec<u32>>,
    /// The second words are added to this.
    requests: &'a mut u64,
}

impl Bulk for Accessing<'_> {
    #[inline(never)]
    fn run(self, mut cache: impl Port) {
        self.each_word(
            &mut cache,
            |cache, address, direction| cache.hits_at_once(address, Effect::of(direction)),
            #[inline(always)]
            |cache, address, direction| WordOutcome::of(cache.look_up(address, Effect::of(direction))),
        );
    }
}

impl Accessing<'_> {
    #[inline(always)]
    fn each_word<C>(
        mut self,
        cache: &mut C,
        hits_at_once: impl Fn(&mut C, Address, Direction) -> bool,
        word: impl Fn(&mut C, Address, Direction) -> WordOutcome,
    ) {
        let (sites, data_uses) = (self.route.sites, &self.code.data_uses[..]);
        let addresses = &self.route.addresses[..sites.len()];
        self.outcomes.fill(DataOutcome::HIT);
        for (index, (site, &address)) in sites.iter().zip(addresses).enumerate() {
            let DataUse { direction, words } = data_uses[site.index()];
            if words == 1 && hits_at_once(cache, address, direction) {
                continue;
            }
            let mut outcomes = [word(cache, address, direction), WordOutcome::Hit];
            if words == 2 {
                *self.requests += 1;
                outcomes[1] = word(cache, second_word(address), direction);
            }
            self.outcomes[index] = DataOutcome::new(outcomes);
            if outcomes != [WordOutcome::Hit; 2]
                && let Some(misses) = &mut self.misses
            {
                misses.push(index as u32);
            }
        }
    }
}
