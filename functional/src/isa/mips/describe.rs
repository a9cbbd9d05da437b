//! What machines and views are told of each MIPS instruction.

use tandem_shared::instruction::{Addition, Flow, Link, Operand, Sign, Work};
use tandem_shared::{Architecture, Instruction, Pc, Register};

use super::table::{Class, LINK, Op};
use crate::table::{self, Decoded, File, address_of};

pub(super) fn describe(decoded: &Decoded<Op>, pc: Pc, architecture: &Architecture) -> Instruction {
    let mut instruction = decoded.outline(pc, architecture);
    match decoded.row().class {
        Class::Sum(sign) => {
            instruction.work = Work::Add;
            instruction.addition = sum_of_operands(decoded, sign, architecture);
        }
        Class::Compute(work) => instruction.work = work,
        Class::Memory { bytes } => {
            instruction.access = Some(decoded.memory_access(bytes, architecture));
            instruction.addition = sum_of_operands(decoded, Sign::Plus, architecture);
        }
        Class::Branch => {
            instruction.flow = Flow::Branch;
            instruction.target = decoded.target();
            instruction.addition = Some(sum_for_target(pc, decoded.target()));
        }
        Class::Jump => {
            instruction.flow = Flow::Jump;
            instruction.target = decoded.target();
        }
        Class::Call => {
            instruction.flow = Flow::Jump;
            instruction.target = decoded.target();
            instruction.link = Link::Call;
        }
        Class::IndirectJump => {
            instruction.flow = Flow::Indirect;
            if decoded.a == LINK {
                instruction.link = Link::Return;
            }
        }
        Class::Halt => instruction.flow = Flow::Halt,
    }
    instruction
}

/// The adder gets Ra, and either Rb or the instruction's number.
fn sum_of_operands(decoded: &Decoded<Op>, sign: Sign, architecture: &Architecture) -> Option<Addition> {
    let register = |number| architecture.id(Register::Integer(number)).map(Operand::Register);
    let has_rb = decoded.row().operands.contains(&table::Operand::B(File::Integer));

    let left = register(decoded.a)?;
    let right = if has_rb { register(decoded.b)? } else { Operand::Constant(decoded.imm) };
    Some(Addition { left, sign, right })
}

/// A branch adds its distance to the address of the next instruction.
fn sum_for_target(pc: Pc, target: Pc) -> Addition {
    let next = address_of(pc.plus(1)).0 as i32;
    let distance = address_of(target).0 as i32 - next;
    Addition { left: Operand::Constant(next), sign: Sign::Plus, right: Operand::Constant(distance) }
}
