//! The settings of `vmips`.

use tandem_shared::Diagnostic;

use super::needs::{Queue, Unit};
use crate::declaration::changes::Ideas;
use crate::settings::{AnyKey, Choice, Key, Schema, Values};

const DATA_QUEUE: Key<u64> = Key::count("dataQueueDepth", 4, "Entries in the queue for vector loads and stores");
const COMPUTE_QUEUE: Key<u64> = Key::count("computeQueueDepth", 4, "Entries in the queue for vector arithmetic");
const SCALAR_QUEUE: Key<u64> = Key::count("scalarQueueDepth", 4, "Entries in the queue for everything else");
pub(super) const BANKS: Key<u64> =
    Key::count("vdmNumBanks", 16, "Banks of vector memory; an address is in the bank that is its remainder");
const MEMORY_DEPTH: Key<u64> = Key::count("vlsPipelineDepth", 11, "Cycles from a request to its data");
const LANES: Key<u64> = Key::count("numLanes", 4, "Elements that a compute unit starts in a cycle");
const MULTIPLIER_DEPTH: Key<u64> = Key::count("pipelineDepthMul", 12, "Stages of the multiplier");
const ADDER_DEPTH: Key<u64> =
    Key::count("pipelineDepthAdd", 2, "Stages of the adder, which also subtracts and compares");
const DIVIDER_DEPTH: Key<u64> = Key::count("pipelineDepthDiv", 8, "Stages of the divider");
const SHUFFLE_DEPTH: Key<u64> = Key::count("pipelineDepthShuffle", 5, "Stages of the shuffle unit");
pub(super) const BANK_BUSY: Key<u64> =
    Key::count_following("vdmBankBusyTime", MEMORY_DEPTH, "Cycles between a bank's requests")
        .also(&["bankBusyTime", "vdmBankWait"]);
const MEMORY_LANES: Key<u64> = Key::count("vlsLanes", 1, "Memory requests issued in a cycle");
const SCHEDULING: Key<Scheduling> =
    Key::choice("bankScheduling", Scheduling::InOrder, "Which waiting request goes next");
const WAR_HAZARDS: Key<bool> = Key::off("warHazards", "Whether a writer also waits for earlier readers to complete");
const CHAINING: Key<bool> = Key::off("chaining", "Whether a consumer may start on its producer's first elements");
pub(super) const MODEL: Key<Variant> =
    Key::choice("model", Variant::Decoupled, "The study's machine, or its printed figures");

pub(super) static SCHEMA: Schema = Schema {
    keys: &[
        &DATA_QUEUE,
        &COMPUTE_QUEUE,
        &SCALAR_QUEUE,
        &BANKS,
        &MEMORY_DEPTH,
        &LANES,
        &MULTIPLIER_DEPTH,
        &ADDER_DEPTH,
        &DIVIDER_DEPTH,
        &SHUFFLE_DEPTH,
        &BANK_BUSY,
        &MEMORY_LANES,
        &SCHEDULING,
        &WAR_HAZARDS,
        &CHAINING,
        &MODEL,
    ],
    ..Schema::EMPTY
};

/// Which of an instruction's waiting requests goes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheduling {
    /// The oldest, which holds up the rest while its bank is busy.
    InOrder,
    /// The oldest whose bank is free.
    FirstReady,
}

impl Choice for Scheduling {
    const WORDS: &'static [(&'static str, Self)] = &[("inOrder", Self::InOrder), ("firstReady", Self::FirstReady)];
}

/// Which back end the machine has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variant {
    Decoupled,
    Published,
}

impl Choice for Variant {
    const WORDS: &'static [(&'static str, Self)] = &[("decoupled", Self::Decoupled), ("published", Self::Published)];
}

pub(super) fn check(values: &Values) -> Result<(), Diagnostic> {
    if values.get(MODEL) != Variant::Published {
        Ok(())
    } else if values.get(BANK_BUSY) != values.get(MEMORY_DEPTH) {
        Err(not_in_published_model(values, BANK_BUSY))
    } else if values.get(MEMORY_LANES) != 1 {
        Err(not_in_published_model(values, MEMORY_LANES))
    } else if values.get(WAR_HAZARDS) {
        Err(not_in_published_model(values, WAR_HAZARDS))
    } else if values.get(CHAINING) {
        Err(not_in_published_model(values, CHAINING))
    } else {
        Ok(())
    }
}

