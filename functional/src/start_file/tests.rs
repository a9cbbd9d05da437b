//! Reading start files.

use pretty_assertions::assert_eq;
use tandem_shared::{Address, Diagnostics, Isa, State, Text};

use crate::StateFile;
use crate::testing::says;

/// The word 1 in binary.
const ONE: &str = "00000000000000000000000000000001";

fn load(file: StateFile, isa: Isa, text: &str) -> Result<State, Diagnostics> {
    let mut state = State::new(isa);
    file.load(&Text::new(file.file_name(), text), &mut state)?;
    Ok(state)
}

#[test]
fn a_word_may_be_decimal_hexadecimal_or_binary() {
    let state = load(StateFile::Registers, Isa::Mips, "101\n-7 # note\n\n0x10\n0b101\n4294967295\n07").unwrap();
    // 2^32 - 1 has the bits of -1.
    assert_eq!(state.registers()[..7], [101, -7, 16, 5, -1, 7, 0]);

    let state = load(StateFile::Registers, Isa::Mips, &format!("{ONE}\n{}\n+101", "1".repeat(32))).unwrap();
    assert_eq!(state.registers()[..3], [1, -1, 101]);
}

#[test]
fn data_begins_at_0x100_and_an_address_skips_ahead() {
    let state = load(StateFile::Data, Isa::Mips, "5\n6\n@0x200\n7").unwrap();
    let words: Vec<_> = state.memory().unwrap().words().collect();
    assert_eq!(words, [(Address(0x100), 5), (Address(0x104), 6), (Address(0x200), 7)]);
}

#[test]
fn a_word_that_could_be_misread_is_refused_at_its_line() {
    let short = &ONE[1..];
    for (file, text, message) in [
        (StateFile::Registers, format!("{ONE}\n{short}"), "a binary word has 32 digits, and this has 31"),
        (StateFile::Registers, format!("5\n{short}"), "this has 31"),
        (StateFile::Data, format!("{ONE}\n101"), "this has 3"),
        (StateFile::Data, format!("{ONE}\n{short}2"), "only the digits 0 and 1"),
        (StateFile::Data, "5\n0101".to_owned(), "this has 4"),
        (StateFile::Data, "5\n1,000".to_owned(), "expected one word a line"),
        (StateFile::Data, "5\n1;2".to_owned(), "expected one word a line"),
        (StateFile::Data, "5\n1.5".to_owned(), "found `1.5`"),
        (StateFile::Data, "5\n4294967296".to_owned(), "does not fit in 32 bits"),
    ] {
        says(load(file, Isa::Mips, &text).unwrap_err(), &[&format!("{}:2:", file.file_name()), message]);
    }
}

#[test]
fn an_address_must_be_that_of_a_word_further_on() {
    for (text, message) in [
        ("5\n@0x100", "goes back: the words before it already reach 0x104"),
        ("5\n@0x202", "expected the address of a word"),
        ("@0xFFFFFFFC\n@0x100000000", "expected the address of a word, from 0x100 to 0xfffffffc"),
    ] {
        says(load(StateFile::Data, Isa::Mips, text).unwrap_err(), &["data.txt:2:", message]);
    }
    says(load(StateFile::Registers, Isa::Mips, "@4").unwrap_err(), &["a register file has no addresses"]);
}

#[test]
fn a_file_may_fill_its_registers_or_its_memory_and_no_more() {
    for (file, isa, size, message) in [
        (StateFile::Registers, Isa::Mips, 32, "too many registers: there are 32, R0 to R31"),
        (StateFile::ScalarMemory, Isa::Vmips, 1 << 13, "the memory has 8192"),
        (StateFile::VectorMemory, Isa::Vmips, 1 << 17, "the memory has 131072"),
    ] {
        assert!(load(file, isa, &"7\n".repeat(size)).is_ok());
        let errors = load(file, isa, &"7\n".repeat(size + 2)).unwrap_err();
        assert_eq!(errors.iter().count(), 1);
        says(errors, &[&format!("{}:{}:", file.file_name(), size + 1), message]);
    }
    says(load(StateFile::Data, Isa::Mips, "@0xFFFFFFFC\n1\n2").unwrap_err(), &["data.txt:3:", "past the end"]);
}

#[test]
fn a_file_of_another_instruction_set_is_refused() {
    says(load(StateFile::Registers, Isa::Vmips, "1").unwrap_err(), &["a VMIPS program has no reg.txt"]);
    says(load(StateFile::Data, Isa::Vmips, "1").unwrap_err(), &["a VMIPS program has no data.txt"]);
    says(load(StateFile::ScalarMemory, Isa::Mips, "1").unwrap_err(), &["a MIPS program has no SDMEM.txt"]);
    says(load(StateFile::Data, Isa::Other, "1").unwrap_err(), &["has no data.txt"]);
}
