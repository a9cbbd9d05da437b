//! The settings of `mips`.

use tandem_shared::Diagnostic;

use super::predictor::Policy;
use super::{Unit, Word};
use crate::Settings;
use crate::cache::{Replacement, Shape};
use crate::settings::Key;
use crate::settings::Kind::{Count, PowerOfTwo, Seed, Switch, Word as Words};

const LONGEST_MISS: u128 = 1 << 42;

pub(crate) const KEYS: &[Key] = &[
    Key::count("fp-adder-cycles", "4", "Cycles of ADD.D and SUB.D"),
    Key::new("fp-adder-pipelined", Switch, "yes", "Whether the adder starts an operation every cycle"),
    Key::count("fp-multiplier-cycles", "6", "Cycles of MUL.D and DMUL"),
    Key::new("fp-multiplier-pipelined", Switch, "yes", "Whether the multiplier starts an operation every cycle"),
    Key::count("fp-divider-cycles", "20", "Cycles of DIV.D and DDIV"),
    Key::new("fp-divider-pipelined", Switch, "no", "Whether the divider starts an operation every cycle"),
    Key::count("main-memory", "2", "Cycles of one access to main memory"),
    Key::count("i-cache", "1", "Cycles of a hit in the instruction cache"),
    Key::count("d-cache", "1", "Cycles of a hit in the data cache"),
    Key::new("perfect-caches", Switch, "no", "Whether every access hits"),
    Key::new("icache-sets", PowerOfTwo, "4", "Sets in the instruction cache"),
    Key::count("icache-ways", "1", "Lines in each of its sets"),
    Key::new("icache-block-words", PowerOfTwo, "4", "Words in each of its lines"),
    Key::new("dcache-sets", PowerOfTwo, "2", "Sets in the data cache"),
    Key::count("dcache-ways", "2", "Lines in each of its sets"),
    Key::new("dcache-block-words", PowerOfTwo, "4", "Words in each of its lines"),
    Key::count("memory-interleave", "2", "Words that one access to main memory brings"),
    Key::new("replacement", Words(&["lru", "fifo", "random"]), "lru", "Which line of a full set a miss evicts"),
    Key::new("seed", Seed, "1", "Where random replacement starts"),
    Key::new("write-policy", Words(&["write-back", "write-through"]), "write-back", "What a store does"),
    Key::new("dirty-eviction", Count { least: 0 }, "1", "Extra miss times for writing a dirty block back"),
    Key::new("forwarding", Switch, "no", "Whether a result can be used before its write-back"),
    Key::new(
        "branch-predictor",
        Words(&["not-taken", "backward-taken", "two-bit"]),
        "not-taken",
        "Where fetch goes on",
    ),
    Key::count("predictor-entries", "16", "Entries in the branch target buffer"),
];

/// A functional unit, as the write-back port sees it too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub(super) latency: u64,
    pub(super) is_pipelined: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Config {
    units: [Timing; 4],
    pub(super) fetch_hit: u64,
    pub(super) fetch_miss: u64,
    words: [u64; 4],
    pub(super) forwarding: bool,
    pub(super) perfect_caches: bool,
    pub(super) writes_through: bool,
    pub(super) icache: Shape,
    pub(super) dcache: Shape,
    pub(super) replacement: Replacement,
    pub(super) predictor: Policy,
    pub(super) predictor_entries: u64,
}

/// The time to bring one block of `cache`, whose hit time is the key `hit`.
fn miss_time(settings: &Settings, cache: &str, hit: &str) -> u64 {
    let transfers = Shape::of(settings, cache).block_words.div_ceil(settings.get("memory-interleave"));
    transfers * (settings.get("main-memory") + settings.get(hit))
}

pub(crate) fn check(settings: &Settings) -> Result<(), Diagnostic> {
    let dirty = u128::from(miss_time(settings, "dcache", "d-cache")) * u128::from(1 + settings.get("dirty-eviction"));
    if dirty > LONGEST_MISS {
        let error = settings.error(
            &["dirty-eviction", "main-memory", "dcache-block-words"],
            "a miss that evicts a dirty block is over the limit of 2^42 cycles",
        );
        return Err(error.help("lower `dirty-eviction`, `main-memory` or `dcache-block-words`"));
    }
    Shape::check(settings)
}

impl Config {
    pub(super) fn new(settings: &Settings) -> Self {
        let unit = |name: &str| Timing {
            latency: settings.get(&format!("fp-{name}-cycles")),
            is_pipelined: settings.is_on(&format!("fp-{name}-pipelined")),
        };
        let (hit, miss) = (settings.get("d-cache"), miss_time(settings, "dcache", "d-cache"));
        let replacements = [Replacement::Lru, Replacement::Fifo, Replacement::Random { seed: settings.get("seed") }];
        let predictors = [Policy::NotTaken, Policy::BackwardTaken, Policy::TwoBit];
        Self {
            units: [unit("adder"), unit("multiplier"), unit("divider"), Timing { latency: 1, is_pipelined: true }],
            fetch_hit: settings.get("i-cache"),
            fetch_miss: miss_time(settings, "icache", "i-cache"),
            words: [hit, miss, miss * (1 + settings.get("dirty-eviction")), settings.get("main-memory") + hit],
            forwarding: settings.is_on("forwarding"),
            perfect_caches: settings.is_on("perfect-caches"),
            writes_through: settings.is("write-policy", "write-through"),
            icache: Shape::of(settings, "icache"),
            dcache: Shape::of(settings, "dcache"),
            replacement: replacements[settings.get("replacement") as usize],
            predictor: predictors[settings.get("branch-predictor") as usize],
            predictor_entries: settings.get("predictor-entries"),
        }
    }

    #[inline]
    pub(super) fn unit(&self, unit: Unit) -> Timing {
        self.units[unit as usize]
    }

    /// The cycles that MEM spends on one word.
    #[inline]
    pub(super) fn word(&self, word: Word) -> u64 {
        self.words[word as usize]
    }
}
