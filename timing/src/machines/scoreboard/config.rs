//! The settings of `scoreboard`.

use tandem_shared::Instruction;
use tandem_shared::text::{integer, same_name};

use super::needs::{Needs, UnitKind};
use super::presets;
use crate::declaration::Pool;
use crate::declaration::changes::Ideas;
use crate::parts::bus::{self, BusUse};
use crate::parts::cache::{self, DCACHE, ICACHE, L2, WORD_BYTES};
use crate::parts::hierarchy::WRITE_POLICY;
use crate::parts::units::{ADDER, DIVIDER, MULTIPLIER};
use crate::parts::warm_up::WARM_UP;
use crate::settings::{AnyKey, Key, Notation, Schema, Shorthand, Values};
use crate::time::Time;

pub(super) const BUS_USE: BusUse = BusUse::UntilFilled;

const INTEGER_UNITS: Key<u64> = Key::count_or_zero("integer-units", 1, "Integer units");
const LOAD_STORE_UNITS: Key<u64> = Key::count_or_zero("load-store-units", 1, "Units for loads and stores");
const ADDERS: Key<u64> = Key::count_or_zero("fp-adder-units", 2, "Floating-point adders");
const MULTIPLIERS: Key<u64> = Key::count_or_zero("fp-multiplier-units", 2, "Multipliers");
const DIVIDERS: Key<u64> = Key::count_or_zero("fp-divider-units", 1, "Dividers");
const SHARED_INTEGER_UNIT: Key<bool> =
    Key::off("shared-integer-unit", "Whether loads and stores use the integer units, and have none of their own");
pub(super) const WAR_STALL: Key<bool> =
    Key::off("war-stall", "Whether a write waits for older instructions to read its destination");
const DOUBLE_ACCESSES: Key<u64> = Key::count_or_one_less("double-accesses", 2, "Accesses to load or store a double");
const FIRST_CYCLE: Key<u64> = Key::count_or_one_less("first-cycle", 1, "The cycle in which fetch begins");

const ICACHE_LINE: &str = "i-cache";

pub(super) static SCHEMA: Schema = Schema {
    keys: &[
        &ADDERS,
        &ADDER.cycles.with_default(2),
        &MULTIPLIERS,
        &MULTIPLIER.cycles.with_default(30),
        &DIVIDERS,
        &DIVIDER.cycles.with_default(50),
        &INTEGER_UNITS,
        &LOAD_STORE_UNITS,
        &SHARED_INTEGER_UNIT,
        &WAR_STALL,
        &DOUBLE_ACCESSES,
        &FIRST_CYCLE,
        &cache::PERFECT,
        // The course's rule for finding a line holds for any numbers.
        &ICACHE.sets.with_any_count(),
        &ICACHE.ways,
        &ICACHE.block_words.with_any_count(),
        &DCACHE.sets,
        &DCACHE.ways,
        &DCACHE.block_words,
        &bus::DCACHE_HIT,
        &cache::HAS_L2,
        &L2.sets,
        &L2.ways,
        &L2.block_words,
        &bus::L2_CYCLES,
        &bus::MAIN_MEMORY.with_default(3),
        &bus::INTERLEAVE.with_default(1),
        &cache::REPLACEMENT,
        &cache::SEED,
        &WRITE_POLICY,
        &bus::DIRTY_EVICTION,
        &cache::CLASSIFY,
        &WARM_UP,
    ],
    shorthands: &[
        Shorthand { name: "fp-adder", first: &ADDERS, second: &ADDER.cycles },
        Shorthand { name: "fp-multiplier", first: &MULTIPLIERS, second: &MULTIPLIER.cycles },
        Shorthand { name: "fp-divider", first: &DIVIDERS, second: &DIVIDER.cycles },
        Shorthand { name: ICACHE_LINE, first: &ICACHE.sets, second: &ICACHE.block_words },
    ],
    presets: Some(presets::KEY),
    notation: Notation::Colon,
    note: Some(
        "The course's lines work too: `FP adder: 2, 4` for units and cycles, `I-Cache: 4, 8` for sets and words.",
    ),
};

/// The keys that change nothing of what an instruction needs, or of what the caches say.
pub(super) const PIPELINE_KEYS: &[&dyn AnyKey] = &[
    &ADDERS,
    &ADDER.cycles,
    &MULTIPLIERS,
    &MULTIPLIER.cycles,
    &DIVIDERS,
    &DIVIDER.cycles,
    &INTEGER_UNITS,
    &LOAD_STORE_UNITS,
    &WAR_STALL,
    &FIRST_CYCLE,
    &bus::DCACHE_HIT,
    &bus::L2_CYCLES,
    &bus::MAIN_MEMORY,
    &bus::INTERLEAVE,
    &bus::DIRTY_EVICTION,
];

