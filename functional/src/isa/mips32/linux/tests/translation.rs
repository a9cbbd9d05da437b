//! Translated code does just what the interpreter does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::{Block, State};
use tandem_testing::elf::{DATA, Order, executable};
use tandem_testing::random::{linux_program, seeded};

use super::EXIT;
use crate::isa::mips32::linux::translation::{EXECUTED, HOT};
use crate::{Execution, Options};

/// Enough for code to become hot, and then to run as long again.
const ROUNDS: u32 = 3 * HOT as u32;

/// All that a run shows.
#[derive(Debug, PartialEq)]
struct Seen {
    blocks: Vec<Block>,
    state: State,
    ending: String,
}

fn run(file: &[u8], options: &Options, is_traced: bool) -> Seen {
    let mut execution = Execution::of_executable("a.out", file.to_vec(), options).unwrap().with_history();
    let (mut blocks, mut block) = (Vec::new(), Block::default());
    while is_traced && execution.next_block(&mut block) {
        blocks.push(block.clone());
    }
    let finished = execution.finish();
    let calls = finished.history.map(|history| history.backtrace);
    Seen { blocks, ending: format!("{:?} {:?} {calls:?}", finished.end, finished.error), state: finished.state }
}

#[track_caller]
fn assert_equals_interpreter(order: Order, code: &str, max_steps: u64) {
    let file = executable(order, code, &(1..=255).collect::<Vec<u8>>());
    for (lean, is_traced) in [(false, true), (true, true), (true, false)] {
        let options = Options { lean, max_steps: Some(max_steps), ..Options::default() };
        let interpreted = run(&file, &Options { only_interprets: true, ..options.clone() }, is_traced);
        assert!(run(&file, &options, is_traced) == interpreted, "{code}\n{}", interpreted.ending);
    }
}

/// `D`, `A` and `B` stand for registers, `N` for a constant, `H` for a shift, and `O` for a multiple of 4.
const PLAIN: &str = "addu D, A, B;subu D, A, B;slt D, A, B;sltu D, A, B;and D, A, B;or D, A, B;xor D, A, B;nor D, A, B;\
    addiu D, A, N;slti D, A, N;sltiu D, A, N;andi D, A, O;ori D, A, O;xori D, A, O;lui D, O;sll D, A, H;srl D, A, H;\
    sra D, A, H;sllv D, A, B;srlv D, A, B;srav D, A, B;clz D, A;clo D, A;movz D, A, B;movn D, A, B;mul D, A, B;mult A, B;\
    multu A, B;madd A, B;maddu A, B;msub A, B;msubu A, B;div A, B;divu A, B;mfhi D;mflo D;mthi A;mtlo A;nop;\
    lb D, H($s0);lbu D, H($s0);lh D, O($s1);lhu D, O($s0);lw D, O($s0);lwl D, H($s0);lwr D, H($s0);sb A, H($s0);\
    sh A, O($s1);sw A, O($s0);swl A, H($s0);swr A, H($s0);mtc1 A, $f2;mtc1 A, $f3;mfc1 D, $f2;mfc1 D, $f5;\
    mov.s $f5, $f2;mov.d $f2, $f4;lwc1 $f4, O($s0);swc1 $f3, O($s0);ldc1 $f4, 8($s0);sdc1 $f2, 16($s0)";
/// `L` stands for a later label, and `P` for a plain instruction.
const TRANSFERS: &str = "beq A, B, L|P;bne A, B, L|P;blez A, L|P;bgtz A, L|P;bltz A, L|P;bgez A, L|P;j L|P;jal leaf|P;\
    bgezal $0, leaf|P;bgezal A, leaf|P;jalr $s2|P;la $s3, L|jr $s3|P";

/// The instructions of release 2 that the assembler lacks: `ext`, `ins`, `rotr`, `rotrv`, `wsbh`, `seb`,
/// `seh`, `rdhwr`, `mfhc1` and `mthc1`.
fn release_2() -> impl Strategy<Value = String> {
    (0..10_usize, [8..12_u32, 8..12, 8..12], 0..16_u32, 0..16_u32).prop_map(|(which, [rs, rt, rd], low, width)| {
        let word = [
            0x7c00_0000 | rs << 21 | width << 11 | low << 6,
            0x7c00_0004 | rs << 21 | (low + width) << 11 | low << 6,
            0x0020_0002 | rd << 11 | (low + width) << 6,
            0x0000_0046 | rs << 21 | rd << 11,
            0x7c00_00a0 | rd << 11,
            0x7c00_0420 | rd << 11,
            0x7c00_0620 | rd << 11,
            0x7c00_e83b,
            0x4460_2000,
            0x44e0_1000,
        ][which];
        format!("{:#010x}", word | rt << 16)
    })
}

fn filled(templates: &'static str) -> impl Strategy<Value = String> {
    let register = || select(vec!["$0", "$t0", "$t1", "$t2", "$t3", "$t0", "$t1", "$t2", "$t3", "$s7"]);
    let choices = (register(), register(), register(), any::<i16>(), 0..32_u32, 0..64_u32);
    (select(templates.split(';').collect::<Vec<_>>()), choices).prop_map(|(template, (d, a, b, n, h, o))| {
        let registers = template.replace('D', &d.replace("$s7", "$t0")).replace('A', a).replace('B', b);
        registers.replace('N', &n.to_string()).replace('H', &h.to_string()).replace('O', &(4 * o).to_string())
    })
}

