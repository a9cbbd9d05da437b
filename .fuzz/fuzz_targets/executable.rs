//! The loader of ELF files, their symbols and lines, and whatever their code does. Start it from `testcases/compiled`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tandem_fuzz::run_compiled(bytes));
