//! MIPS64 as the simulators EduMIPS64 and WinMIPS64 have it. `docs/mips64.md` describes it.
//!
//! `table` lists the instructions and `interpreter` executes them. A program prints through EduMIPS64's `calls` or
//! WinMIPS64's `terminal`.

mod assembler;
mod calls;
mod decoded;
mod dialects;
mod fault;
mod files;
mod interpreter;
mod simulator;
mod state;
mod table;
mod terminal;
#[cfg(test)]
mod tests;

use tandem_shared::state::ByteOrder;

use self::interpreter::Mips64;
use self::simulator::{EDUMIPS64, WINMIPS64};
use super::{InstructionSet, StarterFile};

pub(super) static INSTRUCTION_SET: InstructionSet = InstructionSet {
    name: "mips64",
    architecture: state::architecture,
    byte_order: ByteOrder::Little,
    result_register: None,
    dialects: &[&WINMIPS64, &EDUMIPS64],

    program_file_name: "program.s",
    start_files: &[],
    other_start_files: &[&files::START_DATA, &files::START_REGISTERS],
    dumps: &[&files::REGISTERS, &files::MEMORY],
    starter_files: &[StarterFile { name: "program.s", text: include_str!("starter/winmips64.s") }],
    open_choices: &[],

    mnemonic: |_| None,
    neighbours: &[],
    likeness: |_| 0,
    is_marked: dialects::is_marked,
    assemble: dialects::assemble,
    interpreter: |program, _| Ok(Box::new(Mips64::new(program)?)),
    compiled: None,
};
