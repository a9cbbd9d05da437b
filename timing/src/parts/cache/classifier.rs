//! Tells why each miss happened, after Hill and Smith (1989).

use std::num::NonZeroUsize;

use lru::LruCache;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::figures::MissKinds;

/// Follows the accesses of a cache, by the numbers of their blocks.
#[derive(Clone, Debug)]
pub(super) struct Classifier {
    /// A bit for each block that has ever been in the cache, 64 to an entry.
    seen: FxHashMap<u32, u64>,
    /// What a fully associative LRU cache of the same size would hold.
    ideal: LruCache<u32, (), FxBuildHasher>,
}

impl Classifier {
    /// That of an empty cache of so many `lines`.
    pub(super) fn new(lines: usize) -> Self {
        let mut ideal = LruCache::unbounded_with_hasher(FxBuildHasher);
        ideal.resize(NonZeroUsize::new(lines).unwrap_or(NonZeroUsize::MIN));
        Self { seen: FxHashMap::default(), ideal }
    }

    /// Counts a miss on `block` among `kinds`.
    pub(super) fn count_miss(&self, block: u32, kinds: &mut MissKinds) {
        let has_been_seen = self.seen.get(&(block / 64)).is_some_and(|bits| bits >> (block % 64) & 1 == 1);
        if !has_been_seen {
            kinds.compulsory += 1;
        } else if self.ideal.contains(&block) {
            kinds.conflict += 1;
        } else {
            kinds.capacity += 1;
        }
    }

    /// Notes an access that leaves `block` in any cache.
    #[inline(never)]
    pub(super) fn bring_in(&mut self, block: u32) {
        if self.ideal.put(block, ()).is_none() {
            *self.seen.entry(block / 64).or_default() |= 1 << (block % 64);
        }
    }

    /// Notes an access that fills no line.
    pub(super) fn touch(&mut self, block: u32) {
        self.ideal.promote(&block);
    }
}
