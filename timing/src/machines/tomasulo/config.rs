//! The settings of `tomasulo`.

use tandem_shared::Instruction;

use super::needs::{Needs, StationKind, UnitKind};
use super::presets;
use crate::declaration::changes::Ideas;
use crate::declaration::{Hardware, Pool};
use crate::parts::bus::{self, AccessTimes, BusUse};
use crate::parts::cache::{self, DCACHE, ICACHE, L2};
use crate::parts::hierarchy::WRITE_POLICY;
use crate::parts::predictor::{self, Policy};
use crate::parts::units::{self, ADDER, DIVIDER, MULTIPLIER, Unit, UnitTiming};
use crate::parts::warm_up::WARM_UP;
use crate::settings::{Key, Notation, Schema, Values};

pub(super) const BUS_USE: BusUse = BusUse::SplitTransaction;

const ISSUE_WIDTH: Key<u64> = Key::count("issue-width", 1, "Instructions that can issue in one cycle");
const RESULT_BUSES: Key<u64> = Key::count("result-buses", 1, "Results that can be written in one cycle");
const COMMIT_WIDTH: Key<u64> = Key::count("commit-width", 1, "Instructions that can commit in one cycle");
const REORDER_BUFFER: Key<u64> =
    Key::count_or_zero("reorder-buffer", 0, "Entries in the reorder buffer; with none there is no speculation");
const LOAD_STATIONS: Key<u64> =
    Key::count_or_zero("load-stations", 3, "Reservation stations for loads").also(&["load-buffers"]);
const STORE_STATIONS: Key<u64> = Key::count_or_zero("store-stations", 3, "Those for stores").also(&["store-buffers"]);
const INTEGER_STATIONS: Key<u64> = Key::count_or_zero("integer-stations", 3, "Those for integer operations");
const BRANCH_STATIONS: Key<u64> = Key::count_or_zero("branch-stations", 3, "Those for branches and jumps");
const ADDER_STATIONS: Key<u64> = Key::count_or_zero("fp-adder-stations", 3, "Those for floating-point additions");
const MULTIPLIER_STATIONS: Key<u64> =
    Key::count_or_zero("fp-multiplier-stations", 2, "Those for multiplications and divisions");
const INTEGER_UNITS: Key<u64> = Key::count("integer-units", 1, "Integer units");
const ADDRESS_UNITS: Key<u64> =
    Key::count("address-units", 1, "Addresses that can be worked out in one cycle, and loads that can read memory");
const STORE_FORWARDING: Key<bool> =
    Key::off("store-forwarding", "Whether a load can take a store's data before that reaches memory");
const REDIRECT_CYCLES: Key<u64> =
    Key::count_or_zero("redirect-cycles", 1, "Cycles in which nothing issues after a mispredicted branch has executed");
const MISS_BUFFERS: Key<u64> = Key::count("miss-buffers", 4, "Misses of the data cache that can be under way at once");

pub(super) static SCHEMA: Schema = Schema {
    keys: &[
        &ISSUE_WIDTH,
        &RESULT_BUSES,
        &COMMIT_WIDTH,
        &REORDER_BUFFER,
        &LOAD_STATIONS,
        &STORE_STATIONS,
        &INTEGER_STATIONS,
        &BRANCH_STATIONS,
        &ADDER_STATIONS,
        &MULTIPLIER_STATIONS,
        &INTEGER_UNITS,
        &ADDRESS_UNITS,
        &ADDER.cycles.with_default(2),
        &ADDER.pipelined,
        &MULTIPLIER.cycles.with_default(10),
        &MULTIPLIER.pipelined,
        &DIVIDER.cycles.with_default(40),
        &DIVIDER.pipelined,
        &STORE_FORWARDING,
        &predictor::POLICY.with_default(Policy::Perfect),
        &predictor::ENTRIES,
        &predictor::HISTORY,
        &predictor::RETURN_STACK,
        &REDIRECT_CYCLES,
        &cache::PERFECT.with_default(true),
        &MISS_BUFFERS,
        &bus::MAIN_MEMORY,
        &bus::ICACHE_HIT,
        &bus::DCACHE_HIT,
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
        &WARM_UP,
    ],
    shorthands: units::SHORTHANDS,
    presets: Some(presets::KEY),
    notation: Notation::Colon,
    note: None,
};

/// The key that says how many stations of `kind` there are.
fn count_key(kind: StationKind) -> Key<u64> {
    match kind {
        StationKind::Load => LOAD_STATIONS,
        StationKind::Store => STORE_STATIONS,
        StationKind::Integer => INTEGER_STATIONS,
        StationKind::Branch => BRANCH_STATIONS,
        StationKind::Adder => ADDER_STATIONS,
        StationKind::Multiplier => MULTIPLIER_STATIONS,
    }
}

/// The key that says how many there are of the station that `instruction` waits in.
pub(super) fn resource(instruction: &Instruction, _: &Values) -> Option<Key<u64>> {
    Needs::of(instruction).station.map(count_key)
}

