//! What VMIPS instructions do at their edges.

use pretty_assertions::assert_eq;
use tandem_shared::State;

use super::state::Registers;
use super::table::Op;
use crate::table::Opcode;
use crate::testing::{fault, run, says, start};
use crate::{BranchOffsets, Division, Finished, Options, StateFile};

const MIN: i32 = i32::MIN;
const MAX: i32 = i32::MAX;

/// What the registers hold when the code under test begins. SR7 holds 64, and the rest 0.
#[derive(Default)]
struct Given<'a> {
    /// SR1 and up.
    scalars: &'a [i32],
    /// Vector memory has these too, from 0.
    vr1: &'a [i32],
    /// And these from 64.
    vr2: &'a [i32],
    options: Options,
}

impl Given<'_> {
    fn scalars(scalars: &[i32]) -> Given<'_> {
        Given { scalars, ..Given::default() }
    }

    /// Runs `code` after the instructions that load the registers: three, and one for each scalar.
    fn run(&self, code: &str) -> Finished {
        let mut source = "POP SR7\nLV VR1 SR0\nLV VR2 SR7\n".to_owned();
        for index in 0..self.scalars.len() {
            source += &format!("LS SR{} SR0 {index}\n", index + 1);
        }
        source += code;

        let scalar_memory = lines(self.scalars);
        let vector_memory = format!("{}@64\n{}", lines(self.vr1), lines(self.vr2));
        let files = [(StateFile::ScalarMemory, &*scalar_memory), (StateFile::VectorMemory, &*vector_memory)];
        start(&source, &files, &self.options).finish()
    }

    #[track_caller]
    fn state_after(&self, code: &str) -> State {
        let finished = self.run(code);
        assert_eq!(finished.error, None);
        finished.state
    }

    #[track_caller]
    fn registers_after(&self, code: &str) -> Registers {
        Registers::of(&self.state_after(code))
    }
}

fn lines(words: &[i32]) -> String {
    words.iter().map(|word| format!("{word}\n")).collect()
}

fn vector_memory(state: &State) -> &[i32] {
    &state.vector_memories().unwrap().vector[..]
}

#[test]
fn the_table_is_in_the_order_of_the_opcodes() {
    for (index, row) in Op::TABLE.iter().enumerate() {
        assert_eq!(usize::from(row.op.number()), index, "{}", row.mnemonic);
    }
}

#[test]
fn vector_and_scalar_arithmetic_wraps() {
    let given = Given { scalars: &[MAX, 1], vr1: &[MAX, 1 << 16, MIN], vr2: &[1, 1 << 16, 1], ..Given::default() };
    let registers = given.registers_after("ADDVV VR3 VR1 VR2\nMULVV VR4 VR1 VR2\nSUBVV VR5 VR1 VR2\nADD SR3 SR1 SR2");
    // Modulo 2^32, MAX + 1 is MIN, and 2^16 * 2^16 is 0.
    assert_eq!(registers.vectors[3][0], MIN);
    assert_eq!(registers.vectors[4][1], 0);
    assert_eq!(registers.vectors[5][2], MAX);
    assert_eq!(registers.scalars[3], MIN);
}

#[test]
fn shift_amounts_are_not_reduced() {
    // -8 is 0xfffffff8. A shift of 32 or more leaves none of its bits, but for SRA's copies of the sign.
    for (amount, expected) in [(1, [-16, 0x7fff_fffc, -4]), (31, [0, 1, -1]), (32, [0, 0, -1]), (1000, [0, 0, -1])] {
        let code = "SLL SR3 SR1 SR2\nSRL SR4 SR1 SR2\nSRA SR5 SR1 SR2";
        assert_eq!(Given::scalars(&[-8, amount]).registers_after(code).scalars[3..6], expected, "{amount}");
    }
    assert_eq!(Given::scalars(&[8, 32]).registers_after("SRA SR3 SR1 SR2").scalars[3], 0);
}

#[test]
fn division_truncates_or_floors_and_the_lowest_number_over_minus_one_is_itself() {
    // The exact quotients are -3.5, -3.5, 3.5, -4, and 2^31, which wraps.
    for (division, expected) in [(Division::Truncate, [-3, -3, 3, -4, MIN]), (Division::Floor, [-4, -4, 3, -4, MIN])] {
        let options = Options { division, ..Options::default() };
        let given = Given { scalars: &[5], vr1: &[-7, 7, -7, -8, MIN], vr2: &[2, -2, -2, 2, -1], options };
        assert_eq!(given.registers_after("MTCL SR1\nDIVVV VR3 VR1 VR2").vectors[3][..5], expected);
    }
}

#[test]
fn a_mask_guards_a_division() {
    let given = Given { vr1: &[8, 9, 10], vr2: &[2, 0, 5], ..Given::default() };
    // An element whose divisor is 0 is off, and keeps its value.
    assert_eq!(given.registers_after("SNEVS VR2 SR0\nDIVVV VR1 VR1 VR2").vectors[1][..4], [8 / 2, 9, 10 / 5, 0]);
}

#[test]
fn a_mask_guards_an_address() {
    let given = Given { vr1: &[2, -5, 1], ..Given::default() };
    // Word 2 holds 1, and word 1 holds -5. The element with the address -5 is off.
    assert_eq!(given.registers_after("SGTVS VR1 SR0\nLVI VR3 SR0 VR1").vectors[3][..4], [1, 0, -5, 0]);
}

