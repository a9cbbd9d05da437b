//! The changes that a designer might try in the shared parts. A machine has those whose keys it lists.

use super::bus;
use super::cache::{self, DCACHE, ICACHE, L2, ShapeKeys};
use super::hierarchy::{WRITE_POLICY, WritePolicy};
use super::predictor::{self, Policy};
use super::units::{ADDER, DIVIDER, MULTIPLIER};
use crate::declaration::changes::Ideas;

pub(crate) fn add(ideas: &mut Ideas<'_>) {
    if !ideas.values.get(cache::PERFECT) {
        first_level(ideas, "I-cache", ICACHE);
        first_level(ideas, "D-cache", DCACHE);
        levels_below(ideas);
    }
    ideas.add("I-cache hits", "half the time").halve(bus::ICACHE_HIT);
    ideas.add("D-cache hits", "half the time").halve(bus::DCACHE_HIT);
    ideas.add("stores", "write-back").set(WRITE_POLICY, WritePolicy::Back);
    if ideas.values.get(predictor::POLICY) != Policy::Perfect {
        branches(ideas);
    }
    for (part, unit) in [("adder", ADDER), ("multiplier", MULTIPLIER), ("divider", DIVIDER)] {
        ideas.add(part, "half the cycles").halve(unit.cycles);
        ideas.add(part, "pipelined").set(unit.pipelined, true);
    }
}

/// Of ideas that gain alike the first is given, so those that cost least come first.
fn first_level(ideas: &mut Ideas<'_>, part: &'static str, keys: ShapeKeys) {
    if ideas.values.get(keys.sets).is_multiple_of(2) {
        ideas.add(part, "twice the ways, in the same size").double(keys.ways).halve(keys.sets);
        ideas.add(part, "blocks twice as long, in the same size").double(keys.block_words).halve(keys.sets);
    }
    ideas.add(part, "twice the sets").double(keys.sets);
    ideas.add(part, "twice the ways").double(keys.ways);
    ideas.add(part, "blocks twice as long").double(keys.block_words);
}

fn levels_below(ideas: &mut Ideas<'_>) {
    if ideas.values.get(cache::HAS_L2) {
        ideas.add("L2 cache", "twice the sets").double(L2.sets);
        ideas.add("L2 cache", "hits in half the time").halve(bus::L2_CYCLES);
    } else {
        ideas.add("L2 cache", "add one").set(cache::HAS_L2, true);
    }
    ideas.add("main memory", "twice the words at a time").double(bus::INTERLEAVE);
    ideas.add("main memory", "half the time").halve(bus::MAIN_MEMORY);
}

fn branches(ideas: &mut Ideas<'_>) {
    const USUAL_RETURN_STACK: u64 = 8;
    ideas.add("predictor", "two-bit counters").set(predictor::POLICY, Policy::TwoBit);
    ideas.add("predictor", "gshare").set(predictor::POLICY, Policy::Gshare);
    if ideas.values.get(predictor::POLICY) != Policy::NotTaken {
        ideas.add("predictor", "twice the entries").double(predictor::ENTRIES);
    }
    match ideas.values.get(predictor::RETURN_STACK) {
        0 => ideas.add("return stack", "add one").set(predictor::RETURN_STACK, USUAL_RETURN_STACK),
        _ => ideas.add("return stack", "twice the entries").double(predictor::RETURN_STACK),
    };
}
