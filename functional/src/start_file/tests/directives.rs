//! `.double` and `.word` in a memory.

use pretty_assertions::assert_eq;

use super::start;
use crate::testing::says;

/// The high word of the double 1.5. Its low word is 0.
const HIGH: i32 = 0x3ff8_0000;

/// The address of each word that is not zero, and the word.
fn data(set: &str, text: &str) -> Vec<(u32, i32)> {
    start(set, "data", text).unwrap().memory().unwrap().words().map(|(address, word)| (address.0, word)).collect()
}

#[test]
fn the_courses_double_has_its_high_word_first_and_follows_the_word_before_it() {
    let words = data("mips", "7\n.double 1.5, 1.5 ; 0x104\n@0x200\n.WORD 1 2\n3");
    assert_eq!(words, [(0x100, 7), (0x104, HIGH), (0x10c, HIGH), (0x200, 1), (0x204, 2), (0x208, 3)]);
}

#[test]
fn mips32_has_the_low_word_first_and_singles_too() {
    let words = data("mips32", ".double 1.5\n.float 1.5\n.word -1");
    assert_eq!(words, [(0x1001_0004, HIGH), (0x1001_0008, 0x3fc0_0000), (0x1001_000c, -1)]);
}

#[test]
fn a_mips64_word_has_64_bits() {
    assert_eq!(data("mips64", ".word -2\n.double 1.5\n.word32 5\n6"), [(0, -2), (4, -1), (12, HIGH), (16, 5), (20, 6)]);
}

#[test]
fn a_vmips_memory_takes_a_list_of_words() {
    let state = start("vmips", "vdmem", "@2\n.word 1, 2\n3").unwrap();
    assert_eq!(state.vector_memories().unwrap().vector[..6], [0, 0, 1, 2, 3, 0]);
}

#[test]
fn a_directive_that_cannot_be_followed_is_refused_at_its_line() {
    for (set, option, line, message) in [
        ("vmips", "sdmem", ".double 1.5", "no floating point"),
        ("vmips", "vdmem", ".float 1.5", "no floating point"),
        ("mips", "data", ".dobule 1.5", "did you mean `.double`"),
        ("mips", "data", ".float 1.5", "it takes `.word`, `.double`"),
        ("mips", "data", ".double", "the value is missing"),
        ("mips", "data", "1.5", "as in `.double 1.5`"),
        ("mips", "reg", ".double 1.5", "this is a register file"),
        ("mips64", "data", ".double 1.5", "put a line `@0x8` before it"),
    ] {
        says(start(set, option, &format!("5\n{line}")).unwrap_err(), &["file:2:", message]);
    }
}

#[test]
fn a_double_needs_room_for_both_its_words() {
    for (set, last_word) in [("mips", 0xffff_fffc_u32), ("mips32", 0x103f_fffc)] {
        assert!(start(set, "data", &format!("@{}\n.double 1", last_word - 4)).is_ok());
        says(start(set, "data", &format!("@{last_word}\n.double 1")).unwrap_err(), &["file:2:", "past the end"]);
    }
}
