//! The trace reader behind valid checksums, through to timing.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [machine, edits @ ..] = bytes {
        let tour = usize::from(matches!(machine % 6, 2 | 3));
        tandem_fuzz::replay_on(*machine, &tandem_fuzz::damaged(tour, edits));
    }
});
