//! Misses, and how they overlap.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::{WIDE, loads, rows};
use crate::Machine;
use crate::machines::tests::{replay, settings};

/// A miss of the data cache takes 2 x (49 + 1) cycles, and holds the bus for 2. One line holds all the code.
const SLOW: &str = "perfect-caches=no main-memory=49 dcache-sets=64 icache-block-words=32";
const MISS: u64 = 100;

/// The cycles from the first load's Exec to the last one's Memory.
fn time_of(code: &str, assignments: &str) -> u64 {
    let rows = rows(code, &format!("{WIDE} {SLOW} {assignments}"));
    rows.last().unwrap().memory.unwrap() - rows[0].exec.unwrap()
}

#[test]
fn overlapping_misses_cost_less_than_their_sum() {
    assert_eq!(time_of(&loads(1), ""), MISS);
    assert_eq!(time_of(&loads(8), "miss-buffers=1"), 8 * MISS);
    // Each waits only for the bus; or with four buffers, they go in two rounds.
    assert_eq!(time_of(&loads(8), "miss-buffers=8"), MISS + 7 * 2);
    assert_eq!(time_of(&loads(8), "miss-buffers=4"), 2 * MISS + 3 * 2);
}

#[test]
fn misses_that_depend_on_each_other_cost_their_sum() {
    // Between them are the first's Write and the second's Exec.
    assert_eq!(time_of("LW R1, 256(R0)|LW R2, 512(R1)", ""), 2 * MISS + 2);
}

#[test]
fn a_load_from_a_block_on_its_way_counts_as_a_hit_and_waits_for_it() {
    assert_eq!(time_of("LW R1, 256(R0)|LW R2, 260(R0)", "miss-buffers=1"), MISS);
}

#[test]
fn other_work_goes_on_during_a_miss() {
    let rows = rows("LW R1, 256(R0)|LI R2, 1", &format!("{WIDE} {SLOW}"));
    assert_eq!(rows[1].write, rows[1].issue.map(|issue| issue + 2));
}

#[test]
fn a_miss_in_the_instruction_cache_delays_issue_by_its_whole_time() {
    let issues: Vec<_> =
        rows(&"NOP|".repeat(5), "perfect-caches=no main-memory=49").iter().map(|row| row.issue.unwrap()).collect();
    assert_eq!(issues, [1 + MISS, 2 + MISS, 3 + MISS, 4 + MISS, 5 + 2 * MISS]);
}

#[test]
fn the_data_cache_and_the_predictor_count_as_on_mips() {
    let trace = Trace::testcase("quicksort");
    let figures = |machine| replay(&trace, &settings(machine, "perfect-caches=no branch-predictor=gshare")).figures;
    let (ours, theirs) = (figures(Machine::Tomasulo), figures(Machine::Mips));
    assert_eq!(ours.caches.unwrap().dcache, theirs.caches.unwrap().dcache);
    assert_eq!(ours.branches, theirs.branches);
}

#[test]
fn a_miss_in_the_instruction_cache_does_not_wait_for_an_older_load_that_has_no_address_yet() {
    // A miss takes 2 x (2 + 1) cycles, and the fifth instruction is in the second block.
    let rows = rows("LI R2, 1|DDIV R1, R0, R2|LW R3, 256(R1)|NOP|NOP", "perfect-caches=no");
    assert_eq!(rows[4].issue, Some(5 + 2 * 6));
}
