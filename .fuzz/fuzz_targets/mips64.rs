//! The assembler of EduMIPS64 and WinMIPS64, and what their programs read.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tandem_fuzz::run_standard(["edumips64", "winmips64"], bytes));
