//! The settings of the caches.

use tandem_shared::Diagnostic;

use super::access::Replacement;
use crate::declaration::{CacheShape, CacheShapes};
use crate::figures::{Caches, Figure};
use crate::settings::{Key, Values};

/// The bytes in a word: the unit of a block's size, and what the data cache gives at once.
pub(crate) const WORD_BYTES: u8 = 4;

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
pub(crate) const HAS_L2: Key<bool> = Key::off("l2-cache", "Whether a second-level cache serves the misses of both");
pub(crate) const L2: ShapeKeys = ShapeKeys {
    sets: Key::power_of_two("l2-sets", 512, "Sets in the second-level cache"),
    ways: Key::count("l2-ways", 8, "Lines in each of its sets"),
    block_words: Key::power_of_two("l2-block-words", 16, "Words in each of its lines"),
};
pub(crate) const PERFECT: Key<bool> = Key::off("perfect-caches", "Whether every access hits");
pub(crate) const CLASSIFY: Key<bool> =
    Key::off("classify-misses", "Whether to tell compulsory, capacity and conflict misses apart");
pub(crate) const REPLACEMENT: Key<Replacement> =
    Key::choice("replacement", Replacement::Lru, "Which line of a full set a miss evicts");
pub(crate) const SEED: Key<u64> = Key::large("seed", 1, "Where random replacement starts");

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

impl CacheShape {
    pub(crate) fn block_bytes(self) -> u64 {
        u64::from(WORD_BYTES) * self.block_words
    }
}

/// Checks that no cache is too large to simulate, and that the levels fit. This is done for every machine.
pub(crate) fn check(values: &Values) -> Result<(), Diagnostic> {
    for ShapeKeys { sets, ways, .. } in [ICACHE, DCACHE, L2] {
        if values.get(sets) * values.get(ways) > MOST_LINES {
            let message = format!("`{}` times `{}` is over the limit of 2^20 lines", sets.name, ways.name);
            return Err(values.error(&[&ways, &sets], message));
        }
    }
    for ShapeKeys { block_words, .. } in [ICACHE, DCACHE] {
        if values.get(HAS_L2) && values.get(block_words) > values.get(L2.block_words) {
            let message = format!("`{}` is over `{}`", block_words.name, L2.block_words.name);
            let error = values.error(&[&block_words, &L2.block_words], message);
            return Err(error.help("one line of the second level must fill a whole line of the first"));
        }
    }
    Ok(())
}

/// The two first-level caches, for a machine's [`Hardware`](crate::declaration::Hardware).
pub(crate) fn shapes(values: &Values) -> CacheShapes {
    CacheShapes { icache: ICACHE.shape(values), dcache: DCACHE.shape(values) }
}

/// The figures that the caches have only because of `values`.
pub(crate) fn optional_figures(values: &Values) -> Vec<Figure> {
    let mut figures = Vec::new();
    if values.get(HAS_L2) {
        figures.extend(Caches::L2_FIGURES);
    }
    if values.get(CLASSIFY) {
        figures.extend(Caches::ICACHE_KINDS.into_iter().chain(Caches::DCACHE_KINDS));
    }
    if values.get(HAS_L2) && values.get(CLASSIFY) {
        figures.extend(Caches::L2_KINDS);
    }
    figures
}
