//! Symbols, lines and damage, in the files of `testcases/compiled`.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_shared::{Block, Outcome};
use tandem_testing::testcase;

use super::layout::Contents;
use super::sources::Sources;
use super::{Executable, Identity, Layout};
use crate::testing::says;
use crate::{Execution, Options};

fn file() -> Vec<u8> {
    fs::read(testcase("compiled/matrix.elf")).unwrap()
}

fn read(bytes: Vec<u8>) -> Executable {
    let layout = Layout::read(&bytes, Identity::read(&bytes).unwrap()).unwrap();
    let options = Options { source_folders: vec![testcase("compiled")], ..Options::default() };
    Executable::new("matrix.elf", bytes, layout, &options)
}

/// Where the section `name` begins in the file.
fn offset_of(name: &str) -> usize {
    let executable = read(file());
    let Contents::Bytes(section) = executable.layout.section(&executable.bytes, name) else { panic!() };
    section.as_ptr() as usize - executable.bytes.as_ptr() as usize
}

/// Traces the start of a run, so that its symbols and lines are read.
fn trace(bytes: Vec<u8>) -> Option<crate::Finished> {
    let options = Options { max_steps: Some(50), ..Options::default() };
    let mut execution = Execution::of_executable("a.out", bytes, &options).ok()?;
    while execution.next_block(&mut Block::default()) {}
    Some(execution.finish())
}

#[test]
fn each_instruction_of_a_function_has_its_name_and_one_of_its_lines() {
    let source = fs::read_to_string(testcase("compiled/matrix.c")).unwrap();
    let lines: Vec<&str> = source.lines().map(str::trim).collect();
    let first = lines.iter().position(|line| line.contains("void fill(void)")).unwrap() + 1;

    let executable = read(file());
    let addresses = executable.function_around(executable.functions_named("fill").unwrap()[0]).unwrap();
    assert!(addresses.len() > 20);
    for address in addresses.step_by(4) {
        let provenance = executable.provenance(tandem_shared::Address(address));
        assert_eq!((&*provenance.origin.function, provenance.origin.file_name()), ("fill", "matrix.c"));
        assert!((first..first + 5).contains(&(provenance.line as usize)), "{}", provenance.line);
        assert_eq!(&*provenance.origin.source, lines[provenance.line as usize - 1]);
    }
}

#[test]
fn a_misspelt_function_gets_the_nearest_name() {
    says(read(file()).functions_named("sum_by_row").unwrap_err().to_string(), &["no function", "`sum_by_rows`"]);
}

#[test]
fn a_damaged_table_of_lines_costs_only_the_lines_and_gets_a_warning() {
    assert!(trace(file()).unwrap().warnings.is_empty());

    let mut bytes = file();
    // This is the table's version.
    bytes[offset_of(".debug_line") + 4] = 99;
    let finished = trace(bytes).unwrap();
    assert_eq!(finished.end.outcome, Outcome::StepLimit);
    says(finished.warnings[0].to_string(), &["damaged table of lines", "`-g`"]);
    says(finished.error.unwrap().to_string(), &["in `fill`:"]);
}

#[test]
fn a_file_that_is_cut_in_its_table_of_sections_gets_a_warning() {
    let mut bytes = file();
    bytes.pop();
    says(&trace(bytes).unwrap().warnings[0], &["cut short or damaged after its code"]);
}

#[test]
fn a_table_of_lines_may_add_only_so_many_files() {
    // Version 2, a header of 7 bytes, no standard opcode, and no folder or file.
    const HEADER: [u8; 13] = [2, 0, 7, 0, 0, 0, 1, 1, 0, 1, 1, 0, 0];
    const DEFINE_FILE: [u8; 8] = [0, 6, 3, b'f', 0, 0, 0, 0];
    for (files, is_too_large) in [(1 << 13, false), ((1 << 13) + 1, true)] {
        let table = [&HEADER[..], &DEFINE_FILE.repeat(files)].concat();
        let mut bytes = file();
        // The section's entry has its offset and then its size. It is made to lie after the file's end.
        let entry = bytes.windows(4).rposition(|word| word == (offset_of(".debug_line") as u32).to_le_bytes()).unwrap();
        let place = [bytes.len() as u32, table.len() as u32 + 4].map(u32::to_le_bytes).concat();
        bytes[entry..entry + 8].copy_from_slice(&place);
        bytes.extend((table.len() as u32).to_le_bytes().iter().chain(&table));

        let warnings: String = trace(bytes).unwrap().warnings.iter().map(ToString::to_string).collect();
        assert_eq!((warnings.contains("too large a table"), warnings.is_empty()), (is_too_large, !is_too_large));
    }
}

#[test]
fn instructions_share_one_copy_of_their_path() {
    let mut execution = Execution::of_executable("a.out", file(), &Options::default()).unwrap();
    execution.next_block(&mut Block::default());
    let origins = execution.header().program().instructions().map(|(_, it)| it.origin.clone().unwrap());
    let paths: Vec<Arc<str>> = origins.filter(|it| it.file_name() == "matrix.c").map(|it| it.path.clone()).collect();
    assert!(paths.len() > 10 && paths.iter().all(|path| Arc::ptr_eq(path, &paths[0])));
}

#[test]
fn a_file_is_refused_if_it_is_cut_before_the_end_of_its_segments_and_runs_if_it_is_cut_later() {
    let whole = read(file());
    let needed =
        whole.layout.segments.iter().filter(|it| !it.in_file.is_empty()).map(|it| it.in_file.end).max().unwrap();
    for length in (0..whole.bytes.len()).step_by(61).chain([needed - 1, needed]) {
        assert_eq!(trace(whole.bytes[..length].to_vec()).is_some(), length >= needed, "{length}");
    }
}

proptest! {
    #![proptest_config(tandem_testing::random::seeded(200))]

    #[test]
    fn a_damaged_file_is_refused_or_runs_within_its_limit(
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![Just(0xff), any::<u8>()]), 1..40),
    ) {
        let mut bytes = file();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        prop_assert!(trace(bytes).is_none_or(|finished| finished.executed <= 50));
    }
}

#[test]
fn only_source_files_beneath_the_given_folders_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let given: PathBuf = folder.path().join("given");
    fs::create_dir(&given).unwrap();
    for name in ["given/own.c", "given/marks.txt", "secret.c"] {
        fs::write(folder.path().join(name), "first\n\tsecond   line\n").unwrap();
    }
    let second_line = |path: &str| Sources::new([&given].into_iter()).line(path, 2);

    for found in [given.join("own.c").to_str().unwrap(), "own.c", "/compiled/elsewhere/own.c"] {
        assert_eq!(second_line(found), "second line", "{found}");
    }
    for kept_back in
        [folder.path().join("secret.c").to_str().unwrap(), "../secret.c", "marks.txt", "/usr/include/own.c"]
    {
        assert_eq!(second_line(kept_back), "", "{kept_back}");
    }
}

#[test]
fn a_source_has_the_same_lines_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    for saved in ["int a;\r\nint b;\r\n", "int a;\rint b;\r", "int a;\nint b;", "\u{feff}int a;\n\tint\tb; \n"] {
        fs::write(folder.path().join("own.c"), saved).unwrap();
        let mut sources = Sources::new([&folder.path().to_owned()].into_iter());
        assert_eq!([1, 2, 9].map(|line| sources.line("own.c", line)), ["int a;", "int b;", ""], "{saved:?}");
    }
}
