//! A program that is built to suffer from one cause has its lost cycles blamed on that cause.

use super::run;
use crate::Cause;
use crate::machines::tests::assert_mostly_lost_to;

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
fn independent_instructions_for_one_unit_are_blamed_on_the_full_queue() {
    // The destinations go round seven registers, so each is long since written when it is used again.
    let source: String = (0..42).map(|index| format!("MULVV VR{} VR0 VR0\n", 1 + index % 7)).collect();
    assert_mostly_lost_to(&run(&source, "computeQueueDepth=1"), Cause::FullQueue);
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
