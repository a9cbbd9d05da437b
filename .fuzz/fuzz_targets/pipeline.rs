//! The TOML files of `aras`. A pipeline that is accepted must never get stuck.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tandem_fuzz::configure(tandem_timing::Machine::Aras, bytes));
