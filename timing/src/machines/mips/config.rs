//! The settings of `mips`.

use tandem_shared::Diagnostic;

use super::presets;
use super::units::{Level, Unit, WordOutcome};
use crate::parts::bus::{self, BusTimes};
use crate::parts::cache::{self, DCACHE, ICACHE, L2};
use crate::parts::predictor;
use crate::parts::warm_up::WARM_UP;
use crate::settings::{Choice, Key, Notation, Schema, Shorthand, Values};

const LONGEST_MISS: u128 = 1 << 42;

/// The keys of one floating-point unit.
#[derive(Clone, Copy, Debug)]
struct UnitKeys {
    cycles: Key<u64>,
    pipelined: Key<bool>,
}

pub(super) const MODEL: Key<Variant> = Key::choice("model", Variant::Course, "Whose rules the pipeline follows");
const ADDER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-adder-cycles", 4, "Cycles of ADD.D and SUB.D"),
    pipelined: Key::on("fp-adder-pipelined", "Whether the adder starts an operation every cycle"),
};
const MULTIPLIER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-multiplier-cycles", 6, "Cycles of MUL.D and DMUL"),
    pipelined: Key::on("fp-multiplier-pipelined", "Whether the multiplier starts an operation every cycle"),
};
const DIVIDER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-divider-cycles", 20, "Cycles of DIV.D and DDIV"),
    pipelined: Key::off("fp-divider-pipelined", "Whether the divider starts an operation every cycle"),
};
const ICACHE_HIT: Key<u64> = Key::count("i-cache", 1, "Cycles of a hit in the instruction cache");
const DCACHE_HIT: Key<u64> = Key::count("d-cache", 1, "Cycles of a hit in the data cache");
pub(super) const WRITE_POLICY: Key<WritePolicy> = Key::choice("write-policy", WritePolicy::Back, "What a store does");
const DIRTY_EVICTION: Key<u64> =
    Key::count_or_zero("dirty-eviction", 1, "Extra miss times for writing a dirty block back");
const FORWARDING: Key<bool> = Key::off("forwarding", "Whether a result can be used before its write-back");

pub(super) static SCHEMA: Schema = Schema {
    keys: &[
        &MODEL,
        &ADDER.cycles,
        &ADDER.pipelined,
        &MULTIPLIER.cycles,
        &MULTIPLIER.pipelined,
        &DIVIDER.cycles,
        &DIVIDER.pipelined,
        &bus::MAIN_MEMORY,
        &ICACHE_HIT,
        &DCACHE_HIT,
        &cache::PERFECT,
        &ICACHE.sets,
        &ICACHE.ways,
        &ICACHE.block_words,
        &DCACHE.sets,
        &DCACHE.ways,
        &DCACHE.block_words,
        &cache::HAS_L2,
        &L2.sets,
        &L2.ways,
        &L2.block_words,
        &bus::L2_CYCLES,
        &bus::INTERLEAVE,
        &cache::REPLACEMENT,
        &cache::SEED,
        &WRITE_POLICY,
        &DIRTY_EVICTION,
        &cache::CLASSIFY,
        &FORWARDING,
        &predictor::POLICY,
        &predictor::ENTRIES,
        &predictor::HISTORY,
        &predictor::RETURN_STACK,
        &WARM_UP,
    ],
    shorthands: &[
        Shorthand { name: "fp-adder", first: &ADDER.cycles, second: &ADDER.pipelined },
        Shorthand { name: "fp-multiplier", first: &MULTIPLIER.cycles, second: &MULTIPLIER.pipelined },
        Shorthand { name: "fp-divider", first: &DIVIDER.cycles, second: &DIVIDER.pipelined },
    ],
    presets: Some(presets::KEY),
    notation: Notation::Colon,
    note: Some("A unit may also have one line, as in the course's files: `FP adder: 4, yes`."),
};

/// Whose rules the pipeline follows. All but the course's have five stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variant {
    Course,
    Textbook,
    EduMips64,
    WinMips64,
}