/// The pipeline's course has the same lines. Its `I-Cache` has one number, and a unit's second may be 1 for yes.
pub(super) fn recognises(key: &str, value: &str) -> bool {
    let Some(Ok(second)) = Shorthand::split(value).map(|[_, second]| integer(second)) else { return false };
    same_name(key, ICACHE_LINE) || (second > 1 && SCHEMA.shorthands.iter().any(|unit| same_name(unit.name, key)))
}

/// The key that says how many units of `kind` there are.
fn count_key(kind: UnitKind) -> Key<u64> {
    match kind {
        UnitKind::Integer => INTEGER_UNITS,
        UnitKind::LoadStore => LOAD_STORE_UNITS,
        UnitKind::Multiplier => MULTIPLIERS,
        UnitKind::Adder => ADDERS,
        UnitKind::Divider => DIVIDERS,
    }
}

/// The kind of unit that loads and stores hold.
fn memory_unit(values: &Values) -> UnitKind {
    if values.get(SHARED_INTEGER_UNIT) { UnitKind::Integer } else { UnitKind::LoadStore }
}

/// The key that says how many there are of the unit that `instruction` holds.
pub(super) fn resource(instruction: &Instruction, values: &Values) -> Option<Key<u64>> {
    Some(count_key(match UnitKind::for_work_of(instruction)? {
        UnitKind::LoadStore => memory_unit(values),
        kind => kind,
    }))
}

/// By [`UnitKind`].
pub(super) fn pools(values: &Values) -> Vec<Pool> {
    let config = Config::new(values);
    UnitKind::ALL.map(|kind| Pool { name: kind.name(), size: config.units(kind) }).to_vec()
}

pub(super) fn changes(ideas: &mut Ideas<'_>) {
    ideas.add("integer units", "twice as many").double(INTEGER_UNITS);
    ideas.add("load and store units", "twice as many").double(LOAD_STORE_UNITS);
    ideas.add("load and store units", "apart from the integer units").set(SHARED_INTEGER_UNIT, false);
    ideas.add("adder", "twice as many").double(ADDERS);
    ideas.add("multiplier", "twice as many").double(MULTIPLIERS);
    ideas.add("divider", "twice as many").double(DIVIDERS);
    ideas.add("doubles", "one access for each").set(DOUBLE_ACCESSES, 1);
}

/// What the machine needs of its settings.
#[derive(Clone, Debug)]
pub(super) struct Config {
    /// By [`UnitKind`].
    units: [u64; UnitKind::ALL.len()],
    latencies: [u64; UnitKind::ALL.len()],
    memory_unit: UnitKind,
    pub(super) war_stall: bool,
    pub(super) splits_double_words: bool,
    pub(super) first_cycle: Time,
}

impl Config {
    pub(super) fn new(values: &Values) -> Self {
        let memory_unit = memory_unit(values);
        let units = |kind: UnitKind| match kind {
            UnitKind::LoadStore if memory_unit != kind => 0,
            _ => values.get(count_key(kind)),
        };
        let latency = |kind: UnitKind| match kind {
            UnitKind::Integer | UnitKind::LoadStore => 1,
            UnitKind::Multiplier => values.get(MULTIPLIER.cycles),
            UnitKind::Adder => values.get(ADDER.cycles),
            UnitKind::Divider => values.get(DIVIDER.cycles),
        };
        Self {
            units: UnitKind::ALL.map(units),
            latencies: UnitKind::ALL.map(latency),
            memory_unit,
            war_stall: values.get(WAR_STALL),
            splits_double_words: values.get(DOUBLE_ACCESSES) == 2,
            first_cycle: Time(values.get(FIRST_CYCLE)),
        }
    }

    /// How many of `kind` there are.
    pub(super) fn units(&self, kind: UnitKind) -> u64 {
        self.units[kind as usize]
    }

    /// The cycles of an operation in a unit of `kind`. A load or store takes as long as the cache does instead.
    pub(super) fn latency(&self, kind: UnitKind) -> u64 {
        self.latencies[kind as usize]
    }

    pub(super) fn needs(&self, instruction: &Instruction) -> Needs {
        let Instruction { reads, writes, flow, .. } = *instruction;
        match instruction.access {
            None => Needs { reads, writes, flow, unit: UnitKind::for_work_of(instruction), words: 0 },
            Some(access) => {
                let words = if self.splits_double_words { access.bytes.div_ceil(WORD_BYTES) } else { 1 };
                Needs { reads, writes, flow, unit: Some(self.memory_unit), words }
            }
        }
    }
}
