//! Each lost cycle is charged to its true cause, instruction and culprit.

use pretty_assertions::assert_eq;
use tandem_shared::{Pc, Register};

use super::{EDU, MODELS, TEXTBOOK, WIN, run};
use crate::machines::tests::{assert_breakdown_adds_up, cycles_of};
use crate::{Blame, Cause, Loss};

/// The losses of `code` that have `cause`.
fn losses(code: &str, assignments: &str, cause: Cause) -> Vec<Loss> {
    let summary = run(code, assignments);
    assert_breakdown_adds_up(&summary);
    summary.profile.losses.into_iter().filter(|loss| loss.blame.cause == cause).collect()
}

/// The instruction at `pc` lost `time` waiting for that at `culprit`.
fn loss(pc: u32, cause: Cause, culprit: u32, register: Option<Register>, time: u64) -> [Loss; 1] {
    [Loss { blame: Blame { pc: Pc(pc), cause, culprit: Some(Pc(culprit)), register }, time }]
}

#[test]
fn the_four_cycles_beyond_n_are_the_first_fetch_and_the_last_three_stages() {
    for model in MODELS {
        let summary = run("nop | nop", model);
        let cycles = [Cause::Issue, Cause::Fetch, Cause::Drain].map(|cause| cycles_of(&summary, cause));
        assert_eq!(cycles, [3, 1, 3], "{model}");
    }
}

#[test]
fn the_reader_of_a_load_is_charged_whether_it_waits_in_id_or_in_ex() {
    for model in MODELS {
        let expected = loss(1, Cause::Raw, 0, Some(Register::Integer(1)), 1);
        assert_eq!(losses("ld r1,0(r2) | dadd r3,r1,r1 | nop", model, Cause::Raw), expected, "{model}");
    }
}

#[test]
fn waiting_for_a_load_that_missed_is_blamed_on_the_miss_but_for_the_usual_cycle() {
    for model in MODELS {
        // One miss of the instruction cache brings the whole program. One of the data cache takes 2 x (9 + 1).
        let caches = format!("{model} perfect-caches=no main-memory=9 icache-block-words=8");
        let code = "ld r1,0(r2) | dadd r3,r1,r1 | nop";
        let r1 = Some(Register::Integer(1));
        assert_eq!(losses(code, &caches, Cause::DcacheMiss), loss(1, Cause::DcacheMiss, 0, r1, 20 - 1), "{model}");
        assert_eq!(losses(code, &caches, Cause::Raw), loss(1, Cause::Raw, 0, r1, 1), "{model}");
    }
}

#[test]
fn a_wait_for_one_that_stands_behind_a_miss_is_blamed_on_the_load_that_missed() {
    for model in MODELS {
        let caches = format!("{model} perfect-caches=no main-memory=9 icache-block-words=8");
        let code = "ld r1,0(r2) | daddi r3,r0,1 | daddi r4,r0,1 | nop";
        assert_eq!(losses(code, &caches, Cause::DcacheMiss), loss(2, Cause::DcacheMiss, 0, None, 20 - 1), "{model}");
    }
}

#[test]
fn a_wait_behind_a_loser_of_mem_is_blamed_on_mem() {
    for model in MODELS {
        let code = "add.d f1,f0,f0 | nop | nop | nop | nop | nop";
        assert_eq!(losses(code, model, Cause::MemoryStage), loss(4, Cause::MemoryStage, 3, None, 1), "{model}");
    }
}

#[test]
fn a_second_division_is_blamed_on_the_busy_divider() {
    for model in MODELS {
        let code = "div.d f1,f0,f0 | div.d f2,f0,f0";
        assert_eq!(losses(code, model, Cause::BusyUnit), loss(1, Cause::BusyUnit, 0, None, 23), "{model}");
    }
}

#[test]
fn a_second_writer_is_blamed_on_waw_wherever_it_waits() {
    // It would have left ID in cycle 3, and does in 10. Under `winmips64` it is in EX from 4, and free to go in 9.
    for (model, time) in [(TEXTBOOK, 7), (EDU, 7), (WIN, 5)] {
        let expected = loss(1, Cause::Waw, 0, Some(Register::Float(1)), time);
        assert_eq!(losses("mul.d f1,f0,f0 | mov.d f1,f0", model, Cause::Waw), expected, "{model}");
    }
}

#[test]
fn overwriting_the_source_of_one_that_waits_is_blamed_on_war() {
    // The move is in ID from cycle 4, and leaves in 10.
    let code = "mul.d f1,f0,f0 | add.d f2,f1,f3 | mov.d f3,f0";
    assert_eq!(losses(code, WIN, Cause::War), loss(2, Cause::War, 1, Some(Register::Float(3)), 6));
}

#[test]
fn a_system_call_is_blamed_on_program_order() {
    // It is in ID from cycle 3 until the product's WB in 11.
    assert_eq!(losses("mul.d f1,f0,f0 | syscall 2", TEXTBOOK, Cause::Order), loss(1, Cause::Order, 0, None, 8));
}

#[test]
fn a_wasted_fetch_is_charged_to_its_branch_unless_that_was_predicted() {
    let code = "daddi r1,r0,9 | top: daddi r1,r1,-1 | bnez r1,top";
    for model in MODELS {
        let wasted = |time| [Loss { blame: Blame::new(Pc(2), Cause::Branch), time }];
        assert_eq!(losses(code, model, Cause::Branch), wasted(8), "{model}");
        // Only the first turn and the last are mispredicted.
        assert_eq!(losses(code, &format!("{model} branch-predictor=two-bit"), Cause::Branch), wasted(2), "{model}");
    }
}