impl Choice for Variant {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("course", Self::Course),
        ("textbook", Self::Textbook),
        ("edumips64", Self::EduMips64),
        ("winmips64", Self::WinMips64),
    ];
}

/// What a store does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WritePolicy {
    /// It changes the cache alone, and fills a line if it misses.
    Back,
    /// It goes to memory, and fills no line.
    Through,
}

impl Choice for WritePolicy {
    const WORDS: &'static [(&'static str, Self)] = &[("write-back", Self::Back), ("write-through", Self::Through)];
}

fn data_times(values: &Values) -> BusTimes {
    BusTimes::new(values, DCACHE.shape(values), values.get(DCACHE_HIT))
}

pub(super) fn check(values: &Values) -> Result<(), Diagnostic> {
    let data = data_times(values);
    let eviction = u128::from(data.line_write) * u128::from(values.get(DIRTY_EVICTION));
    if u128::from(data.from_memory) + eviction > LONGEST_MISS {
        let error = values.error(
            &[&DIRTY_EVICTION, &bus::MAIN_MEMORY, &DCACHE.block_words],
            "a miss that evicts a dirty block is over the limit of 2^42 cycles",
        );
        return Err(error.help("lower `dirty-eviction`, `main-memory` or `dcache-block-words`"));
    }
    Ok(())
}

/// A functional unit, as the write-back port sees it too.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitTiming {
    pub(super) latency: u64,
    pub(super) is_pipelined: bool,
}

impl UnitTiming {
    fn new(keys: UnitKeys, values: &Values) -> Self {
        Self { latency: values.get(keys.cycles), is_pipelined: values.get(keys.pipelined) }
    }
}

/// What the pipeline needs of its settings. Times are cycles.
#[derive(Clone, Debug)]
pub(super) struct Config {
    /// By [`Unit`].
    units: [UnitTiming; 4],
    /// By [`Level`].
    fetches: [u64; Level::ALL.len()],
    /// By [`WordOutcome`].
    words: [u64; WordOutcome::ALL.len()],
    pub(super) forwarding: bool,
}

impl Config {
    pub(super) fn new(values: &Values) -> Self {
        let unit = |unit: Unit| match unit {
            Unit::Adder => UnitTiming::new(ADDER, values),
            Unit::Multiplier => UnitTiming::new(MULTIPLIER, values),
            Unit::Divider => UnitTiming::new(DIVIDER, values),
            Unit::Integer => UnitTiming { latency: 1, is_pipelined: true },
        };
        let code = BusTimes::new(values, ICACHE.shape(values), values.get(ICACHE_HIT));
        let fetch = |level: Level| match level {
            Level::First => values.get(ICACHE_HIT),
            Level::Second => code.from_l2,
            Level::Memory => code.from_memory,
        };
        let data = data_times(values);
        let eviction = data.line_write * values.get(DIRTY_EVICTION);
        let word = |outcome: WordOutcome| match outcome {
            WordOutcome::Hit => values.get(DCACHE_HIT),
            WordOutcome::Miss => data.from_memory,
            WordOutcome::DirtyMiss => data.from_memory + eviction,
            WordOutcome::L2Hit => data.from_l2,
            WordOutcome::DirtyL2Hit => data.from_l2 + eviction,
            WordOutcome::WriteThrough => data.word_write,
        };
        Self {
            units: Unit::ALL.map(unit),
            fetches: Level::ALL.map(fetch),
            words: WordOutcome::ALL.map(word),
            forwarding: values.get(FORWARDING),
        }
    }

    #[inline]
    pub(super) fn unit(&self, unit: Unit) -> UnitTiming {
        self.units[unit as usize]
    }

    /// The cycles that IF spends on an instruction that `level` has.
    #[inline]
    pub(super) fn fetch(&self, level: Level) -> u64 {
        self.fetches[level as usize]
    }

    /// The cycles that MEM spends on one word.
    #[inline]
    pub(super) fn word(&self, outcome: WordOutcome) -> u64 {
        self.words[outcome as usize]
    }
}
