//! A program that is built to suffer from one cause has its lost cycles blamed on that cause.

use super::run;
use crate::Cause;
use crate::machines::tests::assert_mostly_lost_to;

/// Enough copies of `body` to outweigh the start and the end of the run.
fn repeated(body: &str) -> String {
    format!("LI R8, 0x100\n{}", body.repeat(60))
}

#[test]
fn a_chain_of_results_is_blamed_on_raw() {
    assert_mostly_lost_to(&run(&repeated("MUL.D F1, F1, F1\n"), "perfect-caches=yes"), Cause::Raw);
}

#[test]
fn writing_one_register_again_and_again_is_blamed_on_waw() {
    assert_mostly_lost_to(&run(&repeated("MUL.D F1, F2, F2\n"), "perfect-caches=yes"), Cause::Waw);
}

#[test]
fn independent_divisions_are_blamed_on_the_unpipelined_divider() {
    let source = repeated("DIV.D F1, F0, F0\nDIV.D F2, F0, F0\n");
    assert_mostly_lost_to(&run(&source, "perfect-caches=yes"), Cause::BusyUnit);
}

#[test]
fn slow_hits_in_the_instruction_cache_are_blamed_on_fetch() {
    assert_mostly_lost_to(&run(&repeated("NOP\n"), "perfect-caches=yes i-cache=3"), Cause::Fetch);
}

#[test]
fn code_that_runs_only_once_is_blamed_on_the_instruction_cache() {
    assert_mostly_lost_to(&run(&repeated("NOP\n"), ""), Cause::IcacheMiss);
}

#[test]
fn the_fetches_that_jumps_waste_are_blamed_on_branches() {
    let jumps: String = (0..60).map(|label| format!("J L{label}\nNOP\nL{label}:\n")).collect();
    assert_mostly_lost_to(&run(&jumps, "perfect-caches=yes"), Cause::Branch);
}

#[test]
fn a_long_last_instruction_is_blamed_on_the_drain() {
    assert_mostly_lost_to(&run("DIV.D F1, F2, F3", "perfect-caches=yes"), Cause::Drain);
}

#[test]
fn waiting_for_a_load_that_missed_is_blamed_on_the_miss_and_not_on_raw() {
    let source = "
              LI    R2, 0x4000
        loop: LW    R1, 0(R2)       # a new block every time
              DADD  R3, R1, R1
              DSUBI R2, R2, 64
              ANDI  R4, R2, 0x3000
              BNEZ  R4, loop";
    assert_mostly_lost_to(&run(source, "main-memory=50"), Cause::DcacheMiss);
}