#[test]
fn a_length_of_zero_does_nothing() {
    let given = Given { scalars: &[-9], vr1: &[1, 2], vr2: &[3], ..Given::default() };
    let code = "ADDVV VR1 VR1 VR1\nDIVVS VR1 VR1 SR0\nLV VR1 SR1\nSVI VR1 SR1 VR1\nPACKLO VR1 VR2 VR2\nSGTVV VR1 VR1";
    assert!(given.state_after(&format!("MTCL SR0\n{code}")) == given.state_after("MTCL SR0"));
}

#[test]
fn an_invalid_length_faults_only_when_it_is_used() {
    let registers = Given::scalars(&[-62]).registers_after("MTCL SR1\nMFCL SR2\nPOP SR3\nMTCL SR7\nLV VR1 SR0");
    // POP counts all 64 bits of the mask, whatever the length.
    assert_eq!(registers.scalars[2..4], [-62, 64]);

    for length in [-1, 65] {
        // Four lines load the registers, so LV is on the sixth.
        let message = fault(Given::scalars(&[length]).run("MTCL SR1\nLV VR1 SR0"));
        says(message, &["prog.s:6:", &format!("length is {length}, outside 0 to 64")]);
    }
}

#[test]
fn a_stride_may_be_zero_or_negative() {
    let given = Given { scalars: &[3, 2, -1], vr1: &[10, 20, 30], ..Given::default() };
    let registers = given.registers_after("MTCL SR1\nLVWS VR3 SR2 SR0\nLVWS VR4 SR2 SR3");
    // Three elements from word 2: words 2, 2, 2, and then words 2, 1, 0.
    assert_eq!(registers.vectors[3][..4], [30, 30, 30, 0]);
    assert_eq!(registers.vectors[4][..4], [30, 20, 10, 0]);
}

#[test]
fn the_highest_element_wins_an_address() {
    let given = Given { scalars: &[3, 200, 300], vr1: &[10, 20, 30], vr2: &[1, -1, 1], ..Given::default() };
    let state = given.state_after("MTCL SR1\nSVWS VR1 SR2 SR0\nSVI VR1 SR3 VR2");
    // The first store goes to words 200, 200, 200, and the second to 301, 299, 301.
    assert_eq!(vector_memory(&state)[200], 30);
    assert_eq!(vector_memory(&state)[299..=301], [20, 0, 30]);
}

#[test]
fn shuffles_read_before_they_write_ignore_the_mask_and_leave_an_odd_element() {
    let given = Given { scalars: &[5], vr1: &[1, 2, 3, 4, 5, 6], vr2: &[11, 12, 13, 14, 15], ..Given::default() };
    // A length of 5 has halves of 2. An unpack interleaves two halves, and a pack takes every other element.
    for (shuffle, expected) in [
        ("UNPACKLO", [1, 11, 2, 12, 5, 6]),
        ("UNPACKHI", [3, 13, 4, 14, 5, 6]),
        ("PACKLO", [1, 3, 11, 13, 5, 6]),
        ("PACKHI", [2, 4, 12, 14, 5, 6]),
    ] {
        let registers = given.registers_after(&format!("SNEVV VR1 VR1\nMTCL SR1\n{shuffle} VR1 VR1 VR2"));
        assert_eq!(registers.vectors[1][..6], expected, "{shuffle}");
    }
}

#[test]
fn the_last_words_of_vector_memory_can_be_reached() {
    // It has 2^17 = 131,072 words.
    let given = Given { scalars: &[131_070, 2], vr1: &[7, 8], ..Given::default() };
    assert_eq!(vector_memory(&given.state_after("MTCL SR2\nSV VR1 SR1"))[131_070..], [7, 8]);
}

#[test]
fn a_fault_names_the_instruction_the_element_and_the_value() {
    // Element i is at base + i * stride. The memories have 2^17 = 131,072 and 2^13 = 8,192 words.
    for (scalars, code, message) in [
        (&[131_070][..], "SV VR1 SR1", "element 2 has the address 131072"),
        (&[1, -1], "LVWS VR1 SR1 SR2", "element 2 has the address -1"),
        (&[0, MAX], "LVWS VR1 SR1 SR2", "element 1 has the address 2147483647"),
        (&[8191], "LS SR2 SR1 1", "the address 8192 is outside scalar memory"),
        (&[], "DIVVV VR3 VR1 VR2", "element 1 divides 9 by 0"),
        (&[-1], "SLL SR2 SR2 SR1", "the shift amount -1 is negative"),
        (&[], "BEQ SR0 SR0 2", "outside the program"),
    ] {
        let given = Given { scalars, vr1: &[8, 9], vr2: &[1], ..Given::default() };
        let number = format!("instruction {} of the run", 3 + scalars.len() + 1);
        says(fault(given.run(code)), &[code, message, &number]);
    }
}

#[test]
fn a_fault_after_a_branch_across_a_gap_suggests_the_other_way_of_counting() {
    let source = "BEQ SR0 SR0 2\n\nCVM\nDIVVV VR0 VR0 VR0";
    says(fault(run(source)), &["the branch on line 1", "--branch-offsets lines"]);

    let options = Options { branch_offsets: BranchOffsets::Lines, ..Options::default() };
    says(fault(start(source, &[], &options).finish()), &["--branch-offsets instructions"]);
}

#[test]
fn nothing_is_suggested_for_a_branch_with_no_gap_with_a_label_or_that_was_not_taken() {
    for branch in ["BEQ SR0 SR0 2", "BEQ SR0 SR0 L\n", "BNE SR0 SR0 2\n"] {
        let message = fault(run(&format!("{branch}\nCVM\nL: DIVVV VR0 VR0 VR0")));
        assert!(!message.contains("--branch-offsets"), "{message}");
    }
}
