//! MIPS32, as the simulators MARS and SPIM have it and as compilers use it. `docs/mips32.md` describes it.
//!
//! The `assembler` makes real machine words by the `table`, whose `field`s say where each operand goes. `word` takes
//! them apart again, and the `processor` executes them. It has two worlds to work in: the simulators' `interpreter`, where a
//! program reads and prints through the `services`, and a process of `linux`.

mod assembler;
mod fault;
mod field;
mod files;
mod fpu;
mod interpreter;
mod linux;
mod memory_map;
mod processor;
mod services;
mod simulator;
mod space;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod word;

use tandem_shared::Register;
use tandem_shared::state::ByteOrder;

use self::interpreter::Mips32;
use self::simulator::{MARS, SPIM};
use super::{InstructionSet, StarterFile};
use crate::standard::{Outline, numbered_register};

pub(super) static INSTRUCTION_SET: InstructionSet = InstructionSet {
    name: "mips32",
    architecture: state::architecture,
    byte_order: ByteOrder::Little,
    result_register: Some(Register::Integer(state::V0)),
    dialects: &[&MARS, &SPIM],

    program_file_name: "program.s",
    start_files: &[],
    other_start_files: &[&files::START_DATA, &files::START_REGISTERS],
    dumps: &[&files::REGISTERS, &files::MEMORY],
    starter_files: &[StarterFile { name: "program.s", text: include_str!("starter/mars.s") }],
    open_choices: &[],

    mnemonic: |_| None,
    neighbours: &[],
    likeness: |_| 0,
    is_marked,
    assemble: assembler::assemble,
    interpreter: |program, _| Ok(Box::new(Mips32::new(program)?)),
    compiled: Some(&linux::COMPILED),
};

fn is_marked(statement: &Outline<'_>) -> bool {
    let head = statement.head.as_str();
    let is_bare_call = head == "syscall" && statement.operands().is_empty();
    matches!(head, "li" | "la" | "move" | ".globl" | ".macro" | ".eqv" | ".include")
        || is_bare_call
        || statement.has_register(|word| numbered_register(word, "$f").is_some())
}
