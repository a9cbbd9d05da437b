//! What instructions do at their edges, and how runs end.

use pretty_assertions::assert_eq;
use tandem_functional::{Division, Dump, Options, StateFile, Unaligned};
use tandem_shared::state::VmipsState;
use tandem_shared::{Address, Isa, Outcome, State, Text};

use crate::support::{Trace, says};

const MIN: i32 = i32::MIN;
const MAX: i32 = i32::MAX;

fn lines(words: &[i32]) -> String {
    words.iter().map(|word| format!("{word}\n")).collect()
}

/// Runs `code` with `scalars` in SR1 up, and VR1 and VR2 loaded from `memory`, which is padded to 64 words between them.
fn vector_run(scalars: &[i32], memory: [&[i32]; 2], code: &str, options: &Options) -> Trace {
    let loads: String = (0..scalars.len()).map(|index| format!("LS SR{} SR0 {index}\n", index + 1)).collect();
    let vectors = format!("{}@64\n{}", lines(memory[0]), lines(memory[1]));
    let source = format!("POP SR7\nLV VR1 SR0\nLV VR2 SR7\n{loads}{code}");
    Trace::with(&source, &[(StateFile::ScalarMemory, &lines(scalars)), (StateFile::VectorMemory, &vectors)], options)
}

fn vector(scalars: &[i32], memory: [&[i32]; 2], code: &str) -> VmipsState {
    let finished = vector_run(scalars, memory, code, &Options::default()).finished;
    assert_eq!(finished.error, None);
    let State::Vmips(state) = finished.state else { panic!("not VMIPS") };
    *state
}

fn fault(trace: Trace) -> String {
    assert!(matches!(trace.finished.end.outcome, Outcome::Faulted(_)));
    trace.finished.error.unwrap().to_string()
}

#[test]
fn vector_and_scalar_arithmetic_wraps() {
    let code = "ADDVV VR3 VR1 VR2\nMULVV VR4 VR1 VR2\nSUBVV VR5 VR1 VR2\nADD SR3 SR1 SR2";
    let state = vector(&[MAX, 1], [&[MAX, 65_536, MIN], &[1, 65_536, 1]], code);
    assert_eq!([state.vectors[3][0], state.vectors[4][1], state.vectors[5][2], state.scalars[3]], [MIN, 0, MAX, MIN]);
}

#[test]
fn shift_amounts_are_not_reduced() {
    for (amount, expected) in [(1, [-16, 0x7fff_fffc, -4]), (31, [0, 1, -1]), (32, [0, 0, -1]), (1000, [0, 0, -1])] {
        let state = vector(&[-8, amount], [&[], &[]], "SLL SR3 SR1 SR2\nSRL SR4 SR1 SR2\nSRA SR5 SR1 SR2");
        assert_eq!(state.scalars[3..6], expected, "{amount}");
    }
    assert_eq!(vector(&[8, 32], [&[], &[]], "SRA SR3 SR1 SR2").scalars[3], 0);
}

#[test]
fn division_truncates_or_floors_and_the_lowest_number_over_minus_one_is_itself() {
    for (division, expected) in [(Division::Truncate, [-3, -3, 3, -4, MIN]), (Division::Floor, [-4, -4, 3, -4, MIN])] {
        let mut options = Options::default();
        options.division = division;
        let trace =
            vector_run(&[5], [&[-7, 7, -7, -8, MIN], &[2, -2, -2, 2, -1]], "MTCL SR1\nDIVVV VR3 VR1 VR2", &options);
        let State::Vmips(state) = trace.finished.state else { panic!("not VMIPS") };
        assert_eq!(state.vectors[3][..5], expected);
    }
}

#[test]
fn a_mask_guards_a_division_and_an_address() {
    let state = vector(&[], [&[8, 9, 10], &[2, 0, 5]], "SNEVS VR2 SR0\nDIVVV VR1 VR1 VR2");
    assert_eq!(state.vectors[1][..4], [4, 9, 2, 0]);
    let state = vector(&[], [&[2, -5, 1], &[]], "SGTVS VR1 SR0\nLVI VR3 SR0 VR1");
    assert_eq!(state.vectors[3][..4], [1, 0, -5, 0]);
}

#[test]
fn a_length_of_zero_does_nothing() {
    let code = "MTCL SR0\nADDVV VR1 VR1 VR1\nDIVVS VR1 VR1 SR0\nLV VR1 SR1\nSVI VR1 SR1 VR1\nPACKLO VR1 VR2 VR2\nSGTVV VR1 VR1";
    assert_eq!(vector(&[-9], [&[1, 2], &[3]], code), vector(&[-9], [&[1, 2], &[3]], "MTCL SR0"));
}

#[test]
fn an_invalid_length_faults_only_when_it_is_used() {
    assert_eq!(
        vector(&[-62], [&[], &[]], "MTCL SR1\nMFCL SR2\nPOP SR3\nMTCL SR7\nLV VR1 SR0").scalars[2..4],
        [-62, 64]
    );
    for length in [-1, 65] {
        says(
            &fault(vector_run(&[length], [&[], &[]], "MTCL SR1\nLV VR1 SR0", &Options::default())),
            &["program:6:", &format!("length is {length}")],
        );
    }
}

#[test]
fn strides_may_be_zero_or_negative_and_the_highest_element_wins_an_address() {
    let code = "MTCL SR1\nLVWS VR3 SR2 SR0\nLVWS VR4 SR2 SR3\nSVWS VR1 SR4 SR0\nSVI VR1 SR5 VR2";
    let state = vector(&[3, 2, -1, 200, 300], [&[10, 20, 30], &[1, -1, 1]], code);
    assert_eq!((&state.vectors[3][..4], &state.vectors[4][..4]), (&[30, 30, 30, 0][..], &[30, 20, 10, 0][..]));
    assert_eq!((state.vector_memory[200], &state.vector_memory[299..302]), (30, &[20, 0, 30][..]));
}

