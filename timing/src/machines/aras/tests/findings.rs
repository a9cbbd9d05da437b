//! The default delays give the findings of the ARAS paper, on the three kernels of `docs/studies.md`.
//!
//! Which block or design wins is the paper's. The figures are not: they are those of our calibration, and hold the
//! delays and the kernels still. They sum some 20,000 instructions, so they cannot be worked by hand. The plain model
//! gives the same for every preset, as `equivalence.rs` checks.

use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::block_times::{BlockTimes, block_times};
use super::{KERNELS, PRESETS};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Summary};

static TRACES: LazyLock<[Trace; 3]> = LazyLock::new(|| KERNELS.map(Trace::testcase));

fn summaries(assignments: &str) -> [Summary; 3] {
    let settings = settings(Machine::Aras, assignments);
    TRACES.each_ref().map(|trace| replay(trace, &settings))
}

fn mean(values: [f64; 3]) -> f64 {
    values.iter().sum::<f64>() / 3.0
}

/// Millions of instructions a second, as a harmonic mean over the kernels.
fn throughput(assignments: &str) -> f64 {
    let picoseconds_each = summaries(assignments).map(|summary| summary.time.0 as f64 / summary.instructions as f64);
    1e6 / mean(picoseconds_each)
}

/// For each block of `preset`, the whole percentage of a run that is its `part`, as a mean over the kernels.
fn percentages(preset: &str, part: fn(BlockTimes) -> u64) -> Vec<u64> {
    let summaries = summaries(&format!("pipeline={preset}"));
    let mut percentages = Vec::new();
    for block in 0..block_times(&summaries[0]).len() {
        let share = |summary: &Summary| part(block_times(summary)[block]) as f64 / summary.time.0 as f64;
        percentages.push((100.0 * mean(summaries.each_ref().map(share))).round() as u64);
    }
    percentages
}

#[test]
fn fetch_is_the_busiest_of_three_stages() {
    // At 31.45 MIPS an instruction retires every 31.8 ns. IF works on it for 5 + 4 + 6 + 10 = 25 ns, which is 79%.
    // ID takes 20, with 8 more for a branch and 4 for a jump. A good fifth are branches, which makes 22 ns, or 69%.
    // EX's share follows from the mix of classes and the misses, and is the calibration's figure.
    assert_eq!(percentages("3SP", |times| times.busy), [79, 69, 46]);
}

#[test]
fn decode_is_the_busiest_of_four_stages_and_blocks_fetch() {
    // At 32.25 MIPS an instruction retires every 31.0 ns. IF1 and IF2 work on it for 15 ns each, a little under 49%.
    // ID and EX do what they do in 3SP, in less time: 69% and 46% grow by 32.25 / 31.45.
    assert_eq!(percentages("4SP", |times| times.busy), [49, 49, 71, 47]);

    // Nothing blocks the last block. The other three are the calibration's figures.
    assert_eq!(percentages("4SP", |times| times.hazard + times.successor), [30, 30, 8, 0]);

    // IF1 takes an instruction or a ghost as soon as it is empty, until the last is admitted.
    assert_eq!(percentages("4SP", |times| times.idle)[0], 0);
}

#[test]
fn parallel_blocks_beat_every_linear_pipeline() {
    let throughputs = PRESETS.map(|preset| throughput(&format!("pipeline={preset}")));
    let [linear @ .., parallel] = throughputs;
    assert!(linear.iter().all(|&mips| mips < parallel));

    // The calibration's figures, which the table under "Depth" in `docs/studies.md` shows.
    let rounded = throughputs.map(|mips| format!("{mips:.2}"));
    assert_eq!(rounded, ["31.45", "32.25", "34.93", "33.63", "34.06", "32.83", "37.82"]);
}

#[test]
fn carry_select_lies_between_the_other_adders_and_is_best_with_eight_fields() {
    for preset in ["4SP", "6SP", "8SP", "4PF"] {
        let with = |adder: &str| throughput(&format!("pipeline={preset} adder={adder}"));
        let ripple_carry = with("RCA");
        let conditional_sum = with("CSA");
        let eight_fields = with("SEL8");

        for adder in ["SEL2", "SEL4", "SEL8", "SEL16"] {
            let carry_select = with(adder);
            assert!(ripple_carry < carry_select && carry_select < conditional_sum, "{preset}, {adder}");
            assert!(carry_select <= eight_fields, "{preset}, {adder}");
        }

        // Two fields ripple through up to 16 bits, and sixteen pass 15 multiplexers. The margin only rules out a tie.
        for adder in ["SEL2", "SEL16"] {
            assert!(eight_fields > 1.015 * with(adder), "{preset}, {adder}");
        }
    }
}

/// The mean of the longest run of ones in 32 random bits: the sum, over each length, of the chance of reaching it.
fn mean_chain_of_random_operands() -> f64 {
    let mut mean = 0.0;
    for length in 1..=32 {
        // The chance that the bits so far end in 0, 1, 2... ones, and have had no run of `length`.
        let mut ending_in = vec![0.0; length];
        ending_in[0] = 1.0;
        for _bit in 0..32 {
            // A zero ends any run, and a one makes it longer.
            let mut next = vec![ending_in.iter().sum::<f64>() / 2.0];
            next.extend(ending_in[..length - 1].iter().map(|chance| chance / 2.0));
            ending_in = next;
        }
        mean += 1.0 - ending_in.iter().sum::<f64>();
    }
    mean
}

fn mean_chain(summary: Summary) -> f64 {
    let bins = summary.figures.additions.unwrap().carry_chains;
    let bits: u64 = bins.iter().map(|bin| bin.value * bin.count).sum();
    let additions: u64 = bins.iter().map(|bin| bin.count).sum();
    bits as f64 / additions as f64
}

#[test]
fn real_carry_chains_are_over_twice_as_long_as_those_of_random_operands() {
    let random = mean_chain_of_random_operands();
    let real = summaries("").map(mean_chain);
    assert!(real.iter().all(|&mean| mean > 2.0 * random));

    // These belong to the kernels, whatever the delays. The plain model counts the same chains from their operands.
    assert_eq!(real.map(|mean| format!("{mean:.1}")), ["10.2", "9.8", "13.2"]);
    // `docs/studies.md` gives this as 4.4 bits.
    assert_eq!(format!("{random:.1}"), "4.4");
}

#[test]
fn a_quicker_handshake_favours_the_deeper_pipeline() {
    let with = |preset: &str, handshake: f64| throughput(&format!("pipeline={preset} handshake={handshake}"));

    // Where they cross is the calibration's: about 3 ns and about 7, by `docs/studies.md`.
    assert!(with("8SP", 0.0) > with("6SP", 0.0));
    assert!(with("8SP", 3.0) > with("6SP", 3.0));
    assert!(with("8SP", 3.5) < with("6SP", 3.5));

    assert!(with("6SP", 7.0) > with("4SP", 7.0));
    assert!(with("6SP", 8.0) < with("4SP", 8.0));
}
