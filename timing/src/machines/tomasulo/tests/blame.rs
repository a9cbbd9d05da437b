//! Where the cycles go.

use pretty_assertions::assert_eq;
use tandem_shared::{Pc, Register};

use super::{WIDE, loads, run};
use crate::machines::tests::{assert_breakdown_adds_up, cycles_of};
use crate::{Cause, Summary};

/// The cause of most cycles, apart from the useful ones.
fn main_cause(summary: &Summary) -> Cause {
    assert_breakdown_adds_up(summary);
    let lost = summary.breakdown().into_iter().filter(|&(cause, _)| cause != Cause::Issue);
    lost.max_by_key(|&(_, cycles)| cycles).unwrap().0
}

#[test]
fn each_kind_of_wait_has_its_own_cause_with_a_reorder_buffer_and_without() {
    let chase: String = (0..20).map(|load| format!("LW R1, {}(R1)|DADD R1, R1, R1|", 256 + 64 * load)).collect();
    let slow = "perfect-caches=no main-memory=50 memory-interleave=64 icache-block-words=64";
    for (code, assignments, cause) in [
        ("MUL.D F1, F1, F2|".repeat(30), "", Cause::Raw),
        ("DIV.D F1, F2, F3|".repeat(30), "", Cause::BusyUnit),
        ("MUL.D F1, F2, F3|".repeat(30), "", Cause::FullStations),
        (chase, slow, Cause::DcacheMiss),
        ("NOP|".repeat(30), "perfect-caches=no", Cause::IcacheMiss),
        ("LI R1, 30|top: DSUBI R1, R1, 1|BNEZ R1, top".into(), "branch-predictor=not-taken", Cause::Branch),
    ] {
        for buffer in [0, 16] {
            assert_eq!(main_cause(&run(&code, &format!("{assignments} reorder-buffer={buffer}"))), cause, "{buffer}");
        }
    }
}

#[test]
fn stations_are_not_blamed_where_an_instruction_could_not_have_begun_in_one() {
    for code in ["MUL.D F1, F1, F2|", "DIV.D F1, F2, F3|"] {
        let with = |stations| run(&code.repeat(30), &format!("fp-multiplier-stations={stations}"));
        // With one station, each is issued in the cycle after the last has written, where it could have begun.
        assert!(cycles_of(&with(1), Cause::FullStations) <= 2 * 30, "{code}");
        assert_eq!(cycles_of(&with(2), Cause::FullStations), 0, "{code}");
    }
}

#[test]
fn a_small_buffer_and_a_lack_of_speculation_are_causes_too() {
    assert_eq!(main_cause(&run(&loads(30), &format!("{WIDE} reorder-buffer=1"))), Cause::FullReorderBuffer);
    let rounds = "LI R1, 30|top: DMUL R2, R1, R1|BEQZ R2, top|DSUBI R1, R1, 1|LI R3, 1|LI R4, 1|BNEZ R1, top";
    assert!(cycles_of(&run(rounds, ""), Cause::UnresolvedBranch) > 30);
    assert_eq!(cycles_of(&run(rounds, WIDE), Cause::UnresolvedBranch), 0);
}

#[test]
fn a_late_commit_is_charged_to_its_waits_as_far_as_they_go_and_the_rest_to_execution() {
    // The addition commits in cycle 5, and the division, which waited in cycles 3 and 4, in 46.
    let summary = run("ADD.D F1, F2, F3|DIV.D F4, F1, F1", "reorder-buffer=4");
    let [raw, execution] = summary.profile.losses_of(Pc(1)) else { panic!("{summary:?}") };
    assert_eq!((raw.blame.cause, raw.blame.culprit), (Cause::Raw, Some(Pc(0))));
    assert_eq!((raw.blame.register, raw.time), (Some(Register::Float(1)), 2));
    assert_eq!((execution.blame.cause, execution.time), (Cause::Execution, 40 - 2));
}

#[test]
fn a_cycle_that_several_commit_in_is_useful_once_and_is_the_oldests() {
    let summary = run(&"NOP|".repeat(6), &format!("{WIDE} commit-width=4"));
    assert_eq!(summary.profile.useful_cycles(), [1, 0, 0, 0, 1, 0]);
    assert_eq!(cycles_of(&summary, Cause::Issue), 2);
}

#[test]
fn a_warm_up_ends_with_the_useful_cycle_of_its_last_instruction() {
    // The third issues in cycle 3 and commits in 5, and the last executes in 7 and commits in 8.
    for (buffer, cycles) in [(0, 7 - 3), (8, 8 - 5)] {
        let summary = run(&"NOP|".repeat(6), &format!("warm-up=3 reorder-buffer={buffer}"));
        assert_eq!((summary.instructions, summary.time.0), (3, cycles));
        assert_eq!(summary.figures.caches.unwrap().icache.requests, 3);
    }
}

#[test]
fn a_miss_that_a_branch_waits_for_is_the_root_of_all_that_waits_for_the_branch() {
    let slow = "perfect-caches=no main-memory=99 memory-interleave=64 icache-block-words=64";
    for (branch, more) in [("BNEZ", ""), ("BEQZ", "branch-predictor=not-taken"), ("BNEZ", "reorder-buffer=16")] {
        let code = format!("LW R1, 256(R0)|{branch} R1, on|on: {}", "LI R2, 1|".repeat(4));
        // The miss takes 100 cycles, in a few of which something issues.
        let cycles = cycles_of(&run(&code, &format!("{slow} {more}")), Cause::DcacheMiss);
        assert!((95..=100).contains(&cycles), "{branch} {more}: {cycles}");
    }
}
