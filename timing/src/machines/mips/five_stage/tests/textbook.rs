//! Hennessy and Patterson's examples, worked out from the rules.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::{TEXTBOOK, latency, rows, stalls, without_forwarding};
use crate::Machine;
use crate::machines::tests::{replay, settings};

#[test]
fn forwarding_takes_away_both_stalls_of_a_sum_and_its_readers() {
    let code = "dadd r1,r2,r3 | dsub r4,r1,r5 | and r6,r1,r7 | or r8,r1,r9 | xor r10,r1,r11";
    assert_eq!(stalls(code, TEXTBOOK), 0);
    // The subtraction reads the register file in the cycle that writes it.
    assert_eq!(stalls(code, &without_forwarding(TEXTBOOK)), 2);
}

#[test]
fn a_load_stalls_the_next_instruction_once_unless_that_only_stores_its_value() {
    assert_eq!(stalls("ld r1,0(r2) | dsub r4,r1,r5 | and r6,r1,r7 | or r8,r1,r9", TEXTBOOK), 1);
    assert_eq!(stalls("dadd r1,r2,r3 | ld r4,0(r1) | sd r4,16(r1)", TEXTBOOK), 0);
}

#[test]
fn scheduling_the_loads_of_two_sums_first_saves_two_stalls() {
    let as_written = "ld r1,0(r0) | ld r2,8(r0) | dadd r3,r1,r2 | sd r3,24(r0) | ld r4,16(r0) | dadd r5,r1,r4";
    let scheduled = "ld r1,0(r0) | ld r2,8(r0) | ld r4,16(r0) | dadd r3,r1,r2 | sd r3,24(r0) | dadd r5,r1,r4";
    assert_eq!(stalls(as_written, TEXTBOOK), 2);
    assert_eq!(stalls(scheduled, TEXTBOOK), 0);
}

#[test]
fn a_branch_loses_a_cycle_if_taken_one_after_a_sum_and_two_after_a_load() {
    assert_eq!(stalls("bnez r1,on | nop | on: nop", TEXTBOOK), 0);
    assert_eq!(stalls("beqz r1,on | nop | on: nop", TEXTBOOK), 1);
    assert_eq!(stalls("dadd r1,r2,r3 | bnez r1,on | on: nop", TEXTBOOK), 1);
    assert_eq!(stalls("ld r1,0(r2) | bnez r1,on | on: nop", TEXTBOOK), 2);
}

#[test]
fn the_latency_of_each_unit_is_one_less_than_its_stages_and_that_of_a_load_is_one() {
    assert_eq!(latency("dadd r1,r2,r3", "dadd r4,r1,r1", TEXTBOOK), 0);
    assert_eq!(latency("l.d f1,0(r2)", "add.d f4,f1,f1", TEXTBOOK), 1);
    assert_eq!(latency("add.d f1,f2,f3", "add.d f4,f1,f1", TEXTBOOK), 3);
    assert_eq!(latency("mul.d f1,f2,f3", "add.d f4,f1,f1", TEXTBOOK), 6);
    assert_eq!(latency("div.d f1,f2,f3", "add.d f4,f1,f1", TEXTBOOK), 23);
}

#[test]
fn independent_operations_finish_out_of_order() {
    let rows = rows("mul.d f1,f0,f0 | add.d f2,f0,f0 | l.d f3,0(r1) | s.d f4,0(r1)", TEXTBOOK);
    let write_backs: Vec<u64> = rows.iter().map(|row| row.write_back).collect();
    assert_eq!(write_backs[..4], [11, 9, 7, 8]);
}

#[test]
fn a_chain_of_a_load_a_product_a_sum_and_a_store_reaches_mem_in_cycles_4_12_16_and_17() {
    let rows = rows("l.d f4,0(r2) | mul.d f0,f4,f6 | add.d f2,f0,f8 | s.d f2,0(r2)", TEXTBOOK);
    let accesses: Vec<u64> = rows.iter().map(|row| row.memory).collect();
    assert_eq!(accesses[..4], [4, 12, 16, 17]);
    // The store has left ID long before its value exists.
    assert_eq!(rows[3].decode, 12);
}

#[test]
fn register_0_causes_no_hazard_but_hi_lo_and_the_compare_flags_do() {
    let slow = without_forwarding(TEXTBOOK);
    assert_eq!(latency("daddi r0,r0,1", "dadd r1,r0,r0", &slow), 0);
    assert_eq!(latency("mult r1,r2", "mflo r3", TEXTBOOK), 6);
    assert_eq!(latency("c.lt.d 0,f1,f2", "bc1t 0,on | on: nop", TEXTBOOK), 1);
    assert_eq!(latency("c.lt.d 1,f1,f2", "bc1t 0,on | on: nop", TEXTBOOK), 0);
}

#[test]
fn a_program_of_the_course_loses_the_stalls_that_the_courses_pipeline_adds() {
    for (source, stalls) in [
        ("LW R1, 256(R0)\nSW R1, 260(R0)\nHLT", 0),
        ("L.D F1, 256(R0)\nS.D F1, 264(R0)\nHLT", 0),
        ("LW R1, 256(R0)\nLI R1, 0\nHLT", 0),
        ("LW R1, 256(R0)\nDADD R2, R1, R1\nHLT", 1),
    ] {
        let summary = replay(&Trace::of(source), &settings(Machine::Mips, TEXTBOOK));
        assert_eq!(summary.time.0, 3 + 4 + stalls, "{source}");
    }
}
