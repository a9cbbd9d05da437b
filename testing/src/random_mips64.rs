//! Random MIPS64 programs, in the dialect of EduMIPS64. Every one ends, and none faults.

use proptest::collection::vec;
use proptest::prelude::*;

/// The instructions to draw from. `D`, `A` and `B` stand for registers, `N` for an offset and `L` for a later label.
/// One that is written twice is drawn twice as often.
const TEMPLATES: &[&str] = &[
    "ld rD,N(r8)",
    "lw rD,N(r0)",
    "sd rA,N(r8)",
    "sw rA,N(r0)",
    "andi rD,rA,24\nld rA,64(rD)",
    "andi rD,rA,24\nsd rB,256(rD)",
    "l.d fD,N(r0)",
    "s.d fA,N(r8)",
    "daddu rD,rA,rB",
    "daddu rD,rA,rB",
    "andi rD,r9,1",
    "movz rD,rA,rB",
    "movn rD,rA,rB",
    "dmul rD,rA,rB",
    "dmul rD,rA,rB",
    "ddiv rD,rA,r7",
    "mult rA,rB",
    "mflo rD",
    "mfhi rD",
    "add.d fD,fA,fB",
    "sub.d fD,fA,fB",
    "mul.d fD,fA,fB",
    "mul.d fD,fA,fB",
    "div.d fD,fA,f7",
    // These wait for no source, so that the units fill up.
    "add.d f1D,f7,f7",
    "mul.d f2D,f7,f7",
    "mov.d fD,fA",
    "movz.d fD,fA,rB",
    "c.lt.d D,fA,fB",
    "bc1t A,L",
    "beq rA,rB,L",
    "bnez rA,L",
    "j L",
    "jal leaf",
    "syscall 4",
    "nop",
];

/// r9 counts the rounds, r8 points at room for stores, r7 and f7 are divisors, and r14 asks a call to write nothing.
/// The doubles that can be loaded are zeros, so none overflows.
const START: &str = "
        .data
        .space 512
three:  .double 3.0
call:   .word64 1, 0, 0
        .text
        daddi r8,r0,256
        daddi r7,r0,3
        l.d   f7,three(r0)
        daddi r14,r0,call
        j     start
leaf:   daddu r1,r1,r9
        jr    r31
";

/// What chance gave one line of the loop. Its registers are 0 to 3, so that hazards are common.
#[derive(Clone, Debug)]
struct Line {
    template: &'static str,
    registers: [u8; 3],
    /// Chooses an offset or a target.
    number: usize,
}

impl Line {
    fn text(&self, target: usize) -> String {
        let mut text = self.template.to_owned();
        for (letter, register) in ['D', 'A', 'B'].into_iter().zip(self.registers) {
            text = text.replace(letter, &register.to_string());
        }
        text.replace('N', &(8 * self.number).to_string()).replace('L', &format!("at{target}"))
    }
}

/// A loop of MIPS64 instructions of every kind, with forward branches, calls and system calls.
pub fn mips64_program() -> impl Strategy<Value = String> {
    let line = (proptest::sample::select(TEMPLATES), [0..4_u8, 0..4_u8, 0..4_u8], 0..24_usize);
    let line = line.prop_map(|(template, registers, number)| Line { template, registers, number });
    (vec(line, 1..40), 1..8_u8).prop_map(|(lines, rounds)| {
        let mut text = format!("{START}start: daddi r9,r0,{rounds}\n");
        for (index, line) in lines.iter().enumerate() {
            let target = lines.len().min(index + 1 + line.number % 4);
            text += &format!("at{index}: {}\n", line.text(target));
        }
        text + &format!("at{}: daddi r9,r9,-1\nbnez r9,at0\nhalt\n", lines.len())
    })
}
