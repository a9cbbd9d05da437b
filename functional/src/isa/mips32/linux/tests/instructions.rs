//! What the processor does differently for a compiled program: delay slots, byte orders and protected pages.

use pretty_assertions::assert_eq;
use tandem_shared::{Block, Outcome};
use tandem_testing::elf::{CODE, Order, executable};

use super::{EXIT, run, run_in};
use crate::testing::says;
use crate::{Execution, Options, Sandbox};

/// `beql $0, $t0` to the second instruction after its slot.
const BEQL_OVER_ONE: &str = "0x50080002";

#[test]
fn the_instruction_after_a_branch_runs_whether_or_not_that_is_taken() {
    for (branch, skipped_one) in [("beq", 0), ("bne", 1)] {
        let ran = run(&format!("{branch} $0, $0, on|li $s0, 1|li $s1, 1|on: nop"));
        assert_eq!([ran.register("$s0"), ran.register("$s1")], [1, skipped_one], "{branch}");
    }
}

#[test]
fn a_branch_likely_annuls_its_slot_only_if_it_is_not_taken() {
    // Either way the run has `li`, the branch, one of the two after it, and the two that end it.
    for (t0, expected) in [(0, [1, 0]), (1, [0, 1])] {
        let ran = run(&format!("li $t0, {t0}|{BEQL_OVER_ONE}|li $s0, 1|li $s1, 1"));
        assert_eq!([ran.register("$s0"), ran.register("$s1")], expected);
        assert_eq!(ran.finished.end.instructions, 5);
    }
}

#[test]
fn a_call_returns_to_after_its_slot_and_a_jump_reads_its_register_before_the_slot() {
    let ran = run("jal f|move $s0, $ra|j end|nop|f: jr $ra|li $ra, 0|end: nop");
    assert_eq!(ran.register("$s0"), i64::from(CODE + 8));
}

#[test]
fn a_block_may_end_between_a_branch_and_its_slot() {
    // A turn has three instructions and a block 2^16, so three blocks end at each place in a turn.
    let file = executable(Order::Little, "again: addiu $s0, $s0, 1|j again|addiu $s1, $s1, 1", &[]);
    let mut execution = Execution::of_executable("a.out", file, &Options::default()).unwrap();
    for blocks in 1..=3 {
        assert!(execution.next_block(&mut Block::default()));
        let executed: i32 = blocks << 16;
        assert_eq!(execution.state().registers()[16..18], [(executed + 2) / 3, executed / 3]);
    }
}

#[test]
fn the_step_limit_counts_slots_and_system_calls() {
    let outcome = |steps| {
        let options = Options { max_steps: Some(steps), ..Options::default() };
        run_in(Order::Little, "j on|nop|nop|on:", &[], &options, Sandbox::default()).finished.end.outcome
    };
    assert_eq!([outcome(3), outcome(4)], [Outcome::StepLimit, Outcome::Halted]);
}

#[test]
fn the_byte_order_decides_which_end_of_a_value_comes_first() {
    let code = "lui $t0, 0x1001|lw $s0, ($t0)|lhu $s1, 2($t0)|lbu $s2, 1($t0)|ldc1 $f0, ($t0)|mfc1 $s3, $f0|\
                lwl $s4, 1($t0)|sb $0, 4($t0)|lw $s5, 4($t0)";
    for (order, expected) in [
        (Order::Little, [0x0403_0201, 0x0403, 2, 0x0403_0201, 0x0201_0000, 0x0807_0600]),
        (Order::Big, [0x0102_0304, 0x0304, 2, 0x0506_0708, 0x0203_0400, 0x0006_0708]),
    ] {
        let ran = run_in(order, code, &[1, 2, 3, 4, 5, 6, 7, 8], &Options::default(), Sandbox::default());
        assert_eq!(["$s0", "$s1", "$s2", "$s3", "$s4", "$s5"].map(|name| ran.register(name)), expected, "{order:?}");
    }
}

#[test]
fn the_thread_pointer_is_what_the_program_has_set() {
    const RDHWR_V1_29: &str = "0x7c03e83b";
    assert_eq!(run(&format!("li $a0, 77|li $v0, 4283|syscall|{RDHWR_V1_29}")).register("$v1"), 77);
}

#[test]
fn only_the_words_that_run_are_decoded_and_described() {
    let file = executable(Order::Little, &format!("j on|nop|0xffffffff|nop|on: {EXIT}"), &[]);
    let mut execution = Execution::of_executable("a.out", file, &Options::default()).unwrap();
    while execution.next_block(&mut Block::default()) {}

    let described: Vec<u32> = execution.header().program().instructions().map(|(pc, _)| pc.0).collect();
    assert_eq!(described, [0, 1, 4, 5]);
    assert_eq!(execution.finish().end.outcome, Outcome::Halted);
}

#[test]
fn a_fault_names_its_address_and_its_cause() {
    for (code, parts) in [
        ("nop|lw $t0, 8($0)", &["at 0x400004", "no memory at the address 0x8", "is a pointer null?"][..]),
        ("lui $t0, 0x1001|lw $t0, 2($t0)", &["0x10010002 is not a multiple of 4"]),
        ("lui $t0, 0x40|sw $0, ($t0)", &["would change the code"]),
        ("lui $t0, 0x40|sw $0, 256($t0)", &["0x400100 may only be read"]),
        ("lui $t0, 0x1001|jr $t0|nop", &["at 0x400004", "no code that is written at run time"]),
        ("jr $0|nop", &["the jump goes to 0x0", "pointer to a function"]),
        ("again: addiu $sp, $sp, -4096|j again|sw $0, ($sp)", &["at 0x400008", "the stack overflows"]),
        ("0xffffffff", &["0xffffffff is no instruction", "-march=mips32r2"]),
        ("j on|j on|on: nop", &["at 0x400000", "delay slot"]),
        // This is `teq $0, $0, 7`, which a compiler puts beside a division.
        ("0x000001f4", &["divides by 0"]),
    ] {
        says(run(code).fault(), parts);
    }
}

#[test]
fn running_past_the_end_of_the_code_is_a_fault() {
    let execution = Execution::of_executable("a.out", executable(Order::Big, "nop", &[]), &Options::default());
    says(crate::testing::fault(execution.unwrap().finish()), &["0x400004, where there is no instruction"]);
}
