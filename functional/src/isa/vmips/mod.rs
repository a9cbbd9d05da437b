//! VMIPS, the vector instruction set. `docs/vmips.md` describes it.

mod describe;
mod fault;
pub(crate) mod files;
mod interpreter;
mod neighbours;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod vector;

use tandem_shared::state::ByteOrder;
use tandem_shared::{Architecture, Isa};

use self::describe::describe;
use self::interpreter::Vmips;
pub(crate) use self::table::Op;
use super::{InstructionSet, StarterFile};
use crate::assembler;
use crate::dialect::COURSE;
use crate::options::OpenChoice;
use crate::table::Opcode;

pub(super) static INSTRUCTION_SET: InstructionSet = InstructionSet {
    name: "vmips",
    architecture: || Architecture::of(Isa::Vmips),
    byte_order: ByteOrder::Little,
    result_register: None,
    dialects: &[&COURSE],

    program_file_name: "Code.asm",
    start_files: &[&files::START_SCALAR_MEMORY, &files::START_VECTOR_MEMORY],
    other_start_files: &[&files::START_REGISTERS],
    dumps: &[&files::SCALAR_REGISTERS, &files::VECTOR_REGISTERS, &files::SCALAR_MEMORY, &files::VECTOR_MEMORY],
    starter_files: &[
        StarterFile { name: "Code.asm", text: include_str!("starter/Code.asm") },
        StarterFile { name: "SDMEM.txt", text: include_str!("starter/SDMEM.txt") },
        StarterFile { name: "VDMEM.txt", text: include_str!("starter/VDMEM.txt") },
    ],
    open_choices: &[OpenChoice::BranchOffsets, OpenChoice::Division],

    mnemonic: Op::mnemonic,
    neighbours: Op::NEIGHBOURS,
    likeness: assembler::likeness::<Op>,
    is_marked: |_| false,
    assemble: |source, options| assembler::assemble(source, options, describe),
    interpreter: |program, options| Ok(Box::new(Vmips::new(program, options)?)),
    compiled: None,
};
