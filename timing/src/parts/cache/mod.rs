//! A cache: whether each access hits, and how many have. Its machine decides what a hit or a miss costs.

mod access;
mod bulk;
mod classifier;
mod hashed;
mod keys;
mod ranked;
mod tags;

use tandem_shared::Address;

pub(crate) use self::access::{Effect, Found};
pub(crate) use self::bulk::{Bulk, Port};
use self::classifier::Classifier;
pub(crate) use self::keys::{
    CLASSIFY, DCACHE, HAS_L2, ICACHE, L2, PERFECT, REPLACEMENT, SEED, ShapeKeys, WORD_BYTES, check, optional_figures,
    shapes,
};
use self::tags::Tags;
use super::divisor::Divisor;
use crate::event::{self, CacheLine, Event, Instance};
use crate::figures::{CacheCounts, MissKinds};
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::time::Span;

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    tags: Tags,
    /// How many lines it has.
    size: usize,
    block_bytes: Divisor,
    classifier: Option<Box<Classifier>>,
    tally: Tally,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    requests: u64,
    misses: u64,
    kinds: MissKinds,
}

impl Cache {
    /// The empty cache that `keys` shape.
    pub(crate) fn new(keys: ShapeKeys, values: &Values) -> Self {
        let shape = keys.shape(values);
        let size = (shape.sets * shape.ways) as usize;
        Self {
            tags: if values.get(PERFECT) {
                Tags::Perfect
            } else {
                Tags::new(shape, values.get(REPLACEMENT), values.get(SEED))
            },
            size,
            block_bytes: Divisor::new(shape.block_bytes() as u32),
            classifier: values.get(CLASSIFY).then(|| Box::new(Classifier::new(size))),
            tally: Tally::default(),
        }
    }

    /// The empty second-level cache, if `values` ask for one.
    pub(crate) fn second_level(values: &Values) -> Option<Self> {
        values.get(HAS_L2).then(|| Self::new(L2, values))
    }

    /// How many lines it has.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn block_bytes(&self) -> u32 {
        self.block_bytes.value
    }

    #[inline]
    pub(crate) fn are_in_one_block(&self, one: Address, other: Address) -> bool {
        self.block(one) == self.block(other)
    }

    pub(crate) fn counts(&self) -> CacheCounts {
        let Tally { requests, misses, kinds } = self.tally;
        CacheCounts { requests, hits: requests - misses, kinds: self.classifier.is_some().then_some(kinds) }
    }

    /// Begins counting afresh, and keeps what it holds.
    pub(crate) fn forget_counts(&mut self) {
        self.tally = Tally::default();
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(crate) fn access(&mut self, address: Address, effect: Effect) -> Found {
        self.tally.requests += 1;
        self.access_uncounted(address, effect)
    }

    /// The same for an instruction of the warm-up, of which nothing is counted.
    #[cold]
    pub(crate) fn warm(&mut self, address: Address, effect: Effect) -> Found {
        let tally = self.tally;
        let found = self.access(address, effect);
        self.tally = tally;
        found
    }

    /// The same for a machine that counts its requests in bulk, with [`Cache::count_requests`].
    #[inline(always)]
    pub(crate) fn access_uncounted(&mut self, address: Address, effect: Effect) -> Found {
        let found = self.tags.access(address, effect);
        if !found.hit {
            self.count_miss(address);
        }
        if let Some(classifier) = &mut self.classifier {
            classifier.bring_in(self.block_bytes.quotient(address.0));
        }
        found
    }

    /// The number of the block of memory that `address` is in.
    #[inline(always)]
    pub(crate) fn block(&self, address: Address) -> u32 {
        self.block_bytes.quotient(address.0)
    }

    #[inline]
    fn count_miss(&mut self, address: Address) {
        self.tally.misses += 1;
        if let Some(classifier) = &self.classifier {
            classifier.count_miss(self.block(address), &mut self.tally.kinds);
        }
    }

    #[inline(always)]
    pub(crate) fn count_requests(&mut self, requests: u64) {
        self.tally.requests += requests;
    }

    /// Looks `address` up for a store that goes to memory anyway. A miss fills no line.
    pub(crate) fn write_through(&mut self, address: Address) -> Found {
        let found = self.tags.touch(address);
        self.tally.requests += 1;
        if !found.hit {
            self.count_miss(address);
        }
        if let Some(classifier) = &mut self.classifier {
            classifier.touch(self.block_bytes.quotient(address.0));
        }
        found
    }

    /// What to tell an observer of the latest access, which was to `address`.
    pub(crate) fn lookup(&self, address: Address, found: Found) -> Lookup {
        Lookup { address, hit: found.hit, line: found.line.and_then(|line| self.tags.line(line)) }
    }

    /// Announces what it holds as `cache`, as the observer's window opens with `who`.
    pub(crate) fn announce_contents<O: Observer>(
        &self,
        cache: event::Cache,
        who: Instance,
        observation: &mut Observation<O>,
    ) {
        for line in (0..self.size()).filter_map(|index| self.tags.line(index)) {
            observation.emit(who, Event::Resident { cache, line });
        }
    }
}

/// A cache's answer, kept until its machine knows when it was asked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup {
    address: Address,
    hit: bool,
    line: Option<CacheLine>,
}

impl Lookup {
    /// It as the access on which `who` spent `span`.
    #[inline]
    pub(crate) fn event(self, who: Instance, cache: event::Cache, span: Span) -> Event<'static> {
        let Self { address, hit, line } = self;
        Event::CacheAccess { who, cache, span, address, hit, line }
    }
}
