//! What holds for every instruction set.

use std::collections::HashSet;
use std::sync::Arc;

use pretty_assertions::assert_eq;
use tandem_shared::{Isa, Program};
use tandem_testing::Trace;

use crate::{Dump, DumpFile, InstructionSet, Options, StartFile, StateFile, assemble};

/// Traces that the first release wrote, of a tour of each course's instructions.
const GOLDEN_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/tests/golden");
const GOLDEN_TRACES: [&str; 2] = ["v1-mips.trace", "v1-vmips.trace"];

fn read_golden(name: &str) -> Trace {
    Trace::read(&std::fs::read(format!("{GOLDEN_FOLDER}/{name}")).unwrap()).unwrap()
}

/// The source in `trace`, assembled today.
fn reassembled(trace: &Trace) -> Program {
    assemble(trace.header.program().source().clone(), &Options::default()).unwrap()
}

#[test]
fn every_instruction_is_described_as_trace_format_1_describes_it() {
    // The tours use every row of format 1's two tables.
    for (name, rows) in GOLDEN_TRACES.into_iter().zip([39, 51]) {
        let golden = read_golden(name);
        let program = reassembled(&golden);
        let opcodes: HashSet<u64> = program.instructions().map(|(_, one)| one.encoding >> 56).collect();
        assert_eq!(opcodes.len(), rows, "{name}");

        for (pc, frozen) in golden.header.program().instructions() {
            assert_eq!(program.instruction(pc), Some(frozen), "{name}");
        }
        assert!(program == **golden.header.program(), "{name}");
    }
}

#[test]
fn the_source_in_a_golden_trace_still_runs_to_that_trace() {
    for name in GOLDEN_TRACES {
        let golden = read_golden(name);
        let today = Trace::of_program(Arc::new(reassembled(&golden)), &golden.start);
        assert_eq!(today.blocks, golden.blocks, "{name}");
        assert!(today == golden, "{name}");
    }
}

#[test]
fn a_program_that_was_read_from_a_trace_can_be_executed() {
    for name in GOLDEN_TRACES {
        let golden = read_golden(name);
        assert!(Trace::of_program(golden.header.program().clone(), &golden.start) == golden, "{name}");
    }
}

#[test]
fn each_set_is_found_by_its_architecture_and_has_its_name() {
    for &set in InstructionSet::all() {
        assert_eq!(InstructionSet::with_architecture(&set.architecture()), Some(set));
        assert_eq!(set.name(), set.architecture().name());
    }
    assert_eq!(InstructionSet::of(Isa::Vmips).map(InstructionSet::isa), Some(Isa::Vmips));
    assert_eq!(InstructionSet::of(Isa::Other), None);
}

#[test]
fn no_two_files_share_a_name_in_any_letter_case_and_no_two_an_option() {
    // The standard sets share the name of their program, whose text tells them apart.
    let mut names: HashSet<_> =
        InstructionSet::all().iter().map(|set| set.program_file_name().to_lowercase()).collect();
    let mut options = HashSet::new();
    for set in InstructionSet::all() {
        for file in set.start_files() {
            assert!(names.insert(file.file_name().to_lowercase()), "{file:?}");
            assert!(options.insert(file.option()), "{file:?}");
            assert!(file.option_aliases().iter().all(|&alias| options.insert(alias)), "{file:?}");
        }
        assert!(set.dumps().iter().all(|dump| names.insert(dump.file_name().to_lowercase())), "{set}");
    }
}

#[test]
fn a_starter_example_is_a_program_and_then_its_start_files() {
    for set in InstructionSet::all() {
        let names: Vec<&str> = set.starter_files().iter().map(|file| file.name).collect();
        let start_names: Vec<&str> = set.start_files().iter().map(|file| file.file_name()).collect();
        assert_eq!(names[0], set.program_file_name());
        assert_eq!(names[1..], start_names);
    }
}

#[test]
fn the_enums_of_the_courses_files_list_what_their_sets_declare() {
    for isa in [Isa::Mips, Isa::Vmips] {
        let set = InstructionSet::of(isa).unwrap();
        let dumps: Vec<&DumpFile> = Dump::of(isa).iter().map(|dump| dump.declaration()).collect();
        let start_files: Vec<&StartFile> = StateFile::of(isa).iter().map(|file| file.declaration()).collect();
        assert_eq!(dumps, set.dumps());
        assert_eq!(start_files, set.start_files());
    }
    assert!(Dump::of(Isa::Other).is_empty() && StateFile::of(Isa::Other).is_empty());
}
