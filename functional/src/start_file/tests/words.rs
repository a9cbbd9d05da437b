//! Files of one word a line.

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
        (StateFile::Data, format!("{ONE}\n{ONE};1{short}"), "expected one word a line"),
        (StateFile::Data, "5\n1\t2".to_owned(), "found `1 2`"),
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

/// The warnings about `text` as MIPS data, each with its line.
fn warnings(text: &str) -> Vec<(u32, String)> {
    let warnings = StateFile::Data.declaration().load(&Text::new("data.txt", text), &mut State::new(Isa::Mips));
    let warnings = warnings.unwrap_or_else(|errors| panic!("{errors}"));
    warnings.iter().map(|warning| (warning.line().unwrap(), warning.to_string())).collect()
}

#[track_caller]
fn assert_one_warning(text: &str, line: u32, parts: &[&str]) {
    let [(warned_line, warning)] = &warnings(text)[..] else { panic!("{text:?} gave {:?}", warnings(text)) };
    assert_eq!(*warned_line, line, "{text:?}");
    says(warning, parts);
}

#[test]
fn a_spreadsheets_error_is_refused_in_every_state_file() {
    for (file, isa) in [
        (StateFile::Registers, Isa::Mips),
        (StateFile::Data, Isa::Mips),
        (StateFile::ScalarMemory, Isa::Vmips),
        (StateFile::VectorMemory, Isa::Vmips),
    ] {
        for text in ["5\n#N/A\n7", "5\n#REF!", "# title\n #div/0!;;\n7"] {
            says(load(file, isa, text).unwrap_err(), &[&format!("{}:2:", file.file_name()), "a spreadsheet's error"]);
        }
    }
}

#[test]
fn a_row_of_hashes_is_refused_between_words_and_doubted_wherever_it_is_no_banner() {
    for text in ["5\n########\n7", "5\n##,\n####\n\n7", "@0x200\n###\n7", "5 # a\n#### # b\n7 # c"] {
        says(load(StateFile::Data, Isa::Mips, text).unwrap_err(), &["data.txt:2:", "too narrow"]);
    }
    assert_one_warning("5\n#####\n#####", 2, &["warning", "too narrow"]);
    for (text, line) in [
        ("#####\n#####\n#####", 1),
        ("########\n2\n3", 1),
        ("2\n3\n########", 3),
        ("1\n\n########\n\n3", 3),
        ("# the first array\n########\n2", 2),
        ("# x\n########\n########\n3", 2),
        ("1\n########\n# the second array\n3", 2),
    ] {
        assert_one_warning(text, line, &["too narrow"]);
    }
}

#[test]
fn a_comment_that_looks_like_a_word_is_pointed_out_once() {
    for (text, comment) in [
        ("1\n;5\n;7", "`;5`"),
        ("1\n; -5", "`; -5`"),
        ("1\n;;0x10;", "`;;0x10;`"),
        ("1\n#5", "`#5`"),
        ("1\n;5 # five", "`;5 # five`"),
        ("1\n5 ; 7", "`; 7`"),
        ("1\n5;;7;9", "`;;7;9`"),
        (&format!("{ONE}\n;{ONE}"), ONE),
    ] {
        assert_one_warning(text, 2, &[comment, "its number is not read"]);
    }
}

#[test]
fn binary_that_lost_its_zeros_is_pointed_out_and_still_read_as_decimal() {
    for text in ["0\n101\n1100", "1\n11\n10\n101", "# flags\n10011", "@0x200\n110\n111"] {
        assert_one_warning(text, 2, &["read as decimal", "looks binary", "`0b1"]);
    }
    assert_eq!(load(StateFile::Registers, Isa::Mips, "101\n1100").unwrap().registers()[..2], [101, 1100]);
}

#[test]
fn hexadecimal_that_lost_its_prefix_is_pointed_out() {
    for (text, word) in [
        ("00000005\n00000025\n00000108", "00000025"),
        ("7\n0020", "0020"),
        ("00000000\n40040000", "40040000"),
        ("0x3FF00000\n40080000", "40080000"),
    ] {
        assert_one_warning(text, 2, &["looks hexadecimal", &format!("`0x{word}`")]);
    }
    says(load(StateFile::Data, Isa::Mips, "10\n3FF00000").unwrap_err(), &["data.txt:2:", "every word needs `0x`"]);
}

#[test]
fn an_ordinary_file_draws_no_warning() {
    for text in [
        "##########\n# x\n##########\n5\n\n####\n# y\n####\n7\n#\n8\n##########",
        "# array\n#######\n5\n6",
        "# The data of the second program\n\n# Größe\n#######\n5\n### y\n6\n#### # z # ####\n7\n### #3 is next\n8",
        "//0x100\n5\n; 260\n6",
        "5 # 1\n6 // 2\n# 7\n8 ; the 8th\n9 #N/A",
        // Notes of the address, the index and the value.
        "; 0x100\n5 ; 256\n6 ; 1\n7 ; 0x108\n0x10 ; 16\n0x40240000 ; 10",
        &format!("{ONE} ; 1\n{}", "1".repeat(32)),
        "0\n1\n1\n0\n1",
        "1\n10\n100\n1000\n10000\n100000",
        "10\n11\n100",
        "101\n101\n101",
        "101\n110\n112",
        "+101\n1100\n10011",
        "12345678\n87654321",
        "07\n0000\n0x10\n20",
    ] {
        assert_eq!(warnings(text), [], "{text}");
    }
}
