//! What machines and views are told of an instruction of MIPS32 or MIPS64.

use tandem_shared::instruction::{Addition, Flow, Link, MemoryAccess, Operand, Sign, Work};
use tandem_shared::{Address, Architecture, Instruction, Pc, Register, RegisterSet};

use super::bytes::Size;
use super::registers::RETURN_ADDRESS;

const ZERO: Register = Register::Integer(0);
const LINK: Register = Register::Integer(RETURN_ADDRESS);

/// What an instruction does, as far as a machine cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// It adds or subtracts its first source and its second, or its number.
    Sum(Sign),
    Compute(Work),
    /// A move that happens only if a condition holds.
    ConditionalMove,
    Load(Size),
    Store(Size),
    Branch,
    Jump,
    /// A jump to the address in its source.
    JumpRegister,
    SystemCall,
    Halt,
}

/// What one instruction names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    /// Its sources apart from `base` and `index`, in the order of the operation.
    pub(crate) reads: Vec<Register>,
    pub(crate) writes: Vec<Register>,
    /// The register that a load or store adds its number to.
    pub(crate) base: Option<Register>,
    /// The register that it adds in place of a number.
    pub(crate) index: Option<Register>,
    pub(crate) number: i32,
    /// Where a branch or jump goes.
    pub(crate) target: Pc,
}

impl Usage {
    /// The description of the instruction at `pc`, which lies at `address`.
    pub(crate) fn describe(&self, class: Class, pc: Pc, address: Address, architecture: &Architecture) -> Instruction {
        let zero = architecture.set_of([ZERO]);
        let base = architecture.set_of(self.base.into_iter().chain(self.index));
        let sources = architecture.set_of(self.reads.iter().copied());
        let destinations = architecture.set_of(self.writes.iter().copied());

        let mut instruction = Instruction::default();
        instruction.address = address;
        instruction.reads = (sources | base) - zero;
        instruction.zero_reads = (sources | base) & zero;
        instruction.writes = destinations - zero;
        instruction.zero_writes = destinations & zero;
        match class {
            Class::Sum(sign) => {
                instruction.work = Work::Add;
                instruction.addition = self.reads.first().map(|&left| {
                    let right = self.reads.get(1).map(|&right| operand(right, architecture));
                    Addition { left: operand(left, architecture), sign, right: right.unwrap_or(self.constant()) }
                });
            }
            Class::Compute(work) => instruction.work = work,
            Class::ConditionalMove => instruction.is_conditional = true,
            Class::Load(size) => instruction.access = Some(MemoryAccess::load(size.bytes() as u8, base - zero)),
            Class::Store(size) => {
                instruction.access = Some(MemoryAccess::store(size.bytes() as u8, base - zero, sources - zero));
            }
            Class::Branch => {
                instruction.flow = Flow::Branch;
                instruction.target = self.target;
                // A branch adds its distance to the address of the next instruction.
                let distance = 4 * (self.target.0 as i32 - pc.plus(1).0 as i32);
                let next = Operand::Constant(address.plus(4).0 as i32);
                instruction.addition =
                    Some(Addition { left: next, sign: Sign::Plus, right: Operand::Constant(distance) });
            }
            Class::Jump => {
                instruction.flow = Flow::Jump;
                instruction.target = self.target;
            }
            Class::JumpRegister => instruction.flow = Flow::Indirect,
            Class::SystemCall => instruction.flow = Flow::SystemCall,
            Class::Halt => instruction.flow = Flow::Halt,
        }
        if let Some(base) = self.base {
            let left = operand(base, architecture);
            let right = self.index.map_or(self.constant(), |index| operand(index, architecture));
            instruction.addition = Some(Addition { left, sign: Sign::Plus, right });
        }
        instruction.link = self.link(instruction.flow, instruction.writes);
        instruction
    }

    fn constant(&self) -> Operand {
        Operand::Constant(self.number)
    }

    /// A transfer that keeps an address to come back to is a call.
    fn link(&self, flow: Flow, writes: RegisterSet) -> Link {
        if flow.is_transfer() && !writes.is_empty() {
            Link::Call
        } else if flow == Flow::Indirect && self.reads == [LINK] {
            Link::Return
        } else {
            Link::None
        }
    }
}

fn operand(register: Register, architecture: &Architecture) -> Operand {
    match architecture.id(register) {
        Some(id) if register != ZERO => Operand::Register(id),
        _ => Operand::Constant(0),
    }
}
