//! Where the cycles go.

use pretty_assertions::assert_eq;
use tandem_shared::{Pc, Register};

use super::{PERFECT, run};
use crate::Cause;
use crate::machines::tests::{assert_breakdown_adds_up, assert_mostly_lost_to, cycles_of};

#[test]
fn a_unit_that_is_held_by_a_waiting_instruction_is_charged_to_that_wait() {
    // The first addition waits in Read from cycle 4 through the division's Write in 54, and the second for its adder.
    let summary = run("DIV.D F1, F2, F3|ADD.D F4, F1, F1|ADD.D F5, F2, F3", &format!("{PERFECT} fp-adder-units=1"));
    let [raw] = summary.profile.losses_of(Pc(1)) else { panic!("{summary:?}") };
    assert_eq!((raw.blame.cause, raw.blame.culprit), (Cause::Raw, Some(Pc(0))));
    assert_eq!((raw.blame.register, raw.time), (Some(Register::Float(1)), 51));
    // Then it reads, executes for two cycles, and writes.
    assert_eq!(cycles_of(&summary, Cause::BusyUnit), 4);
}

#[test]
fn each_kind_of_wait_has_its_own_cause() {
    for (code, assignments, cause) in [
        ("DIV.D F1, F2, F3|DIV.D F4, F2, F3|".repeat(10), "perfect-caches=yes", Cause::BusyUnit),
        ("MUL.D F1, F2, F3|".repeat(20), "perfect-caches=yes", Cause::Waw),
        ("MUL.D F1, F1, F3|".repeat(20), "perfect-caches=yes", Cause::Raw),
        (
            "DIV.D F1, F2, F3|MUL.D F4, F1, F5|ADD.D F5, F2, F3|ADD.D F6, F2, F3".into(),
            "preset=textbook fp-divider-cycles=200",
            Cause::War,
        ),
        (
            "LW R1, 256(R0)|DADD R2, R1, R1|DADD R3, R2, R2|NOP".into(),
            "main-memory=50 i-cache=1,4 dcache-block-words=64",
            Cause::DcacheMiss,
        ),
        ("NOP|".repeat(20), "i-cache=1,1 main-memory=50", Cause::IcacheMiss),
    ] {
        assert_mostly_lost_to(&run(&code, assignments), cause);
    }
}

#[test]
fn a_branch_costs_its_read_and_a_taken_transfer_the_fetch_of_its_target() {
    for (transfer, unresolved, wrong_path) in [("BEQ R0, R0,", 1, 1), ("BNE R0, R0,", 1, 0), ("J", 0, 1)] {
        let summary = run(&format!("{transfer} on|NOP|on: HLT"), PERFECT);
        assert_eq!(cycles_of(&summary, Cause::UnresolvedBranch), unresolved, "{transfer}");
        assert_eq!(cycles_of(&summary, Cause::Branch), wrong_path, "{transfer}");
    }
}

#[test]
fn a_warm_up_leaves_out_the_cycles_before_the_next_instruction_can_issue() {
    // Each holds the one integer unit for four cycles. The fourth enters Issue in cycle 11, and the last writes in 25.
    let summary = run(&"NOP|".repeat(6), &format!("{PERFECT} warm-up=3"));
    assert_eq!((summary.instructions, summary.time.0), (3, 25 - 10));
    assert_breakdown_adds_up(&summary);
}

#[test]
fn after_the_last_issue_a_cycle_is_drain_only_if_nothing_waits() {
    // The multiplication writes in cycle 13, and the addition waits for that from 3, and then takes 4 more.
    let summary = run("MUL.D F1, F2, F3|ADD.D F4, F1, F1", "preset=textbook");
    assert_eq!((cycles_of(&summary, Cause::Raw), cycles_of(&summary, Cause::Drain)), (11, 4));
}
