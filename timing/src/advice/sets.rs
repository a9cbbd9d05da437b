//! Finding the loads and stores that evict each other's blocks from the data cache.

use rustc_hash::FxHashMap;
use tandem_shared::instruction::Direction;
use tandem_shared::trace::{Access, Step};
use tandem_shared::{Pc, Program};

use super::hint::{SetConflict, Touch};
use crate::cause::Cause;
use crate::parts::cache::{CLASSIFY, Cache, DCACHE, Effect};
use crate::parts::hierarchy::{WRITE_POLICY, WritePolicy};
use crate::settings::Values;
use crate::summary::Summary;

/// Fewer misses than this may be chance.
const FEWEST_MISSES: u64 = 8;

/// A copy of the machine's data cache that remembers who evicted each block.
#[derive(Debug)]
pub(super) struct SetConflicts {
    cache: Cache,
    write_policy: WritePolicy,
    block_bytes: u64,
    way_bytes: u64,
    /// By line, the number of the block that it holds.
    blocks: Vec<Option<u64>>,
    /// By block, the access that last evicted it.
    evictors: FxHashMap<u64, Touch>,
    /// By the positions of their rivals.
    conflicts: FxHashMap<[Pc; 2], SetConflict>,
}

impl SetConflicts {
    /// `None` if the run had too few misses for any hint.
    pub(super) fn new(values: &Values, summary: &Summary) -> Option<Self> {
        if summary.figures.caches?.dcache.misses() < FEWEST_MISSES {
            return None;
        }
        let mut classifying = values.clone();
        classifying.put(CLASSIFY, true);
        let cache = Cache::new(DCACHE, &classifying);
        let block_bytes = DCACHE.shape(values).block_bytes();
        Some(Self {
            blocks: vec![None; cache.size()],
            cache,
            write_policy: values.get(WRITE_POLICY),
            block_bytes,
            way_bytes: block_bytes * values.get(DCACHE.sets),
            evictors: FxHashMap::default(),
            conflicts: FxHashMap::default(),
        })
    }

    pub(super) fn forget_counts(&mut self) {
        self.conflicts.clear();
    }

    pub(super) fn note(&mut self, step: &Step<'_>, program: &Program) {
        let Access::At(address) = step.access else { return };
        let touch = Touch { pc: step.pc, address };
        let is_store =
            || program.instruction(step.pc).and_then(|it| it.access).is_some_and(|it| it.direction == Direction::Store);
        let conflicts_before = self.conflict_misses();
        let found = if self.write_policy == WritePolicy::Through && is_store() {
            self.cache.write_through(address)
        } else {
            self.cache.access(address, Effect::KeepsClean)
        };
        if found.hit {
            return;
        }

        let block = u64::from(address.0) / self.block_bytes;
        if self.conflict_misses() > conflicts_before
            && let Some(&evictor) = self.evictors.get(&block)
        {
            let rivals = [touch.min(evictor), touch.max(evictor)];
            let first = SetConflict { rivals, misses: 0, way_bytes: self.way_bytes, block_bytes: self.block_bytes };
            self.conflicts.entry(rivals.map(|rival| rival.pc)).or_insert(first).misses += 1;
        }
        if let Some(evicted) = found.line.and_then(|line| self.blocks[line].replace(block)) {
            self.evictors.insert(evicted, touch);
        }
    }

    fn conflict_misses(&self) -> u64 {
        self.cache.counts().kinds.map_or(0, |kinds| kinds.conflict)
    }

    /// How many misses it takes to lose so much `time`, at their average cost in `summary`.
    pub(super) fn fewest_misses(&self, summary: &Summary, time: u64) -> u64 {
        let misses = summary.figures.caches.map_or(0, |caches| caches.dcache.misses());
        let needed = time as f64 * misses as f64 / summary.time_of(Cause::DcacheMiss) as f64;
        FEWEST_MISSES.max(needed as u64)
    }

    /// In the order of the program.
    pub(super) fn hints(self) -> Vec<SetConflict> {
        let mut hints: Vec<SetConflict> = self.conflicts.into_values().collect();
        hints.sort_unstable_by_key(|hint| hint.rivals);
        hints
    }
}
