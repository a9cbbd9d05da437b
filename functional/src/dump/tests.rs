//! Writing dumps, reading them back, and telling them apart.

use pretty_assertions::assert_eq;
use tandem_shared::{Isa, State, Text};

use crate::testing::{run, says, start};
use crate::{Dump, DumpFile, InstructionSet, Options, PlacedValue, StateFile};

fn written(dump: &DumpFile, state: &State) -> Text {
    let mut bytes = Vec::new();
    dump.write(state, &mut bytes).unwrap();
    Text::decode("dump", &bytes).unwrap()
}

/// A state of each course's set, with something in every dump.
fn busy_states() -> [State; 2] {
    let mips = "LI R1, -5\nSW R1, 0x104(R0)\nSW R1, 0x190(R0)\nSW R1, 0x7FFFFF00(R0)\nSW R1, -4(R0)\nL.D F2, 0x100(R0)";
    let memories = [(StateFile::ScalarMemory, "-3"), (StateFile::VectorMemory, "1\n-2147483648\n@131071\n9")];
    [run(mips).state, start("LS SR1 SR0 0\nLV VR7 SR0", &memories, &Options::default()).finish().state]
}

/// `text` in forms that must mean the same.
fn variations(text: &str) -> [String; 6] {
    [
        text.replace('\n', "\r\n"),
        text.trim_end().to_owned(),
        text.replace(' ', "\t").replace('\n', "\t\n\t"),
        text.replace('-', "\u{2212}"),
        text.replace('\n', " ; note\n\n"),
        format!("// title\n{text}"),
    ]
}

fn read(dump: Dump, text: &str) -> Vec<PlacedValue> {
    dump.declaration().read(&Text::new("dump", text)).unwrap().nonzero
}

#[test]
fn every_dump_reads_back_as_its_part_of_the_state_in_every_variation() {
    for state in busy_states() {
        for dump in InstructionSet::of(state.isa()).unwrap().dumps() {
            let expected = dump.values(&state).unwrap().nonzero;
            assert!(!expected.is_empty(), "{dump:?}");

            let text = written(dump, &state);
            assert_eq!(dump.read(&text).unwrap().nonzero, expected, "{dump:?}");
            for variation in variations(text.body()) {
                assert_eq!(dump.read(&Text::new("dump", &variation)).unwrap().nonzero, expected, "{dump:?}");
            }
        }
    }
}

#[test]
fn mips_dumps_can_be_fed_back_as_start_files() {
    let state = run("LI R1, -5\nSW R1, 0x104(R0)\nSW R1, 0x190(R0)\nSW R1, 0x7FFFFF00(R0)\nSW R1, -4(R0)").state;
    let mut again = State::new(Isa::Mips);
    for (dump, file) in [(Dump::Registers, StateFile::Registers), (Dump::Data, StateFile::Data)] {
        file.load(&written(dump.declaration(), &state), &mut again).unwrap();
    }
    assert_eq!(again, state);
}

#[test]
fn a_data_dump_has_32_words_and_then_skips_a_run_of_more_than_32_zeros() {
    let lines_with_a_word_at = |address: u32| {
        let state = run(&format!("LI R1, 1\nSW R1, {address}(R0)")).state;
        written(Dump::Data.declaration(), &state).lines().map(|line| line.text.to_owned()).collect::<Vec<_>>()
    };
    // The first 32 words end at 0x180, and 32 more at 0x200.
    assert_eq!(lines_with_a_word_at(0x100).len(), 32);
    assert_eq!(lines_with_a_word_at(0x200).len(), 32 + 32 + 1);
    assert_eq!(lines_with_a_word_at(0x204)[32..], ["@0x204".to_owned(), format!("{:032b}", 1)]);
}

#[test]
fn a_table_of_registers_has_a_header_a_rule_and_cells_of_13_characters() {
    let [_, state] = busy_states();
    let text = written(Dump::ScalarRegisters.declaration(), &state);
    let lines: Vec<&str> = text.body().lines().collect();
    assert_eq!(lines[..4], ["0            ", "-------------", "0            ", "-3           "]);
    assert_eq!(lines.len(), 2 + 8);
}

#[test]
fn a_dump_of_another_instruction_set_is_an_error() {
    let state = State::new(Isa::Vmips);
    says(Dump::Registers.write(&state, &mut Vec::new()).unwrap_err(), &["VMIPS has no reg_out.txt"]);
    assert_eq!(Dump::Data.declaration().values(&state), None);
}

