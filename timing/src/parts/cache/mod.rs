//! A cache: whether each access hits, and how many have. Its machine decides what a hit or a miss costs.

mod tags;

use tandem_shared::{Address, Diagnostic};

use self::tags::Tags;
pub(crate) use self::tags::{Effect, Found, Replacement};
use crate::declaration::{CacheShape, CacheShapes};
use crate::event::{self, CacheLine, Event, Instance};
use crate::figures::CacheCounts;
use crate::observer::{Observation, Observer};
use crate::settings::{Key, Values};
use crate::time::Span;

/// The keys that shape one cache.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShapeKeys {
    pub(crate) sets: Key<u64>,
    pub(crate) ways: Key<u64>,
    pub(crate) block_words: Key<u64>,
}

pub(crate) const ICACHE: ShapeKeys = ShapeKeys {
    sets: Key::power_of_two("icache-sets", 4, "Sets in the instruction cache"),
    ways: Key::count("icache-ways", 1, "Lines in each of its sets"),
    block_words: Key::power_of_two("icache-block-words", 4, "Words in each of its lines"),
};
pub(crate) const DCACHE: ShapeKeys = ShapeKeys {
    sets: Key::power_of_two("dcache-sets", 2, "Sets in the data cache"),
    ways: Key::count("dcache-ways", 2, "Lines in each of its sets"),
    block_words: Key::power_of_two("dcache-block-words", 4, "Words in each of its lines"),
};
pub(crate) const PERFECT: Key<bool> = Key::off("perfect-caches", "Whether every access hits");
pub(crate) const REPLACEMENT: Key<Replacement> =
    Key::choice("replacement", Replacement::Lru, "Which line of a full set a miss evicts");
pub(crate) const SEED: Key<u64> = Key::seed("seed", 1, "Where random replacement starts");

const MOST_LINES: u64 = 1 << 20;

impl ShapeKeys {
    pub(crate) fn shape(self, values: &Values) -> CacheShape {
        CacheShape {
            sets: values.get(self.sets),
            ways: values.get(self.ways),
            block_words: values.get(self.block_words),
        }
    }
}

/// Checks that neither cache is too large to simulate. This is done for every machine.
pub(crate) fn check(values: &Values) -> Result<(), Diagnostic> {
    for ShapeKeys { sets, ways, .. } in [ICACHE, DCACHE] {
        if values.get(sets) * values.get(ways) > MOST_LINES {
            let message = format!("`{}` times `{}` is over the limit of 2^20 lines", sets.name, ways.name);
            return Err(values.error(&[&ways, &sets], message));
        }
    }
    Ok(())
}

/// The two caches, for a machine's [`Hardware`](crate::declaration::Hardware).
pub(crate) fn shapes(values: &Values) -> CacheShapes {
    CacheShapes { icache: ICACHE.shape(values), dcache: DCACHE.shape(values) }
}

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    tags: Tags,
    /// Whether every access hits. The tags then stay empty.
    is_perfect: bool,
    requests: u64,
    misses: u64,
}

impl Cache {
    /// The empty cache that `keys` shape.
    pub(crate) fn new(keys: ShapeKeys, values: &Values) -> Self {
        let tags = Tags::new(keys.shape(values), values.get(REPLACEMENT), values.get(SEED));
        Self { tags, is_perfect: values.get(PERFECT), requests: 0, misses: 0 }
    }

    #[inline(always)]
    pub(crate) fn is_perfect(&self) -> bool {
        self.is_perfect
    }

    /// How many lines it has.
    pub(crate) fn size(&self) -> usize {
        self.tags.size()
    }

    pub(crate) fn are_in_one_block(&self, one: Address, other: Address) -> bool {
        self.tags.block(one) == self.tags.block(other)
    }

    pub(crate) fn counts(&self) -> CacheCounts {
        CacheCounts { requests: self.requests, hits: self.requests - self.misses }
    }

    /// Looks `address` up, and fills a line with it on a miss.
    #[inline(always)]
    pub(crate) fn access(&mut self, address: Address, effect: Effect) -> Found {
        self.requests += 1;
        self.access_uncounted(address, effect)
    }

    /// The same for a machine that counts its requests in bulk, with [`Cache::count_requests`].
    #[inline(always)]
    pub(crate) fn access_uncounted(&mut self, address: Address, effect: Effect) -> Found {
        let line = self.tags.touch(address, effect);
        if line.is_some() || self.is_perfect {
            return Found { line, hit: true, evicted_dirty: false };
        }
        self.misses += 1;
        self.tags.fill(address, effect)
    }

    #[inline(always)]
    pub(crate) fn count_requests(&mut self, requests: u64) {
        self.requests += requests;
    }

    /// Looks `address` up for a store that goes to memory anyway. A miss fills no line.
    #[inline(always)]
    pub(crate) fn write_through(&mut self, address: Address) -> Found {
        let line = self.tags.touch(address, Effect::KeepsClean);
        let hit = line.is_some() || self.is_perfect;
        self.requests += 1;
        self.misses += u64::from(!hit);
        Found { line, hit, evicted_dirty: false }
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
