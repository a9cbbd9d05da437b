//! The settings files of each machine but `aras`, whose files have a target of their own.
#![no_main]

use tandem_timing::Machine;

const MACHINES: [Machine; 4] = [Machine::Mips, Machine::Vmips, Machine::Scoreboard, Machine::Tomasulo];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tandem_fuzz::configure(MACHINES[bytes.len() % MACHINES.len()], bytes);
});
