//! The courses' assemblers, and the telling of dialects. A program that assembles and ends must also time.
#![no_main]

use tandem_functional::{BranchOffsets, Options, Unaligned};
use tandem_shared::Text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Text::decode("source", bytes) else { return };
    let mut options = Options::default();
    if bytes.len() % 2 == 1 {
        options.branch_offsets = BranchOffsets::Lines;
        options.unaligned = Unaligned::RoundDown;
    }
    if let Some(trace) = tandem_fuzz::record(source, Some("64\n-1\n3\n131071\n0\n1"), options) {
        assert!(tandem_fuzz::replay_on_all(&trace) >= 2);
    }
});
