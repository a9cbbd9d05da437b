//! Compiled programs: static ELF files for 32-bit MIPS Linux. `docs/compiled.md` describes them.
//!
//! `abi` says which files those are, and `start` lays one out in memory as Linux does. `process` runs the processor in
//! that address `space`, with the `code` decoded as it is reached, and the `kernel` answers its system calls.
//! Code that runs often gets a `translation`.

mod abi;
mod code;
mod fault;
mod kernel;
mod process;
mod space;
mod start;
#[cfg(test)]
mod tests;
mod translation;
mod watch;

use object::elf;
use tandem_shared::Register;

use super::state::SP;
use crate::isa::declaration::Compiled;

pub(super) static COMPILED: Compiled = Compiled {
    machine: elf::EM_MIPS,
    command: "mipsel-linux-gnu-gcc -O2 -g -static prog.c",
    stack_pointer: Register::Integer(SP),
    launch: start::launch,
};
