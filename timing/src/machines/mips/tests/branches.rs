//! Branch prediction.

use pretty_assertions::assert_eq;

use super::run;
use crate::Cause;
use crate::machines::tests::cycles_of;

/// The inner branch is taken 3 times and then not, in each of 5 rounds. The outer one is taken 4 times and then not.
const NESTED_LOOPS: &str = "
           LI    R1, 5
    outer: LI    R2, 4
    inner: DSUBI R2, R2, 1
           BNEZ  R2, inner
           DSUBI R1, R1, 1
           BNEZ  R1, outer
           HLT";

/// With perfect caches, each wrong prediction wastes one fetch of one cycle.
fn mispredictions(assignments: &str) -> u64 {
    cycles_of(&run(NESTED_LOOPS, &format!("perfect-caches=yes {assignments}")), Cause::Branch)
}

#[test]
fn with_no_prediction_every_taken_branch_costs_a_fetch() {
    assert_eq!(mispredictions("branch-predictor=not-taken"), 5 * 3 + 4);
}

#[test]
fn predictors_miss_only_what_they_cannot_know() {
    // Each of the 2 branches has no entry at first. Then come the 5 exits of the inner loop, and 1 of the outer.
    assert_eq!(mispredictions("branch-predictor=backward-taken"), 2 + 5 + 1);
    // One exit takes a counter only from strongly to weakly taken, so the next round begins with a right guess.
    assert_eq!(mispredictions("branch-predictor=two-bit"), 2 + 5 + 1);
}

#[test]
fn two_branches_that_share_an_entry_evict_each_other() {
    // Each of the 5 inner loops begins with no entry, and has an exit. The outer branch never finds its entry, so it
    // is wrong the 4 times that it is taken.
    assert_eq!(mispredictions("branch-predictor=two-bit predictor-entries=1"), 5 + 5 + 4);
}

fn mispredicted(source: &str, assignments: &str) -> u64 {
    run(source, assignments).figures.branches.unwrap().mispredicted
}

#[test]
fn gshare_learns_a_branch_that_alternates_and_two_bit_never_does() {
    let source = |turns: u32| {
        format!("LI R9, {turns} \n top: ANDI R1, R9, 1 \n BEQZ R1, on \n NOP \n on: DSUBI R9, R9, 1 \n BNEZ R9, top")
    };
    let in_100_more_turns = |policy| mispredicted(&source(200), policy) - mispredicted(&source(100), policy);
    assert_eq!(in_100_more_turns("branch-predictor=gshare predictor-history=6"), 0);
    assert!(in_100_more_turns("branch-predictor=two-bit") >= 50);
}

#[test]
fn a_return_stack_predicts_as_many_nested_returns_as_it_has_entries() {
    // Two calls and two returns, none of which any buffer has.
    let source =
        "JAL outer \n HLT \n outer: DADD R30, R31, R0 \n JAL inner \n DADD R31, R30, R0 \n JR R31 \n inner: JR R31";
    assert_eq!([0, 1, 2].map(|entries| mispredicted(source, &format!("return-stack={entries}"))), [4, 3, 2]);
}
