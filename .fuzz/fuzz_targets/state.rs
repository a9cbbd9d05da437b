//! The four state files, and the dumps that `diff` reads.
#![no_main]

use tandem_functional::{Dump, StateFile};
use tandem_shared::{Isa, State, Text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = Text::decode("state", bytes) else { return };
    let isa = if bytes.len().is_multiple_of(2) { Isa::Mips } else { Isa::Vmips };
    let mut state = State::new(isa);
    let loads = StateFile::of(isa).iter().map(|file| file.load(&text, &mut state));
    let reads = Dump::of(isa).iter().map(|dump| dump.read(&text).map(drop));
    assert!(loads.chain(reads).filter_map(Result::err).all(|errors| errors.to_string().starts_with("error")));
    if Dump::shaped_like(&text).is_none() && isa == Isa::Mips {
        let mut dumped = Vec::new();
        Dump::Data.write(&state, &mut dumped).expect("memory takes any write");
        let read = Dump::Data.read(&Text::decode("dump", &dumped).expect("a dump is text")).expect("a dump reads back");
        assert_eq!(Some(read.nonzero), Dump::Data.values(&state).map(|values| values.nonzero));
    }
});