pub(super) fn hardware(values: &Values) -> Hardware {
    let pool = |kind: StationKind| Pool { name: kind.name(), size: values.get(count_key(kind)) };
    Hardware {
        caches: Some(cache::shapes(values)),
        stations: StationKind::ALL.map(pool).to_vec(),
        reorder_buffer: reorder_buffer(values),
        ..Hardware::default()
    }
}

fn reorder_buffer(values: &Values) -> Option<u64> {
    Some(values.get(REORDER_BUFFER)).filter(|&entries| entries > 0)
}

pub(super) fn changes(ideas: &mut Ideas<'_>) {
    const USUAL_REORDER_BUFFER: u64 = 32;
    match reorder_buffer(ideas.values) {
        Some(_) => ideas.add("reorder buffer", "twice the entries").double(REORDER_BUFFER),
        None => ideas.add("reorder buffer", "add one, to speculate").set(REORDER_BUFFER, USUAL_REORDER_BUFFER),
    };
    ideas.add("width", "twice the issues").double(ISSUE_WIDTH);
    ideas.add("width", "twice the result buses").double(RESULT_BUSES);
    ideas.add("width", "twice the commits").double(COMMIT_WIDTH);
    ideas.add("width", "twice throughout").double(ISSUE_WIDTH).double(RESULT_BUSES).double(COMMIT_WIDTH);
    ideas.add("stations", "twice as many for loads").double(LOAD_STATIONS);
    ideas.add("stations", "twice as many for stores").double(STORE_STATIONS);
    ideas.add("stations", "twice as many for integers").double(INTEGER_STATIONS);
    ideas.add("stations", "twice as many for branches").double(BRANCH_STATIONS);
    ideas.add("stations", "twice as many for the adder").double(ADDER_STATIONS);
    ideas.add("stations", "twice as many for the multiplier").double(MULTIPLIER_STATIONS);
    ideas.add("integer units", "twice as many").double(INTEGER_UNITS);
    ideas.add("address units", "twice as many").double(ADDRESS_UNITS);
    ideas.add("miss buffers", "twice as many").double(MISS_BUFFERS);
    ideas.add("stores", "forward their data to loads").set(STORE_FORWARDING, true);
    ideas.add("mispredictions", "redirect fetch in half the cycles").halve(REDIRECT_CYCLES);
}

/// What the machine needs of its settings. Times are cycles.
#[derive(Clone, Debug)]
pub(super) struct Config {
    pub(super) issue_width: u64,
    pub(super) result_buses: u64,
    pub(super) commit_width: u64,
    pub(super) reorder_buffer: Option<u64>,
    /// By [`StationKind`].
    pub(super) stations: [u64; StationKind::ALL.len()],
    pub(super) integer_units: u64,
    pub(super) address_units: u64,
    /// By [`UnitKind`].
    units: [UnitTiming; UnitKind::ALL.len()],
    pub(super) store_forwarding: bool,
    /// The cycles after a mispredicted transfer's Exec in which nothing issues.
    pub(super) redirect_cycles: u64,
    pub(super) miss_buffers: u64,
    pub(super) access_times: AccessTimes,
    pub(super) dcache_block_bytes: u32,
    pub(super) l2_block_bytes: u32,
}

impl Config {
    pub(super) fn new(values: &Values) -> Self {
        let timing = |kind: UnitKind| match kind {
            UnitKind::Address | UnitKind::Integer | UnitKind::Branch => Unit::Integer.timing(values),
            UnitKind::Adder => Unit::Adder.timing(values),
            UnitKind::Multiplier => Unit::Multiplier.timing(values),
            UnitKind::Divider => Unit::Divider.timing(values),
        };
        Self {
            issue_width: values.get(ISSUE_WIDTH),
            result_buses: values.get(RESULT_BUSES),
            commit_width: values.get(COMMIT_WIDTH),
            reorder_buffer: reorder_buffer(values),
            stations: StationKind::ALL.map(|kind| values.get(count_key(kind))),
            integer_units: values.get(INTEGER_UNITS),
            address_units: values.get(ADDRESS_UNITS),
            units: UnitKind::ALL.map(timing),
            store_forwarding: values.get(STORE_FORWARDING),
            // Fetch is pipelined, so a hit of more than one cycle shows only when it starts afresh.
            redirect_cycles: values.get(REDIRECT_CYCLES) + values.get(bus::ICACHE_HIT) - 1,
            miss_buffers: values.get(MISS_BUFFERS),
            access_times: AccessTimes::new(values, BUS_USE),
            dcache_block_bytes: DCACHE.shape(values).block_bytes() as u32,
            l2_block_bytes: L2.shape(values).block_bytes() as u32,
        }
    }

    #[inline]
    pub(super) fn speculates(&self) -> bool {
        self.reorder_buffer.is_some()
    }

    #[inline]
    pub(super) fn latency(&self, unit: UnitKind) -> u64 {
        self.units[unit as usize].latency
    }

    #[inline]
    pub(super) fn is_unpipelined(&self, unit: UnitKind) -> bool {
        !self.units[unit as usize].is_pipelined
    }
}