#[test]
fn other_simulators_forms_are_read_too() {
    let five_at = |position| [PlacedValue { position, value: 5 }];
    assert_eq!(read(Dump::ScalarRegisters, "[0, 0, 5, 0, 0, 0, 0, 0]"), five_at(2));
    // Nine lines for eight registers: the first numbers the column.
    assert_eq!(read(Dump::ScalarRegisters, "0\n5\n0\n0\n0\n0\n0\n0\n0"), five_at(0));
    assert_eq!(read(Dump::Data, "0 0\n0 5"), five_at(0x100 + 3 * 4));
    // 2.5 is 1.25 * 2^1: an exponent of 1023 + 1, and a fraction of a quarter.
    for double in ["2.5", "0x4004000000000000"] {
        assert_eq!(read(Dump::FloatRegisters, double), [PlacedValue { position: 0, value: 1024 << 52 | 1 << 50 }]);
    }
}

#[test]
fn a_dump_of_the_wrong_size_is_refused() {
    for (dump, text, message) in [
        (Dump::ScalarRegisters, "1\n".repeat(7), "dump has 7 registers, not 8"),
        (Dump::ScalarRegisters, "1\n".repeat(9), "too many registers: there are 8"),
        (Dump::VectorRegisters, "1 ".repeat(63), "has 64 elements, and this has 63"),
        (Dump::FloatRegisters, "1\n".repeat(33), "too many registers: there are 32, F0 to F31"),
        (Dump::FloatRegisters, "1".repeat(63), "expected a double"),
        (Dump::VectorMemory, "1,".repeat((1 << 17) + 1), "too many words"),
    ] {
        says(dump.declaration().read(&Text::new("dump", &text)).unwrap_err(), &[message]);
    }
}

#[test]
fn a_name_tells_the_dump_by_its_most_telling_word() {
    for dump in DumpFile::all() {
        assert_eq!(DumpFile::named(dump.file_name()), Some(dump));
    }
    for (name, dump) in [
        ("my-REGS2.txt", Dump::Registers),
        ("reg_data.txt", Dump::Registers),
        ("fpreg_registers.txt", Dump::FloatRegisters),
        ("data_vrf.txt", Dump::VectorRegisters),
        ("srf_vdmem.txt", Dump::VectorMemory),
    ] {
        assert_eq!(DumpFile::named(name), Some(dump.declaration()), "{name}");
    }
    assert_eq!(DumpFile::named("regular.txt"), None);
}

#[test]
fn a_shape_tells_every_dump_but_the_lists_of_binary_words() {
    for state in busy_states() {
        for &dump in Dump::of(state.isa()) {
            let is_plain_list = matches!(dump, Dump::Registers | Dump::Data);
            let expected = if is_plain_list { None } else { Some(dump.declaration()) };
            assert_eq!(DumpFile::shaped_like(&written(dump.declaration(), &state)), expected);
        }
    }
}

#[test]
fn plain_lists_are_mips_data_if_either_is_binary_and_otherwise_vector_memory() {
    let decimal = Text::new("a", "1\n2");
    let binary = Text::new("b", &"0".repeat(32));
    assert_eq!(DumpFile::for_lists(&[&decimal, &binary]), Some(Dump::Data.declaration()));
    assert_eq!(DumpFile::for_lists(&[&decimal, &decimal]), Some(Dump::VectorMemory.declaration()));
}

#[test]
fn positions_are_named_as_people_name_them() {
    for (dump, position, name) in [
        (Dump::Registers, 4, "R4"),
        (Dump::FloatRegisters, 4, "F4"),
        (Dump::Data, 0x104, "memory[0x104]"),
        (Dump::ScalarRegisters, 4, "SR4"),
        (Dump::VectorRegisters, 2 * 64 + 3, "VR2[3]"),
        (Dump::ScalarMemory, 4, "SDMEM[4]"),
        (Dump::VectorMemory, 4, "VDMEM[4]"),
    ] {
        assert_eq!(dump.declaration().place(position), name);
    }
}

#[test]
fn neighbours_are_a_word_apart_and_in_the_same_vector() {
    let data = Dump::Data.declaration();
    assert!(data.follows(0x100, 0x104) && !data.follows(0x100, 0x108) && !data.follows(0x104, 0x100));
    let vectors = Dump::VectorRegisters.declaration();
    assert!(vectors.follows(62, 63) && !vectors.follows(63, 64));
    assert!(Dump::VectorMemory.declaration().follows(63, 64));
}

#[test]
fn a_spreadsheets_error_is_refused_in_every_dump() {
    for dump in DumpFile::all() {
        for (text, message) in [("0\n#N/A\n0", "a spreadsheet's error"), ("0\n####\n0", "too narrow")] {
            says(dump.read(&Text::new("dump", text)).unwrap_err(), &["dump:2:", message]);
        }
    }
    let row = Text::new("dump", "1,#N/A,3");
    says(Dump::VectorMemory.declaration().read(&row).unwrap_err(), &["dump:1:", "a spreadsheet's error"]);
}
