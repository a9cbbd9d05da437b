//! The start files of every instruction set, and the dumps that `diff` reads.
#![no_main]

use tandem_functional::{Dump, DumpFile, InstructionSet};
use tandem_shared::{State, Text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = Text::decode("state", bytes) else { return };
    let sets = InstructionSet::all();
    let set = sets[bytes.len() % sets.len()];

    let mut state = set.new_state();
    for file in ["data", "reg", "sdmem", "vdmem"].into_iter().filter_map(|option| set.start_file(option)) {
        if let Err(errors) = file.load(&text, &mut state) {
            assert!(errors.to_string().starts_with("error"));
        }
    }
    for dump in set.dumps() {
        if let Err(errors) = dump.read(&text) {
            assert!(errors.to_string().starts_with("error"));
        }
    }

    if DumpFile::shaped_like(&text).is_none() {
        assert_reads_back(Dump::Data.declaration(), &state);
    }
});

/// Asserts that `dump` reads back as it was written, if `state` has that part.
fn assert_reads_back(dump: &DumpFile, state: &State) {
    let Some(values) = dump.values(state) else { return };

    let mut written = Vec::new();
    dump.write(state, &mut written).expect("memory takes any write");
    let text = Text::decode("dump", &written).expect("a dump is text");
    assert_eq!(dump.read(&text).expect("a dump reads back").nonzero, values.nonzero);
}
