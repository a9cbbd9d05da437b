//! A program that is built to suffer from one cause has its lost cycles blamed on that cause.

use tandem_shared::Pc;

use super::run;
use crate::machines::tests::{assert_mostly_lost_to, cycles_of};
use crate::{Blame, Cause, Loss};

/// Enough copies of `body` to outweigh the start and the end of the run.
fn repeated(body: &str) -> String {
    body.repeat(40)
}

#[test]
fn a_chain_of_results_is_blamed_on_raw() {
    assert_mostly_lost_to(&run(&repeated("MULVV VR1 VR1 VR1\n"), ""), Cause::Raw);
}

#[test]
fn writing_one_register_again_and_again_is_blamed_on_waw() {
    assert_mostly_lost_to(&run(&repeated("MULVV VR1 VR2 VR2\n"), ""), Cause::Waw);
}

#[test]
fn writing_the_base_of_a_store_that_is_under_way_is_blamed_on_war() {
    let source = repeated("MULVV VR1 VR2 VR2\nSV VR3 SR0\nADD SR0 SR1 SR1\n");
    assert_mostly_lost_to(&run(&source, "warHazards=yes"), Cause::War);
}

#[test]
fn independent_instructions_for_one_unit_are_blamed_on_that_unit_and_not_on_the_full_queue() {
    // The destinations go round seven registers, so each is long since written when it is used again.
    let source: String = (0..42).map(|index| format!("MULVV VR{} VR0 VR0\n", 1 + index % 7)).collect();
    assert_mostly_lost_to(&run(&source, "computeQueueDepth=1"), Cause::BusyUnit);
}

const FOUR_LOADS: &str = "LV VR1 SR0\nLV VR2 SR0\nLV VR3 SR0\nLV VR4 SR0\nHALT";

#[test]
fn the_drain_is_only_the_last_instructions_own_time_and_each_before_it_is_named() {
    for model in ["decoupled", "published"] {
        // A load takes 74 cycles. The first is dispatched in cycle 3, and the halt is fetched in 5.
        let summary = run(FOUR_LOADS, &format!("model={model}"));
        let losses: Vec<_> =
            summary.profile.losses.iter().map(|it| (it.blame.cause, it.blame.culprit, it.time)).collect();
        let behind = |load, cycles| (Cause::BusyUnit, Some(Pc(load)), cycles);
        assert_eq!(losses, [behind(0, 74 - 2), behind(1, 74), behind(2, 74), (Cause::Drain, None, 74)]);
    }
}

#[test]
fn a_unit_that_is_busy_for_want_of_banks_is_blamed_on_them() {
    // With one bank, each request after a load's first takes 11 cycles in place of 1.
    let summary = run(FOUR_LOADS, "vdmNumBanks=1");
    assert_eq!(cycles_of(&summary, Cause::BankConflict), 4 * 63 * (11 - 1));
}

#[test]
fn the_unit_to_blame_is_the_one_that_the_head_of_the_queue_needs() {
    // The first addition has its unit free, but stands behind the second multiplication.
    let summary = run("MULVV VR1 VR0 VR0\nMULVV VR2 VR0 VR0\nADDVV VR3 VR0 VR0\nADDVV VR4 VR3 VR3", "");
    let busy: Vec<_> = summary.profile.losses.iter().filter(|loss| loss.blame.cause == Cause::BusyUnit).collect();
    // The first multiplication has its unit from cycle 3 for 12 + 15, and the last addition is in decode from 5.
    assert_eq!(
        busy,
        [&Loss { blame: Blame { culprit: Some(Pc(0)), ..Blame::new(Pc(3), Cause::BusyUnit) }, time: 3 + 27 - 5 }]
    );
}

#[test]
fn waiting_for_a_load_from_one_bank_is_blamed_on_the_bank_and_not_on_raw() {
    // The stride is 0.
    let source = repeated("LVWS VR1 SR0 SR0\nADDVV VR2 VR1 VR1\n");
    assert_mostly_lost_to(&run(&source, ""), Cause::BankConflict);
}

#[test]
fn a_long_last_instruction_is_blamed_on_the_drain() {
    assert_mostly_lost_to(&run("MULVS VR1 VR1 SR0", ""), Cause::Drain);
}
