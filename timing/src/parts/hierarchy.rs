//! The caches together: one for instructions, one for data, and perhaps a second level behind both.
//!
//! They are asked in program order, whatever the timing, and say which level has each thing.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use tandem_shared::Address;
use tandem_shared::instruction::Direction;

use super::cache::{self, Cache, Effect, Found, Lookup};
use crate::event::{self, Event, Instance};
use crate::figures::Caches;
use crate::observer::{Observation, Observer};
use crate::settings::{Choice, Key, Values};
use crate::time::Span;

pub(crate) const WRITE_POLICY: Key<WritePolicy> = Key::choice("write-policy", WritePolicy::Back, "What a store does");

/// The lines that every preset called `embedded` begins with, so that machines can be compared on the same memory.
macro_rules! embedded_caches {
    () => {
        "perfect-caches: no
         icache-sets: 128
         icache-ways: 4
         icache-block-words: 8
         dcache-sets: 128
         dcache-ways: 4
         dcache-block-words: 8
         l2-cache: yes
         main-memory: 60
         memory-interleave: 16
        "
    };
}
pub(crate) use embedded_caches;

/// What a store does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WritePolicy {
    /// It changes the cache alone, and fills a line if it misses.
    Back,
    /// It goes to memory, and fills no line.
    Through,
}

impl Choice for WritePolicy {
    const WORDS: &'static [(&'static str, Self)] = &[("write-back", Self::Back), ("write-through", Self::Through)];
}

/// The level that has what is fetched, loaded or stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Level {
    /// The instruction or data cache: a hit.
    First,
    Second,
    Memory,
}

impl Level {
    pub(crate) const ALL: [Self; 3] = [Self::First, Self::Second, Self::Memory];
}

/// What becomes of one word of a load or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum WordOutcome {
    Hit,
    /// Its line is filled from main memory.
    Miss,
    /// The same, in place of a dirty one.
    DirtyMiss,
    /// Its line is filled from the second level.
    L2Hit,
    DirtyL2Hit,
    WriteThrough,
}

impl WordOutcome {
    pub(crate) const ALL: [Self; 6] =
        [Self::Hit, Self::Miss, Self::DirtyMiss, Self::L2Hit, Self::DirtyL2Hit, Self::WriteThrough];

    /// That of a word that is not written through, by what the data cache has `found`, as if there were no second level.
    #[inline(always)]
    pub(crate) fn of(found: Found) -> Self {
        match found {
            Found { hit: true, .. } => Self::Hit,
            Found { evicted_dirty: true, .. } => Self::DirtyMiss,
            Found { .. } => Self::Miss,
        }
    }
}

/// The answers that have not been announced yet, oldest first.
#[derive(Debug, Default)]
pub(crate) struct Lookups {
    fetches: VecDeque<Lookup>,
    data: VecDeque<Lookup>,
}

impl Lookups {
    fn of(&mut self, cache: event::Cache) -> &mut VecDeque<Lookup> {
        match cache {
            event::Cache::Instruction => &mut self.fetches,
            event::Cache::Data => &mut self.data,
        }
    }
}

/// Where the caches' answers go: into [`Lookups`], or nowhere.
pub(crate) trait Log {
    fn note(&mut self, cache: event::Cache, lookup: impl FnOnce() -> Lookup);
}

impl Log for () {
    #[inline(always)]
    fn note(&mut self, _: event::Cache, _: impl FnOnce() -> Lookup) {}
}

impl Log for Option<&mut Lookups> {
    #[inline(always)]
    fn note(&mut self, cache: event::Cache, lookup: impl FnOnce() -> Lookup) {
        if let Some(lookups) = self {
            lookups.of(cache).push_back(lookup());
        }
    }
}

/// A request that a first-level cache has begun to serve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) who: Instance,
    pub(crate) cache: event::Cache,
    pub(crate) span: Span,
    /// For how many cycles it holds the bus.
    pub(crate) on_bus: u64,
}

