//! Random MIPS32 programs, for MARS and for Linux. Every one ends, and none faults unless its ending does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::elf::DATA;

/// The instructions to draw from, with `|` between lines. `D`, `A` and `B` stand for registers, `F` and `G` for even
/// floating-point ones, `N` for an offset and `L` for a later label. Each transfer has an instruction for its delay slot.
const TEMPLATES: &[&str] = &[
    "lw $tD, N($s0)",
    "lb $tD, N($s0)",
    "lwl $tD, N($s1)",
    "sw $tA, N($s0)",
    "sh $tA, N($s0)",
    "sb $tA, N($s1)",
    "swr $tA, N($s1)",
    "ldc1 $fF, N($s0)",
    "sdc1 $fF, N($s0)",
    "addiu $tD, $tA, N",
    "subu $tD, $tA, $s7",
    "movz $tD, $tA, $tB",
    "mult $tA, $tB|mflo $tD",
    "mtc1 $tA, $fF|cvt.d.w $fG, $fF",
    "add.d $fF, $fF, $fG",
    "add.s $fF, $fF, $fG",
    "c.lt.d $fF, $fG|bc1t L|nop",
    "beq $tA, $tB, L|addiu $tD, $tD, 1",
    "jal outer|addiu $tD, $tD, 3",
];

/// Printing a number, and reading a line into memory.
const SERVICES: &[&str] = &["move $a0, $tA|li $v0, 1|syscall", "addiu $a0, $s0, N|li $a1, 6|li $v0, 8|syscall"];
/// Writing memory, and reading into it.
const SYSTEM_CALLS: &[&str] = &[
    "li $a0, 1|addiu $a1, $s0, N|li $a2, 3|li $v0, 4004|syscall",
    "li $a0, 0|addiu $a1, $s0, N|li $a2, 5|li $v0, 4003|syscall",
];

const SUBROUTINES: &str = "outer: addiu $sp, $sp, -8|sw $ra, ($sp)|jal inner|nop|lw $ra, ($sp)|addiu $sp, $sp, 8|jr $ra|nop|\
                           inner: addu $t1, $t1, $s7|jr $ra|addiu $t2, $t2, 1";

/// A loop of any instructions for MARS, with forward branches, calls, input and output. It has `|` between its lines.
pub fn mars_program() -> impl Strategy<Value = String> {
    program(SERVICES, &["li $v0, 10|syscall", "lw $t0, 1($s0)"])
}

/// The same, for [`executable`](crate::elf::executable).
pub fn linux_program() -> impl Strategy<Value = String> {
    program(SYSTEM_CALLS, &["li $v0, 4001|syscall", "lw $t0, ($zero)"])
}

fn program(calls: &'static [&str], endings: &'static [&str]) -> impl Strategy<Value = String> {
    let line = (select([TEMPLATES, calls].concat()), [1..5_usize, 1..5, 1..5], 0..8_usize);
    (vec(line, 1..30), 1..8_u8, select(endings)).prop_map(|(lines, rounds, ending)| {
        let mut text = format!("li $s7, {rounds}|li $s0, {DATA}|addiu $s1, $s0, 1|");
        for (index, &(template, [destination, left, right], number)) in lines.iter().enumerate() {
            let target = format!("at{}", lines.len().min(index + 1 + number % 4));
            let numbers =
                [('D', destination), ('A', left), ('B', right), ('F', 2 * left), ('G', 2 * right), ('N', 8 * number)];
            let fill = |line: String, (letter, number): &(char, usize)| line.replace(*letter, &number.to_string());
            text += &format!("at{index}: {}|", numbers.iter().fold(template.replace('L', &target), fill));
        }
        text + &format!("at{}: addiu $s7, $s7, -1|bnez $s7, at0|nop|{ending}|{SUBROUTINES}", lines.len())
    })
}
