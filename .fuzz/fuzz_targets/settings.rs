//! The settings files of `mips` and `vmips`.
#![no_main]

use tandem_timing::Machine;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tandem_fuzz::configure(if bytes.contains(&b'=') { Machine::Vmips } else { Machine::Mips }, bytes);
});
