//! What MIPS instructions do at their edges.

use pretty_assertions::assert_eq;
use tandem_shared::instruction::Link;
use tandem_shared::{Address, Outcome, Pc, Register, State};

use super::INSTRUCTION_SET;
use super::table::Op;
use crate::table::Opcode;
use crate::testing::{fault, run, says, start, try_assemble};
use crate::{LastOperand, Mnemonic, Options, StateFile, Unaligned};

/// IEEE 754's quiet NaN with no sign and no payload: every bit of the exponent, and the top one of the fraction.
const QUIET_NAN: i64 = 0x7ff << 52 | 1 << 51;

fn float_bits(state: &State, number: u8) -> i64 {
    state.value(state.architecture().id(Register::Float(number)).unwrap()).unwrap()
}

#[test]
fn the_table_is_in_the_order_of_the_opcodes() {
    for (index, row) in Op::TABLE.iter().enumerate() {
        assert_eq!(usize::from(row.op.number()), index, "{}", row.mnemonic);
    }
}

#[test]
fn a_mnemonic_is_known_in_any_letter_case_and_by_its_aliases() {
    let mnemonic = |name, operands, last_operand| Some(Mnemonic { name, operands, last_operand });
    assert_eq!(INSTRUCTION_SET.mnemonic("daddui"), mnemonic("DADDI", 3, LastOperand::Other));
    assert_eq!(INSTRUCTION_SET.mnemonic("bnez"), mnemonic("BNEZ", 2, LastOperand::Target));
    // F1 and 8(R4).
    assert_eq!(INSTRUCTION_SET.mnemonic("L.D"), mnemonic("L.D", 2, LastOperand::Address));
    assert_eq!(INSTRUCTION_SET.mnemonic("ADDVV"), None);
}

#[test]
fn bits_of_a_number_that_do_not_fit_its_field_are_not_used() {
    // 33 is 32 + 1.
    let state = run("LI R1, 6\nDSLL R2, R1, 33\nDSRL R3, R1, 33\nDSRA R4, R1, 32\nLUI R5, 0x12345").state;
    assert_eq!(state.registers()[2..6], [12, 3, 6, 0x2345_0000]);
}

#[test]
fn only_a_jump_through_r31_is_a_return() {
    let link = |source| try_assemble(source).unwrap().instruction(Pc(0)).unwrap().link;
    assert_eq!(
        ["JR R31", "JR R30", "L: JAL L", "L: J L"].map(link),
        [Link::Return, Link::None, Link::Call, Link::None]
    );
}

#[test]
fn a_fault_names_the_line_the_instruction_and_the_value() {
    for (code, message) in [
        // Data begins at 256, and 252 is 0xfc.
        ("LW R1, 252(R0)", "0xfc is below data memory, which begins at 0x100"),
        ("SW R1, 258(R0)", "--unaligned round-down"),
        // The first word is the last of memory, and the second wraps round.
        ("L.D F1, -4(R0)", "0x0 is below data memory"),
        ("DDIV R1, R5, R0", "6 is divided by 0"),
        ("JR R5", "the jump goes to 0x6"),
    ] {
        says(fault(run(&format!("LI R5, 6\n{code}"))), &["prog.s:2:", "instruction 2 of the run", message]);
    }
}

#[test]
fn a_jump_may_go_just_past_the_last_instruction_and_no_further() {
    // Two instructions of four bytes end at 8.
    assert_eq!(run("LI R1, 8\nJR R1").end.outcome, Outcome::RanOffEnd);
    says(fault(run("LI R1, 12\nJR R1")), &["the jump goes to 0xc"]);
}

#[test]
fn an_unaligned_address_can_mean_the_word_that_it_lies_in() {
    let options = Options { unaligned: Unaligned::RoundDown, ..Options::default() };
    let state = start("LI R0, 9\nSW R0, 258(R1)", &[], &options).finish().state;
    assert_eq!(state.word(Address(256)), Some(9));
}

#[test]
fn doubles_move_unchanged_and_arithmetic_makes_one_nan() {
    // A signalling NaN with its sign set and a payload of 1, high word first.
    let data = [(StateFile::Data, "0xFFF00000\n1")];
    let source = "L.D F1, 256(R0)\nS.D F1, 264(R0)\nADD.D F2, F1, F1\nDIV.D F3, F0, F0";
    let state = start(source, &data, &Options::default()).finish().state;

    assert_eq!(state.word(Address(264)), Some(0xFFF0_0000_u32 as i32));
    assert_eq!(state.word(Address(268)), Some(1));
    assert_eq!(float_bits(&state, 1), 0xFFF << 52 | 1);
    assert_eq!(float_bits(&state, 2), QUIET_NAN);
    assert_eq!(float_bits(&state, 3), QUIET_NAN);
}

#[test]
fn the_lowest_number_over_minus_one_is_itself() {
    // 2^31 wraps to -2^31.
    assert_eq!(run("LI R1, 0x80000000\nLI R2, -1\nDDIV R3, R1, R2").state.registers()[3], i32::MIN);
}

#[test]
fn a_program_may_touch_256_mib_and_no_more() {
    let finished = run("L: SW R1, 4096(R1)\nDADDI R1, R1, 4096\nJ L");
    // Each turn of three instructions touches a new page of 4 KiB, and 256 MiB is 2^16 of those.
    assert_eq!(finished.end.instructions, 3 << 16);
    says(fault(finished), &["prog.s:1:", "limit of 256 MiB"]);
}
