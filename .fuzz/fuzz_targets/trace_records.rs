//! The trace reader behind valid checksums, through to timing.
#![no_main]

use tandem_fuzz::TOURS;

/// The same tours in the format that is only read.
const FORMAT_1: [&[u8]; 2] = [
    include_bytes!("../../shared/tests/golden/v1-mips.trace"),
    include_bytes!("../../shared/tests/golden/v1-vmips.trace"),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [machine, format, edits @ ..] = bytes else { return };
    let tour = usize::from(matches!(machine % 6, 2 | 3));
    let trace = if format % 2 == 1 { FORMAT_1[tour] } else { &TOURS[tour] };
    tandem_fuzz::replay_on(*machine, &tandem_fuzz::damaged(trace, edits));
});