impl Request {
    /// Announces it with its answer, which is the oldest of its cache's in `lookups`.
    #[inline]
    pub(crate) fn announce<O: Observer>(self, lookups: &mut Lookups, observation: &mut Observation<O>) {
        let Self { who, cache, span, on_bus } = self;
        if !observation.covers_hardware(who) {
            return;
        }
        if let Some(lookup) = lookups.of(cache).pop_front() {
            observation.emit(who, lookup.event(who, cache, span));
        }
        if on_bus > 0 {
            observation.emit(who, Event::BusGrant { who, cache, span: span.start.lasting(on_bus) });
        }
    }
}

#[derive(Debug)]
pub(crate) struct Hierarchy {
    pub(crate) icache: Cache,
    pub(crate) dcache: Cache,
    l2: Option<Cache>,
    pub(crate) writes_through: bool,
}

impl Hierarchy {
    pub(crate) fn new(values: &Values) -> Self {
        // A perfect cache is as good as memory, so nothing goes through it.
        let writes_through = values.get(WRITE_POLICY) == WritePolicy::Through && !values.get(cache::PERFECT);
        Self {
            icache: Cache::new(cache::ICACHE, values),
            dcache: Cache::new(cache::DCACHE, values),
            l2: Cache::second_level(values),
            writes_through,
        }
    }

    pub(crate) fn has_second_level(&self) -> bool {
        self.l2.is_some()
    }

    pub(crate) fn counts(&self) -> Caches {
        Caches { icache: self.icache.counts(), dcache: self.dcache.counts(), l2: self.l2.as_ref().map(Cache::counts) }
    }

    /// Begins counting afresh, and keeps what the caches hold.
    pub(crate) fn forget_counts(&mut self) {
        [&mut self.icache, &mut self.dcache].into_iter().chain(&mut self.l2).for_each(Cache::forget_counts);
    }

    /// Announces what the first level holds, as the observer's window opens with `who`.
    pub(crate) fn announce_contents<O: Observer>(&self, who: Instance, observation: &mut Observation<O>) {
        self.icache.announce_contents(event::Cache::Instruction, who, observation);
        self.dcache.announce_contents(event::Cache::Data, who, observation);
    }

    /// Fetches the instruction at `address`, and says which level had it.
    #[inline(always)]
    pub(crate) fn fetch(&mut self, address: Address, log: &mut impl Log) -> Level {
        let found = self.icache.access(address, Effect::KeepsClean);
        log.note(event::Cache::Instruction, || self.icache.lookup(address, found));
        if found.hit { Level::First } else { self.level_below(address) }
    }

    /// The level that fills the line of `address`, which a first-level cache has missed.
    #[inline]
    pub(crate) fn level_below(&mut self, address: Address) -> Level {
        let is_l2_hit = self.l2.as_mut().is_some_and(|l2| l2.access(address, Effect::KeepsClean).hit);
        if is_l2_hit { Level::Second } else { Level::Memory }
    }

    /// Loads or stores the word at `address`.
    #[inline(always)]
    pub(crate) fn word(&mut self, address: Address, direction: Direction, log: &mut impl Log) -> WordOutcome {
        let outcome = self.word_in_first_level(address, direction, log);
        self.word_in_second_level(address, outcome)
    }

    /// The data cache's part in that. It gives the outcome as if there were no second level.
    #[inline(always)]
    pub(crate) fn word_in_first_level(
        &mut self,
        address: Address,
        direction: Direction,
        log: &mut impl Log,
    ) -> WordOutcome {
        if self.writes_through && direction == Direction::Store {
            let found = self.dcache.write_through(address);
            log.note(event::Cache::Data, || self.dcache.lookup(address, found));
            return WordOutcome::WriteThrough;
        }

        let found = self.dcache.access(address, Effect::of(direction));
        log.note(event::Cache::Data, || self.dcache.lookup(address, found));
        WordOutcome::of(found)
    }

    /// The second level's part, for a word that had this `outcome` in the first.
    #[inline(always)]
    pub(crate) fn word_in_second_level(&mut self, address: Address, outcome: WordOutcome) -> WordOutcome {
        match outcome {
            WordOutcome::Miss if self.level_below(address) == Level::Second => WordOutcome::L2Hit,
            WordOutcome::DirtyMiss if self.level_below(address) == Level::Second => WordOutcome::DirtyL2Hit,
            _ => outcome,
        }
    }
}