fn not_in_published_model<T>(values: &Values, key: Key<T>) -> Diagnostic
where
    Key<T>: AnyKey,
{
    let message = format!("the published model has no `{}`: it must keep its default", key.name);
    values.error(&[&key, &MODEL], message).help("`model=decoupled` takes every setting")
}

pub(super) fn changes(ideas: &mut Ideas<'_>) {
    // A prime number of banks has a factor in common with the fewest strides.
    let is_prime = |&number: &u64| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor));
    if let Some(prime) = (ideas.values.get(BANKS) + 1..).find(is_prime) {
        ideas.add("banks", "the next prime number").set(BANKS, prime);
    }
    ideas.add("banks", "twice as many").double(BANKS);
    ideas.add("bank scheduling", "first ready").set(SCHEDULING, Scheduling::FirstReady);
    ideas.add("memory", "banks busy half as long").halve(BANK_BUSY);
    ideas.add("memory", "half the latency").halve(MEMORY_DEPTH);
    ideas.add("memory lanes", "twice as many").double(MEMORY_LANES);
    ideas.add("memory lanes", "twice as many, with twice the banks").double(MEMORY_LANES).double(BANKS);
    ideas.add("lanes", "twice as many").double(LANES);
    ideas.add("results", "chain them").set(CHAINING, true);
    ideas.add("registers", "no waiting for readers").set(WAR_HAZARDS, false);
    ideas.add("queues", "twice the entries").double(DATA_QUEUE).double(COMPUTE_QUEUE).double(SCALAR_QUEUE);
    ideas.add("multiplier", "half the stages").halve(MULTIPLIER_DEPTH);
    ideas.add("adder", "half the stages").halve(ADDER_DEPTH);
    ideas.add("divider", "half the stages").halve(DIVIDER_DEPTH);
    ideas.add("shuffle unit", "half the stages").halve(SHUFFLE_DEPTH);
}

/// What the machine needs of its settings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Config {
    /// By [`Queue`].
    queue_depths: [u64; Queue::ALL.len()],
    /// By [`Unit`].
    depths: [u64; Unit::ALL.len()],
    pub(super) lanes: u64,
    pub(super) banks: u64,
    pub(super) bank_busy: u64,
    pub(super) memory_lanes: u64,
    pub(super) scheduling: Scheduling,
    pub(super) war_hazards: bool,
    pub(super) chaining: bool,
}

impl Config {
    pub(super) fn new(values: &Values) -> Self {
        let queue_depth = |queue: Queue| match queue {
            Queue::Data => values.get(DATA_QUEUE),
            Queue::Compute => values.get(COMPUTE_QUEUE),
            Queue::Scalar => values.get(SCALAR_QUEUE),
        };
        let depth = |unit: Unit| match unit {
            Unit::Multiplier => values.get(MULTIPLIER_DEPTH),
            Unit::Divider => values.get(DIVIDER_DEPTH),
            Unit::Adder => values.get(ADDER_DEPTH),
            Unit::Shuffle => values.get(SHUFFLE_DEPTH),
            Unit::Scalar => 1,
            Unit::Memory => values.get(MEMORY_DEPTH),
        };
        Self {
            queue_depths: Queue::ALL.map(queue_depth),
            depths: Unit::ALL.map(depth),
            lanes: values.get(LANES),
            banks: values.get(BANKS),
            bank_busy: values.get(BANK_BUSY),
            memory_lanes: values.get(MEMORY_LANES),
            scheduling: values.get(SCHEDULING),
            war_hazards: values.get(WAR_HAZARDS),
            chaining: values.get(CHAINING),
        }
    }

    #[inline]
    pub(super) fn queue_depth(&self, queue: Queue) -> usize {
        self.queue_depths[queue as usize] as usize
    }

    /// The stages of `unit`.
    #[inline]
    pub(super) fn depth(&self, unit: Unit) -> u64 {
        self.depths[unit as usize]
    }
}
