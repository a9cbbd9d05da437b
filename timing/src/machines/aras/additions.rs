//! How many additions have taken each time, and had each length of carry chain.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::adder::{Adder, AdderDesign, Propagate};
use crate::figures::Bin;

#[derive(Debug)]
pub(super) struct AdditionCounts {
    adder: Adder,
    /// The time of an addition by its longest carry chain, if that is all that the time depends on.
    times_by_chain: Option<[u64; CHAINS]>,
    /// By time, otherwise.
    times: FxHashMap<u64, u64>,
    /// By the length of the longest carry chain.
    chains: [u64; CHAINS],
}

const CHAINS: usize = u32::BITS as usize + 1;

impl AdditionCounts {
    pub(super) fn new(adder: Adder) -> Self {
        let has_one_field =
            matches!(adder.design, AdderDesign::ConditionalSum | AdderDesign::CarrySelect { fields: 1 });
        let times_by_chain =
            has_one_field.then(|| std::array::from_fn(|bits| adder.delay(Propagate::of_chain(bits as u32))));
        Self { adder, times_by_chain, times: FxHashMap::default(), chains: [0; CHAINS] }
    }

    /// Counts an addition, and gives its time.
    #[inline(always)]
    pub(super) fn count(&mut self, propagate: Propagate) -> u64 {
        let chain = propagate.chain() as usize;
        self.chains[chain] += 1;
        match &self.times_by_chain {
            Some(times) => times[chain],
            None => self.count_by_fields(propagate),
        }
    }

    fn count_by_fields(&mut self, propagate: Propagate) -> u64 {
        let time = self.adder.delay(propagate);
        *self.times.entry(time).or_default() += 1;
        time
    }

    pub(super) fn times(&self) -> Vec<Bin> {
        let mut counts: BTreeMap<u64, u64> = self.times.iter().map(|(&time, &count)| (time, count)).collect();
        for (&time, count) in self.times_by_chain.iter().flatten().zip(self.chains).filter(|&(_, count)| count > 0) {
            *counts.entry(time).or_default() += count;
        }
        counts.into_iter().map(|(value, count)| Bin { value, count }).collect()
    }

    pub(super) fn carry_chains(&self) -> Vec<Bin> {
        (0..).zip(self.chains).map(|(value, count)| Bin { value, count }).collect()
    }
}
