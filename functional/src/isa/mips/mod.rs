//! The MIPS course's scalar instruction set. `docs/mips.md` describes it.

mod describe;
mod fault;
pub(crate) mod files;
mod interpreter;
mod neighbours;
mod state;
mod table;
#[cfg(test)]
mod tests;

use tandem_shared::state::ByteOrder;
use tandem_shared::{Architecture, Isa};

use self::describe::describe;
use self::interpreter::Mips;
pub(crate) use self::table::Op;
use super::{InstructionSet, StarterFile};
use crate::assembler;
use crate::dialect::COURSE;
use crate::options::OpenChoice;
use crate::table::Opcode;

pub(super) static INSTRUCTION_SET: InstructionSet = InstructionSet {
    name: "mips",
    architecture: || Architecture::of(Isa::Mips),
    byte_order: ByteOrder::Big,
    result_register: None,
    dialects: &[&COURSE],

    program_file_name: "inst.txt",
    start_files: &[&files::START_DATA, &files::START_REGISTERS],
    other_start_files: &[],
    dumps: &[&files::REGISTERS, &files::FLOAT_REGISTERS, &files::DATA],
    starter_files: &[
        StarterFile { name: "inst.txt", text: include_str!("starter/inst.txt") },
        StarterFile { name: "data.txt", text: include_str!("starter/data.txt") },
        StarterFile { name: "reg.txt", text: include_str!("starter/reg.txt") },
    ],
    open_choices: &[OpenChoice::Unaligned],

    mnemonic: Op::mnemonic,
    neighbours: Op::NEIGHBOURS,
    likeness: assembler::likeness::<Op>,
    is_marked: |_| false,
    assemble: |source, options| assembler::assemble(source, options, describe),
    interpreter: |program, options| Ok(Box::new(Mips::new(program, options)?)),
    compiled: None,
};
