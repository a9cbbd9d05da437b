//! The trace reader, on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(tandem_fuzz::replay_on(bytes.len() as u8, bytes)));
