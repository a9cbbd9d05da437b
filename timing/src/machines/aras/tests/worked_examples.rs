//! Short programs, timed by hand. The default delays, in nanoseconds:
//!
//! | handshake | pc | itag | idata | dec1, dec2 | read, write | logic, resolve | add, target | mem | main memory |
//! |---|---|---|---|---|---|---|---|---|---|
//! | 5 | 4 | 6 | 10 | 6 | 3 | 4 | 2 + 5 x 0.4 = 4 | 16 | 80 |
//!
//! So in the default pipeline, 4SP, an instruction that never waits takes:
//!
//! - 5 + 4 + 6 = 15 in IF1, and 5 + 10 = 15 in IF2;
//! - 5 + 6 + 6 = 17 in ID to be decoded, which is all that a halt needs, and 3 more to read;
//! - 5 + 4 + 3 = 12 in EX for an addition, and 16 more for a load.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::block_times::{BlockTimes, block_times};
use crate::machines::tests::recorder::{WHOLE_RUN, record};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Summary};

/// A nanosecond, in the machine's picoseconds.
const NS: u64 = 1000;

/// Positions of blocks in 4SP.
const IF1: usize = 0;
const ID: usize = 2;

const LOAD_AND_USE: &str = "LW R1, 256(R0)\nDADD R2, R1, R1\nHLT";

/// Runs `source` with caches that always hit.
fn run(source: &str, assignments: &str) -> Summary {
    replay(&Trace::of(source), &settings(Machine::Aras, &format!("perfect-caches=yes {assignments}")))
}

#[test]
fn an_instruction_enters_a_block_as_the_one_before_leaves_it() {
    // The addition enters ID at 30 and EX at 50, and retires at 62. The halt is fetched by 45, and enters ID at 50.
    assert_eq!(run("DADDI R1, R0, 1\nHLT", "").time.0, (50 + 17) * NS);
}

#[test]
fn a_consumer_waits_in_decode_until_the_load_has_written() {
    let summary = run(LOAD_AND_USE, "");

    // The load is in EX from 50 to 78. The addition is decoded by 50 + 17 = 67, and waits to read from 78 to 81.
    // It retires at 93, while the halt is in ID from 81.
    assert_eq!(summary.time.0, (81 + 17) * NS);

    // ID is empty until the load comes at 30, and then works on the three in turn.
    let decode =
        BlockTimes { idle: 30 * NS, busy: (20 + 20 + 17) * NS, wasted: 0, hazard: (78 - 67) * NS, successor: 0 };
    assert_eq!(block_times(&summary)[ID], decode);
}

#[test]
fn with_no_handshake_only_the_micro_operations_take_time() {
    // The load takes 10 + 10 + 15 + 23 = 58. The addition then reads for 3, and only then is the halt decoded.
    assert_eq!(run(LOAD_AND_USE, "handshake=0").time.0, (58 + 3 + 12) * NS);
}

#[test]
fn a_deeper_pipeline_adds_its_handshakes_to_the_wait_for_a_load() {
    // The load's micro-operations take 58, and each block adds a handshake. The addition then reads for 3, and adds
    // and writes for 4 + 3, in one more block of 6SP and in two of 8SP. The halt is decoded while it waits.
    assert_eq!(run(LOAD_AND_USE, "pipeline=6SP").time.0, (58 + 6 * 5 + 3 + 5 + 7) * NS);
    assert_eq!(run(LOAD_AND_USE, "pipeline=8SP").time.0, (58 + 8 * 5 + 3 + 2 * 5 + 7) * NS);
}

#[test]
fn under_a_clock_every_block_takes_as_long_as_the_slowest() {
    // The latch takes 3, and no block is slower than EX with a load.
    let period = 3 + (4 + 16 + 3);
    // The load takes 4 periods. Only then can the addition start in ID, and it takes 2 more, with the halt behind it.
    assert_eq!(run(LOAD_AND_USE, "clocked=yes").time.0, (4 + 2) * period * NS);
}

#[test]
fn a_taken_branch_wastes_what_is_fetched_until_it_resolves() {
    let summary = run("BEQ R0, R0, end\nDADDI R1, R0, 1\nend: HLT", "");

    // The branch enters ID at 30, and takes 20 + 4 + 4 with its target and its decision. The halt is fetched from 58.
    assert_eq!(summary.time.0, (58 + 15 + 15 + 17) * NS);

    // IF1 works on the branch until 15, and on two ghosts until 45. The second cannot leave, since the first is
    // still in IF2. Then it works on the halt from 58 to 73, and is empty until the end at 105.
    let fetch = BlockTimes {
        idle: (105 - 73) * NS,
        busy: 2 * 15 * NS,
        wasted: 2 * 15 * NS,
        hazard: 0,
        successor: (58 - 45) * NS,
    };
    assert_eq!(block_times(&summary)[IF1], fetch);
}

#[test]
fn later_instructions_overtake_a_load_that_misses() {
    let trace = Trace::of("LW R1, 256(R0)\nDADDI R2, R0, 1\nHLT");
    let recording = record(&trace, &settings(Machine::Aras, "pipeline=4PF"), WHOLE_RUN);

    // One miss in the instruction cache brings all three, and they then pass through ID in turn.
    let fetch = 5 + 4 + (80 + 6) + 10;
    let decode = 5 + 6 + 6;
    let read = 5 + 3;
    // The load misses in EXm, while the addition goes through EXa.
    let load = fetch + decode + read + (5 + 4 + (80 + 16) + 3);
    let addition = fetch + 2 * decode + read + (5 + 4 + 3);
    let halt = fetch + 3 * decode;

    let retirements: Vec<u64> = recording.journeys.iter().map(|journey| journey.life.end.0).collect();
    assert_eq!(retirements, [load * NS, addition * NS, halt * NS]);
    assert_eq!(recording.summary.time.0, load * NS);
}

#[test]
fn the_slowest_block_bounds_the_throughput() {
    let time = |nops: usize| run(&"NOP\n".repeat(nops), "").time.0;
    // ID: the handshake, two halves of decoding and a read.
    assert_eq!(time(101) - time(100), (5 + 6 + 6 + 3) * NS);
}
