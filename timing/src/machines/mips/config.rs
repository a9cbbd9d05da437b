//! The settings of `mips`.

use tandem_shared::text::{integer, same_name};

use super::presets;
use crate::declaration::changes::Ideas;
use crate::parts::bus::{self, BusUse};
use crate::parts::cache::{self, DCACHE, ICACHE, L2};
use crate::parts::hierarchy::WRITE_POLICY;
use crate::parts::predictor;
use crate::parts::units::{self, ADDER, DIVIDER, MULTIPLIER, Unit, UnitTiming};
use crate::parts::warm_up::WARM_UP;
use crate::settings::{AnyKey, Choice, Key, Notation, Schema, Shorthand, Values};

pub(super) const BUS_USE: BusUse = BusUse::WholeMiss;

pub(super) const MODEL: Key<Variant> = Key::choice("model", Variant::Course, "Whose rules the pipeline follows");
pub(super) const FORWARDING: Key<bool> = Key::off("forwarding", "Whether a result can be used before its write-back");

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
        &bus::ICACHE_HIT,
        &bus::DCACHE_HIT,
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
        &bus::DIRTY_EVICTION,
        &cache::CLASSIFY,
        &FORWARDING,
        &predictor::POLICY,
        &predictor::ENTRIES,
        &predictor::HISTORY,
        &predictor::RETURN_STACK,
        &WARM_UP,
    ],
    shorthands: units::SHORTHANDS,
    presets: Some(presets::KEY),
    notation: Notation::Colon,
    note: Some("A unit may also have one line, as in the course's files: `FP adder: 4, yes`."),
};

/// The keys that change nothing of what an instruction needs, or of what the caches and the predictor say.
pub(super) const PIPELINE_KEYS: &[&dyn AnyKey] = &[
    &ADDER.cycles,
    &ADDER.pipelined,
    &MULTIPLIER.cycles,
    &MULTIPLIER.pipelined,
    &DIVIDER.cycles,
    &DIVIDER.pipelined,
    &bus::MAIN_MEMORY,
    &bus::ICACHE_HIT,
    &bus::DCACHE_HIT,
    &bus::L2_CYCLES,
    &bus::INTERLEAVE,
    &bus::DIRTY_EVICTION,
];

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

/// The scoreboard's course has the same lines, but each with two numbers.
pub(super) fn recognises(key: &str, value: &str) -> bool {
    let is_unit = SCHEMA.shorthands.iter().any(|unit| same_name(unit.name, key));
    let has_second_number = Shorthand::split(value).is_some_and(|[_, second]| integer(second).is_ok());
    (is_unit || same_name(bus::ICACHE_HIT.name, key)) && !has_second_number
}

pub(super) fn changes(ideas: &mut Ideas<'_>) {
    ideas.add("results", "forward them").set(FORWARDING, true);
}

/// What a pipeline needs of its settings.
#[derive(Clone, Debug)]
pub(super) struct Config<Rules = ()> {
    /// By [`Unit`].
    units: [UnitTiming; 4],
    pub(super) forwarding: bool,
    /// What sets apart the models that have the pipeline.
    pub(super) rules: Rules,
}

impl<Rules> Config<Rules> {
    pub(super) fn new(values: &Values, rules: Rules) -> Self {
        Self { units: Unit::ALL.map(|unit| unit.timing(values)), forwarding: values.get(FORWARDING), rules }
    }

    #[inline]
    pub(super) fn unit(&self, unit: Unit) -> UnitTiming {
        self.units[unit as usize]
    }
}