#[test]
fn shuffles_read_before_they_write_ignore_the_mask_and_leave_an_odd_element() {
    for (shuffle, expected) in [
        ("UNPACKLO", [1, 11, 2, 12, 5, 6]),
        ("UNPACKHI", [3, 13, 4, 14, 5, 6]),
        ("PACKLO", [1, 3, 11, 13, 5, 6]),
        ("PACKHI", [2, 4, 12, 14, 5, 6]),
    ] {
        let state = vector(
            &[5],
            [&[1, 2, 3, 4, 5, 6], &[11, 12, 13, 14, 15]],
            &format!("SNEVV VR1 VR1\nMTCL SR1\n{shuffle} VR1 VR1 VR2"),
        );
        assert_eq!(state.vectors[1][..6], expected, "{shuffle}");
    }
}

#[test]
fn the_last_words_of_vector_memory_can_be_reached_and_the_next_cannot() {
    assert_eq!(vector(&[131_070, 2], [&[7, 8], &[]], "MTCL SR2\nSV VR1 SR1").vector_memory[131_070..], [7, 8]);
    for (scalars, code, message) in [
        (&[131_070][..], "SV VR1 SR1", "element 2 has the address 131072"),
        (&[1, -1], "LVWS VR1 SR1 SR2", "element 2 has the address -1"),
        (&[0, MAX], "LVWS VR1 SR1 SR2", "element 1 has the address 2147483647"),
        (&[8191], "LS SR2 SR1 1", "the address 8192 is outside scalar memory"),
        (&[], "DIVVV VR3 VR1 VR2", "element 1 divides 9 by 0"),
        (&[-1], "SLL SR2 SR2 SR1", "the shift amount -1 is negative"),
        (&[], "BEQ SR0 SR0 2", "outside the program"),
    ] {
        let number = format!("instruction {} of the run", 4 + scalars.len());
        says(&fault(vector_run(scalars, [&[8, 9], &[1]], code, &Options::default())), &[code, message, &number]);
    }
}

#[test]
fn a_fault_after_a_branch_across_a_gap_suggests_the_other_way_of_counting() {
    let message = |gap: &str| fault(Trace::of(&format!("BEQ SR0 SR0 2\n{gap}CVM\nDIVVV VR0 VR0 VR0")));
    says(&message("\n"), &["--branch-offsets lines"]);
    assert!(!message("").contains("--branch-offsets"));
}

#[test]
fn mips_faults_name_the_line_the_instruction_and_the_value() {
    for (code, message) in [
        ("LW R1, 252(R0)", "0xfc is below data memory"),
        ("SW R1, 258(R0)", "--unaligned round-down"),
        ("L.D F1, -4(R0)", "0x0 is below data memory"),
        ("DDIV R1, R5, R0", "6 is divided by 0"),
        ("JR R5", "the jump goes to 0x6"),
    ] {
        says(&fault(Trace::of(&format!("LI R5, 6\n{code}"))), &["program:2:", "instruction 2 of the run", message]);
    }
    let mut options = Options::default();
    options.unaligned = Unaligned::RoundDown;
    assert_eq!(Trace::with("LI R0, 9\nSW R0, 258(R1)", &[], &options).finished.state.word(Address(256)), Some(9));
}

#[test]
fn doubles_move_unchanged_and_arithmetic_makes_one_nan() {
    let source = "L.D F1, 256(R0)\nS.D F1, 264(R0)\nADD.D F2, F1, F1\nDIV.D F3, F0, F0\nLI R1, 0x80000000\nLI R2, -1\nDDIV R3, R1, R2";
    let state = Trace::with(source, &[(StateFile::Data, "0xFFF00000\n1")], &Options::default()).finished.state;
    assert_eq!([264, 268].map(|address| state.word(Address(address))), [Some(0xFFF0_0000_u32 as i32), Some(1)]);
    let State::Mips(state) = state else { panic!("not MIPS") };
    assert_eq!((state.floats[2], state.floats[3], state.integers[3]), (0x7ff8 << 48, 0x7ff8 << 48, MIN));
}

#[test]
fn the_step_limit_allows_exactly_its_number_of_instructions() {
    for (source, needed) in [("LI R1, 3\nL: DSUBI R1, R1, 1\nBNEZ R1, L\nHLT", 8), ("NOP\nNOP", 2), ("CVM\nHALT", 2)] {
        let stops = |steps| {
            let mut options = Options::default();
            options.max_steps = Some(steps);
            Trace::with(source, &[], &options).finished.end.outcome == Outcome::StepLimit
        };
        assert_eq!([needed - 1, needed].map(stops), [true, false], "{source}");
    }
}

#[test]
fn mips_dumps_can_be_fed_back() {
    let state =
        Trace::of("LI R1, -5\nSW R1, 0x104(R0)\nSW R1, 0x190(R0)\nSW R1, 0x7FFFFF00(R0)\nSW R1, -4(R0)").finished.state;
    let mut again = State::new(Isa::Mips);
    for (dump, file) in [(Dump::Registers, StateFile::Registers), (Dump::Data, StateFile::Data)] {
        let mut bytes = Vec::new();
        dump.write(&state, &mut bytes).unwrap();
        assert!(bytes.len() < 2000);
        file.load(&Text::decode("dump", &bytes).unwrap(), &mut again).unwrap();
    }
    assert_eq!(again, state);
}
