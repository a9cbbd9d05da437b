//! The assembler of MARS and SPIM, and what their programs read.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tandem_fuzz::run_standard(["mars", "spim"], bytes));
