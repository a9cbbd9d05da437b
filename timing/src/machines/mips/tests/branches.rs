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
