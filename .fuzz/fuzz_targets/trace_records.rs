//! The trace reader behind valid checksums, through to timing.
#![no_main]

use tandem_fuzz::TOURS;

/// The first two tours in the format that is only read.
const FORMAT_1: [&[u8]; 2] = [
    include_bytes!("../../shared/tests/golden/v1-mips.trace"),
    include_bytes!("../../shared/tests/golden/v1-vmips.trace"),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [machine, format, edits @ ..] = bytes else { return };
    let tour = if tandem_fuzz::is_vector_machine(*machine) { 1 } else { [0, 2, 3][usize::from(format / 2) % 3] };
    let trace = FORMAT_1.get(tour).copied().filter(|_| format % 2 == 1).unwrap_or(&TOURS[tour]);
    tandem_fuzz::replay_on(*machine, &tandem_fuzz::damaged(trace, edits));
});
