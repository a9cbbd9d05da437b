//! The settings of `aras`. Delays are picoseconds here, and nanoseconds to users.

use tandem_shared::{Diagnostic, Header};

use super::adder::{Adder, AdderDesign};
use super::micro_op::MicroOp;
use super::presets;
use crate::declaration::changes::Ideas;
use crate::parts::cache::{self, DCACHE, ICACHE, L2};
use crate::parts::warm_up::WARM_UP;
use crate::settings::{AnyKey, Key, Values};

const ADDER: Key<AdderDesign> = Key::choice("adder", AdderDesign::ConditionalSum, "The design of every adder");
pub(super) const HANDSHAKE: Key<u64> = Key::delay_or_zero("handshake", 5_000, "Entering a block");
pub(super) const CLOCKED: Key<bool> = Key::off("clocked", "Whether to run the pipeline's clocked twin instead");
const PERFECT_BRANCHES: Key<bool> = Key::off("perfect-branches", "Whether fetch always goes the right way");
const PC: Key<u64> = Key::delay("pc", 4_000, "Working out the next address to fetch");
const ITAG: Key<u64> = Key::delay("itag", 6_000, "Checking the instruction cache's tags");
const IDATA: Key<u64> = Key::delay("idata", 10_000, "Reading the instruction cache's data");
const DEC1: Key<u64> = Key::delay("dec1", 6_000, "The first half of decoding");
const DEC2: Key<u64> = Key::delay("dec2", 6_000, "The second half of decoding");
const READ: Key<u64> = Key::delay("read", 3_000, "Reading registers");
const WRITE: Key<u64> = Key::delay("write", 3_000, "Writing a register");
const LOGIC: Key<u64> = Key::delay("logic", 4_000, "An operation with no carries");
const RESOLVE: Key<u64> = Key::delay("resolve", 4_000, "Deciding a branch or jump");
const MEM: Key<u64> = Key::delay("mem", 16_000, "A hit in the data cache");
const LONG_ADD: Key<u64> = Key::delay("long-add", 30_000, "Floating-point addition and subtraction");
const LONG_MULTIPLY: Key<u64> = Key::delay("long-multiply", 40_000, "Multiplication");
const LONG_DIVIDE: Key<u64> = Key::delay("long-divide", 150_000, "Division");
pub(super) const MAIN_MEMORY: Key<u64> = Key::delay("main-memory", 80_000, "Filling a line of either cache");
pub(super) const L2_HIT: Key<u64> = Key::delay("l2-hit", 25_000, "Filling one from the second-level cache");
const LATCH: Key<u64> = Key::delay("latch", 3_000, "What the clocked twin's period has beyond its slowest block");
const ADDER_BASE: Key<u64> = Key::delay("adder-base", 2_000, "Any addition, before its carries");
const ADDER_BIT: Key<u64> = Key::delay("adder-bit", 1_000, "A carry passing one bit");
const ADDER_MUX: Key<u64> = Key::delay("adder-mux", 400, "One level of selection in an adder");

pub(super) static KEYS: &[&dyn AnyKey] = &[
    &ADDER,
    &HANDSHAKE,
    &CLOCKED,
    &cache::PERFECT,
    &PERFECT_BRANCHES,
    &PC,
    &ITAG,
    &IDATA,
    &DEC1,
    &DEC2,
    &READ,
    &WRITE,
    &LOGIC,
    &RESOLVE,
    &MEM,
    &LONG_ADD,
    &LONG_MULTIPLY,
    &LONG_DIVIDE,
    &MAIN_MEMORY,
    &LATCH,
    &ADDER_BASE,
    &ADDER_BIT,
    &ADDER_MUX,
    &ICACHE.sets.with_default(128),
    &ICACHE.ways.with_default(2),
    &ICACHE.block_words,
    &DCACHE.sets.with_default(128),
    &DCACHE.ways,
    &DCACHE.block_words,
    &cache::HAS_L2,
    &L2.sets,
    &L2.ways,
    &L2.block_words,
    &L2_HIT,
    &cache::CLASSIFY,
    &WARM_UP,
];

