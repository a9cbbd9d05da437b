//! What machines and views are told of each VMIPS instruction.

use tandem_shared::instruction::Flow;
use tandem_shared::{Architecture, Instruction, Pc, Register};

use super::table::{Class, Op};
use crate::table::{Decoded, Operand};

/// Every element is one word.
const ELEMENT_BYTES: u8 = 4;

pub(super) fn describe(decoded: &Decoded<Op>, pc: Pc, architecture: &Architecture) -> Instruction {
    let mut instruction = decoded.outline(pc, architecture);
    instruction.is_vector = decoded.registers(|_| true).any(|register| matches!(register, Register::Vector(_)));
    instruction.disassembly = disassembly(decoded, architecture).into();
    match decoded.row().class {
        Class::Compute(work) => instruction.work = work,
        Class::Memory(addressing) => {
            let mut access = decoded.memory_access(ELEMENT_BYTES, architecture);
            access.addressing = addressing;
            instruction.access = Some(access);
        }
        Class::Branch => {
            instruction.flow = Flow::Branch;
            instruction.target = decoded.target();
        }
        Class::Halt => instruction.flow = Flow::Halt,
    }
    instruction
}

/// The mnemonic and the registers, as the course's resolved trace has them. That shows the addresses of a load or
/// store in place of the registers that make them up.
fn disassembly(decoded: &Decoded<Op>, architecture: &Architecture) -> String {
    let row = decoded.row();
    let is_memory = matches!(row.class, Class::Memory(_));
    let is_shown = |operand| !is_memory || matches!(operand, Operand::Dest(_) | Operand::Data(_));

    let mut text = row.mnemonic.to_owned();
    for register in decoded.registers(is_shown) {
        text.push(' ');
        text.push_str(architecture.register_name(register));
    }
    text
}
