//! Registers by name.

use pretty_assertions::assert_eq;
use tandem_shared::architecture::RegisterFile;

use super::{set, start};
use crate::testing::says;

/// The bits of the double 2.25, which is 1.001 in binary times 2.
const DOUBLE: i64 = 0x4002 << 48;

/// Each register of one word or two that is not zero, and its value.
fn registers(set: &str, text: &str) -> String {
    let state = start(set, "reg", text).unwrap();
    let mut values = Vec::new();
    for (id, register) in state.architecture().registers() {
        values.extend(state.value(id).filter(|&value| value != 0).map(|value| format!("{}={value}", register.name)));
    }
    values.join(" ")
}

#[test]
fn registers_are_named_in_any_order_and_letter_case() {
    assert_eq!(registers("mips", "f2 = 2.25\nR31: -1 # note\nr1=0x100"), format!("R1=256 R31=-1 F2={DOUBLE}"));
}

#[test]
fn the_courses_r0_is_an_ordinary_register_and_the_standard_one_may_only_be_zero() {
    assert_eq!(registers("mips", "R0 = 5"), "R0=5");
    for set in ["mips32", "mips64"] {
        assert_eq!(registers(set, "$zero = 0"), "");
        says(start(set, "reg", "$0 = 5").unwrap_err(), &["file:1:", "`$0` is always zero"]);
    }
}

#[test]
fn the_courses_words_may_come_before_any_names_and_after_those_of_doubles() {
    assert_eq!(registers("mips", "F2 = 2.25\n7\n8\nR4 = 9"), format!("R0=7 R1=8 R4=9 F2={DOUBLE}"));
}

#[test]
fn a_standard_register_has_all_its_names() {
    assert_eq!(registers("mips32", "$t0 = 1\n$9 = 2\nR10 = 3\n$s8 = 4\nHI = 5"), "$t0=1 $t1=2 $t2=3 $fp=4 hi=5");
    let wide = registers("mips64", "$t0 = 0x100000000\nr1 = -1\n$f2 = 2.25\nflag0 = 1");
    assert_eq!(wide, format!("R1=-1 R8={} F2={DOUBLE} flag0=1", 1_i64 << 32));
}

#[test]
fn a_mips32_number_is_a_single_and_a_double_fills_a_pair_with_its_low_word_first() {
    let expected = format!("$f1={} $f3={}", 0x4010_0000, DOUBLE >> 32);
    assert_eq!(registers("mips32", "$f1 = 2.25\n$f2 = .double 2.25"), expected);
}

#[test]
fn a_vector_takes_its_first_elements() {
    let state = start("vmips", "reg", &format!("VR1 = 1, 2, 3\nSR1 = 3\nVR7 = {}", "9 ".repeat(64))).unwrap();
    assert_eq!(state.registers()[..3], [0, 3, 0]);
    assert_eq!(state.file(RegisterFile::Vector)[63..68], [0, 1, 2, 3, 0]);
    assert_eq!(state.file(RegisterFile::Vector)[7 * 64..], [9; 64]);
}

#[test]
fn a_standard_programs_dump_of_registers_can_be_fed_back() {
    for name in ["mips32", "mips64"] {
        let state = start(name, "reg", "$t0 = -5\nf3 = 0.1\nlo = 7\nflag7 = 1").unwrap();
        let mut dump = Vec::new();
        set(name).dumps()[0].write(&state, &mut dump).unwrap();
        assert_eq!(start(name, "reg", &String::from_utf8(dump).unwrap()).unwrap(), state);
    }
}

#[test]
fn each_mistake_is_refused_once_at_its_line_with_its_cause() {
    let too_many = format!("\nVR1 = {}", "9 ".repeat(65));
    for (set, text, message) in [
        ("mips", "R1 = 1\nr1 = 1", "`R1` is given twice: here and on line 1"),
        ("mips", "5\nR0 = 1", "words with no name fill the registers in order"),
        ("mips", "R4 = 1\n5", "unclear which register this word is for"),
        ("mips", "\nRR1 = 1", "did you mean `R1`"),
        ("mips", "\nR32 = 1", "it has R0 to R31, F0 to F31"),
        ("mips", "\nR1 5", "write it as `R1 = 5`"),
        ("mips", "\nR1 = 0x100000000", "does not fit in 32 bits"),
        ("mips", "\nR1 = 1.5", "expected a whole number"),
        ("mips", "\nR1 = 1, 2", "R1 holds one value"),
        ("mips", "\nF1 = .float 1", "takes no `.float`"),
        ("mips32", "$t0 = 1\n$8 = 1", "`$t0` is given twice"),
        ("mips32", "$f2 = .double 1\n$f3 = 1", "a double that and the next"),
        ("mips32", "\n$f3 = .double 1", "even register"),
        ("mips32", "\nt0 = 1", "did you mean `$t0`"),
        ("mips32", "\nflag0 = 2", "a flag is 0 or 1"),
        ("mips64", "\n5", "expected a register, `=` and a value"),
        ("vmips", "\nVL = 8", "every trace starts with the full vector length"),
        ("vmips", "\nVM = 1", "every element switched on"),
        ("vmips", "\n#N/A", "a spreadsheet's error"),
        ("vmips", &too_many, "VR1 holds 64 elements"),
    ] {
        let errors = start(set, "reg", text).unwrap_err();
        assert_eq!(errors.iter().count(), 1, "{errors}");
        says(errors, &["file:2:", message]);
    }
}