/// Whether the time of an addition depends on them. The twin's clock allows for the slowest.
pub(super) fn needs_operands(values: &Values) -> bool {
    values.get(ADDER) != AdderDesign::ConditionalSum && !values.get(CLOCKED)
}

pub(super) fn check(values: &Values, header: &Header) -> Result<(), Diagnostic> {
    if needs_operands(values) && header.is_lean() {
        let error = Diagnostic::new("this adder's time depends on its operands, which a lean trace does not hold");
        return Err(error.help("record the trace without `--lean`, or use `--set adder=CSA`"));
    }
    Ok(())
}

pub(super) fn changes(ideas: &mut Ideas<'_>) {
    for preset in &presets::ALL {
        ideas.add("pipeline", "another preset").assign(presets::KEY, preset.name);
    }
    ideas.add("clock", "do without").set(CLOCKED, false);
    ideas.add("adders", "conditional sum").set(ADDER, AdderDesign::ConditionalSum);
    if ideas.values.get(CLOCKED) {
        ideas.add("latches", "half the time").halve(LATCH);
    } else {
        ideas.add("handshake", "half the time").halve(HANDSHAKE);
    }
    ideas.add("fetch", "half the time").halve(PC).halve(ITAG).halve(IDATA);
    ideas.add("decode", "half the time").halve(DEC1).halve(DEC2);
    ideas.add("registers", "read and written in half the time").halve(READ).halve(WRITE);
    ideas.add("branches", "resolved in half the time").halve(RESOLVE);
    ideas.add("D-cache hits", "half the time").halve(MEM);
    ideas.add("long operations", "half the time").halve(LONG_ADD).halve(LONG_MULTIPLY).halve(LONG_DIVIDE);
}

/// The key of a micro-operation that takes the same time for every instruction.
fn fixed_delay(op: MicroOp) -> Option<Key<u64>> {
    match op {
        MicroOp::Pc => Some(PC),
        MicroOp::Itag => Some(ITAG),
        MicroOp::Idata => Some(IDATA),
        MicroOp::Dec1 => Some(DEC1),
        MicroOp::Dec2 => Some(DEC2),
        MicroOp::Read => Some(READ),
        MicroOp::Resolve => Some(RESOLVE),
        MicroOp::Logic => Some(LOGIC),
        MicroOp::Mem => Some(MEM),
        MicroOp::Write => Some(WRITE),
        MicroOp::Target | MicroOp::Add | MicroOp::Long => None,
    }
}

/// What the pipeline needs of its settings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Config {
    pub(super) adder: Adder,
    pub(super) handshake: u64,
    pub(super) is_clocked: bool,
    pub(super) has_perfect_branches: bool,
    pub(super) latch: u64,
    pub(super) long_add: u64,
    pub(super) long_multiply: u64,
    pub(super) long_divide: u64,
    /// How many instructions the warm-up has.
    pub(super) warm_up: u64,
    /// By [`MicroOp`].
    fixed: [u64; MicroOp::ALL.len()],
}

impl Config {
    pub(super) fn new(values: &Values) -> Self {
        let adder = Adder {
            design: values.get(ADDER),
            base: values.get(ADDER_BASE),
            bit: values.get(ADDER_BIT),
            mux: values.get(ADDER_MUX),
        };
        Self {
            adder,
            handshake: values.get(HANDSHAKE),
            is_clocked: values.get(CLOCKED),
            has_perfect_branches: values.get(PERFECT_BRANCHES),
            latch: values.get(LATCH),
            long_add: values.get(LONG_ADD),
            long_multiply: values.get(LONG_MULTIPLY),
            long_divide: values.get(LONG_DIVIDE),
            warm_up: values.get(WARM_UP),
            fixed: MicroOp::ALL.map(|op| fixed_delay(op).map_or(0, |key| values.get(key))),
        }
    }

    /// The part of the delay of `op` that is the same for every instruction.
    pub(super) fn fixed(&self, op: MicroOp) -> u64 {
        self.fixed[op as usize]
    }
}
