//! The advice is run, and must do what the foreign instruction does.

use pretty_assertions::assert_eq;

use super::{Advice, Neighbour};
use crate::isa::{mips, vmips};
use crate::table::Opcode;
use crate::testing::start;
use crate::{Options, StateFile};

const OPERANDS: [i32; 7] = [i32::MIN, -7, -1, 0, 1, 3, i32::MAX];

/// What a foreign instruction gives for two operands. A branch gives 1 if it is taken.
type Meaning = fn(i32, i32) -> i32;

const COMMON: &[(&str, Meaning)] = &[
    ("MOVE", |a, _| a),
    ("NEG", |a, _| a.wrapping_neg()),
    ("BLTZ", |a, _| (a < 0).into()),
    ("BGEZ", |a, _| (a >= 0).into()),
    ("BGTZ", |a, _| (a > 0).into()),
    ("BLEZ", |a, _| (a <= 0).into()),
];

/// The expansion of `foreign`, with real registers: 1 and 2 for the sources, 3 for the result, and 4 to spare.
fn expansion<O: Opcode>(foreign: &str) -> String {
    let Advice::Expand(instructions) = Neighbour::find(O::NEIGHBOURS, foreign).unwrap().advice else { panic!() };
    let text = instructions.join("\n").replace("number", "3");
    text.replace("Ra", "R1").replace("Rb", "R2").replace("Rd", "R3").replace("Rt", "R4")
}

/// Checks each of `meanings` on every pair of operands. `run` gives register 3 after some code.
fn check<O: Opcode>(meanings: &[(&str, Meaning)], run: impl Fn(&str, i32, i32) -> i32) {
    for (foreign, meaning) in meanings.iter().chain(COMMON) {
        for (a, b) in OPERANDS.into_iter().flat_map(|a| OPERANDS.map(|b| (a, b))) {
            if *foreign != "REM" || b != 0 {
                assert_eq!(run(&expansion::<O>(foreign), a, b), meaning(a, b), "{foreign} of {a} and {b}");
            }
        }
    }
}

#[test]
fn each_mips_expansion_computes_what_it_replaces_whatever_r0_holds() {
    let meanings: &[(&str, Meaning)] = &[
        ("MULI", |a, _| a.wrapping_mul(3)),
        ("DIVI", |a, _| a / 3),
        ("REM", i32::wrapping_rem),
        ("ABS", |a, _| a.wrapping_abs()),
        ("INC", |_, _| 1),
        ("DEC", |_, _| -1),
        ("NOT", |a, _| !a),
        ("NOR", |a, b| !(a | b)),
        ("NORI", |a, _| !(a | 3)),
        ("ANDN", |a, b| a & !b),
        ("ORN", |a, b| a | !b),
        ("AUI", |a, _| a.wrapping_add(3 << 16)),
        ("NAND", |a, b| !(a & b)),
        ("XNOR", |a, b| !(a ^ b)),
        ("SGT", |a, b| (a > b).into()),
        ("SGE", |a, b| (a >= b).into()),
        ("SLE", |a, b| (a <= b).into()),
        ("SLTU", |a, b| ((a as u32) < b as u32).into()),
        ("BLT", |a, b| (a < b).into()),
        ("BGE", |a, b| (a >= b).into()),
        ("BGT", |a, b| (a > b).into()),
        ("BLE", |a, b| (a <= b).into()),
    ];
    check::<mips::Op>(meanings, |code, a, b| {
        let source = format!("{code}\nHLT\nlabel: LI R3, 1");
        let registers = format!("99\n{a}\n{b}\n0\n55");
        start(&source, &[(StateFile::Registers, &registers)], &Options::default()).finish().state.registers()[3]
    });
}

#[test]
fn each_scalar_vmips_expansion_computes_what_it_replaces() {
    let meanings: &[(&str, Meaning)] =
        &[("BEQZ", |a, _| (a == 0).into()), ("BNEZ", |a, _| (a != 0).into()), ("J", |_, _| 1), ("NOP", |_, _| 0)];
    check::<vmips::Op>(meanings, |code, a, b| {
        let source = format!("LS SR1 SR0 0\nLS SR2 SR0 1\nLS SR4 SR0 2\n{code}\nHALT\nlabel: LS SR3 SR0 2");
        let memory = format!("{a}\n{b}\n1");
        start(&source, &[(StateFile::ScalarMemory, &memory)], &Options::default()).finish().state.registers()[3]
    });
}

#[test]
fn each_vector_expansion_computes_what_it_replaces() {
    // Every element of VR1 is 4, and SR2 is 20. The spare registers begin with something else in them.
    for (foreign, expected) in [("ADDSV", 24), ("MULSV", 80), ("SUBSV", 16), ("DIVSV", 5), ("MOVV", 4)] {
        let code = expansion::<vmips::Op>(foreign);
        let source = format!(
            "LS SR1 SR0 0\nLS SR2 SR0 1\nLS SR4 SR0 1\nLS SR5 SR0 2\nADDVS VR1 VR1 SR1\nADDVS VR4 VR4 SR1\n\
             {code}\nSEQVS VR3 SR5\nPOP SR3"
        );
        let memory = format!("4\n20\n{expected}");
        let finished = start(&source, &[(StateFile::ScalarMemory, &memory)], &Options::default()).finish();
        assert_eq!(finished.state.registers()[3], 64, "{foreign}");
    }
}

fn assert_consistent<O: Opcode>() {
    for neighbour in O::NEIGHBOURS {
        for spelling in neighbour.spellings().filter(|spelling| !spelling.contains('*')) {
            assert!(O::rows_named(spelling).next().is_none(), "{spelling} is not foreign");
            assert!(std::ptr::eq(Neighbour::find(O::NEIGHBOURS, spelling).unwrap(), neighbour), "{spelling} is hidden");
        }
        if let Advice::Rename(advised) | Advice::Expand(advised) = neighbour.advice {
            for instruction in advised {
                assert!(O::rows_named(instruction.split(' ').next().unwrap()).next().is_some(), "{instruction}");
            }
        }
    }
}

#[test]
fn a_foreign_mnemonic_has_one_piece_of_advice_which_names_real_ones() {
    assert_consistent::<mips::Op>();
    assert_consistent::<vmips::Op>();
}