/// A loop whose registers get new values in each round.
fn hot_loop() -> impl Strategy<Value = String> {
    let plain = || prop_oneof![6 => filled(PLAIN), 1 => release_2()];
    let transfer = (filled(TRANSFERS), plain()).prop_map(|(transfer, slot)| transfer.replace('P', &slot));
    vec((prop_oneof![4 => plain(), 1 => transfer], 1..4_usize), 1..40).prop_map(|lines| {
        let line = |(index, (line, skip)): (usize, &(String, usize))| {
            format!("at{index}: nop|{}|", line.replace('L', &format!("at{}", lines.len().min(index + skip))))
        };
        let body: String = lines.iter().enumerate().map(line).collect();
        format!(
            "li $s7, {ROUNDS}|li $s0, {DATA}|addiu $s1, $s0, 2|la $s2, leaf|li $s4, 0x9e3779b9|li $a0, 77|li $v0, 4283|syscall|\
             top: mul $s5, $s7, $s4|xor $t0, $t0, $s5|srav $t1, $s5, $s7|addu $t2, $t2, $t0|{body}\
             at{}: addiu $s7, $s7, -1|bnez $s7, top|nop|{EXIT}|leaf: jr $ra|addiu $t3, $t3, 1",
            lines.len()
        )
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_hot_loop_has_the_interpreters_trace_and_state_wherever_it_is_stopped(
        code in hot_loop(),
        order in select(Order::ALL.to_vec()),
        max_steps in 2000..20_000_u64,
    ) {
        assert_equals_interpreter(order, &code, max_steps);
    }

    #[test]
    fn so_has_one_with_floating_point_and_system_calls(code in linux_program(), order in select(Order::ALL.to_vec())) {
        // Two more digits make its count of rounds 150 or more.
        prop_assert!(code.contains("li $s7, "));
        assert_equals_interpreter(order, &code.replacen("li $s7, ", "li $s7, 15", 1), 100_000);
    }
}

#[test]
fn a_loop_is_translated_once_it_is_hot_unless_that_is_turned_off() {
    let code = format!("li $s7, 1000|top: addiu $s7, $s7, -1|bnez $s7, top|nop|{EXIT}");
    let file = executable(Order::Little, &code, &[]);
    run(&file, &Options { only_interprets: true, ..Options::default() }, true);
    assert_eq!(EXECUTED.get(), 0);

    run(&file, &Options::default(), true);
    // The first round is not reached by a branch, and the next so many make the loop hot.
    let rounds = 1000 - u64::from(HOT) - 1;
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert_eq!(EXECUTED.get(), 3 * rounds);
    }
}

#[test]
fn a_loop_that_is_too_long_to_translate_is_partly_interpreted() {
    const STEPS: u64 = 4000;
    let step = |n: u64| format!("lw $t2, ($t0)|addiu $t2, $t2, 1|b after{n}|sw $t2, ($t0)|after{n}:");
    let body = (0..STEPS).map(step).collect::<Vec<_>>().join("|");
    let code = format!("li $t0, {DATA}|li $s7, {ROUNDS}|top: {body} addiu $s7, $s7, -1|bnez $s7, top|nop|{EXIT}");
    assert_equals_interpreter(Order::Little, &code, u64::MAX);

    EXECUTED.set(0);
    run(&executable(Order::Little, &code, &[]), &Options::default(), true);
    let while_hot = 4 * STEPS * u64::from(ROUNDS - u32::from(HOT));
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
        assert!((1..while_hot / 2).contains(&EXECUTED.get()), "{}", EXECUTED.get());
    }
}

#[test]
fn a_fault_in_hot_code_is_the_interpreters_in_a_delay_slot_too() {
    // `$t0` and `$t1` get their second values after many rounds.
    for (usual, last, instruction) in [
        (DATA, 0, "lw $t2, ($t0)"),
        (DATA, DATA + 2, "lw $t2, ($t0)"),
        (DATA, DATA + 1, "sh $t2, ($t0)"),
        (DATA, 0x40_0000, "sb $t2, ($t0)"),
        (DATA, u32::MAX, "swl $t2, ($t0)"),
        (DATA, DATA + 0x1000, "sw $s7, ($t0)"),
        (1, 0x7fff_ffff, "add $t2, $t0, $t0"),
        (1, 0x7fff_ffff, "addi $t2, $t0, 1"),
        (1, 0x8000_0000, "sub $t2, $0, $t0"),
        (1, 0, "teq $t0, $0"),
        (1, 0, "div $t1, $t0"),
        (1, u32::MAX, "div $t1, $t0"),
    ] {
        for shape in ["X|nop", "beq $0, $0, on|X", "bne $0, $0, on|X", "jal leaf|X", "jalr $s2|X"] {
            let code = format!(
                "li $s7, {ROUNDS}|la $s2, leaf|li $t0, {usual}|li $s1, {last}|li $t1, 0x80000000|\
                 top: addiu $s7, $s7, -1|movz $t0, $s1, $s7|{}|nop|on: bnez $s7, top|nop|{EXIT}|leaf: jr $ra|nop",
                shape.replace('X', instruction)
            );
            assert_equals_interpreter(Order::Little, &code, 100_000);
        }
    }
}

#[test]
fn so_is_a_hot_jump_that_goes_between_instructions_or_out_of_the_code() {
    for distance in [1_u32, 2, 4000, 0x4000_0000, 0xffc0_0000] {
        let code = format!(
            "li $s7, {ROUNDS}|la $t0, on|li $s1, {distance}|addu $s1, $s1, $t0|\
             top: addiu $s7, $s7, -1|movz $t0, $s1, $s7|jr $t0|nop|on: j top|nop"
        );
        assert_equals_interpreter(Order::Big, &code, 100_000);
    }
}
