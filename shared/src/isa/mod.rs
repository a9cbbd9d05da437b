//! The vocabulary in which both instruction sets are tabulated.

pub mod mips;
pub mod vmips;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Pc, Register};

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// The scalar set, which the `mips` and `aras` machines run.
    Mips,
    /// The vector set.
    Vmips,
}

impl Isa {
    /// The name in lower case, as commands and JSON have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mips => "mips",
            Self::Vmips => "vmips",
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name().to_uppercase())
    }
}

/// The positions of the ones in `bits`, rising: the elements of a mask, or the slots of a set of registers.
#[inline]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// A set of numbered registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum File {
    Integer,
    Float,
    Scalar,
    Vector,
}

impl File {
    pub const ALL: [Self; 4] = [Self::Integer, Self::Float, Self::Scalar, Self::Vector];

    /// What its registers' names begin with.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Integer => "R",
            Self::Float => "F",
            Self::Scalar => "SR",
            Self::Vector => "VR",
        }
    }

    pub fn size(self) -> u8 {
        match self {
            Self::Integer | Self::Float => 32,
            Self::Scalar | Self::Vector => 8,
        }
    }

    pub fn register(self, number: u8) -> Register {
        match self {
            Self::Integer => Register::Integer(number),
            Self::Float => Register::Float(number),
            Self::Scalar => Register::Scalar(number),
            Self::Vector => Register::Vector(number),
        }
    }
}

/// What is written at one operand position, and the field of [`Instruction`] that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The register written, in `d`.
    Dest(File),
    /// The register that a store reads, in `d`.
    Data(File),
    /// The first source, in `a`.
    A(File),
    /// The second source, in `b`.
    B(File),
    /// A number, in `imm`.
    Immediate,
    /// `imm(Ra)`.
    Displacement,
    /// A label, whose instruction's position is in `imm`.
    Label,
    /// A label or a distance from this instruction; `imm` is again the position.
    Offset,
}

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To `imm` if taken.
    Branch,
    /// To `imm`.
    Jump,
    /// To a place that only the trace knows.
    Indirect,
    Halt,
}

/// One row of an instruction set's table.
#[derive(Debug)]
pub struct Definition<O: Opcode> {
    pub op: O,
    pub mnemonic: &'static str,
    pub operands: &'static [Operand],
    pub kind: O::Kind,
    /// Sources that no operand names.
    pub also_reads: &'static [Register],
    /// A destination that no operand names.
    pub also_writes: Option<Register>,
}

impl<O: Opcode> Definition<O> {
    const fn new(op: O, mnemonic: &'static str, operands: &'static [Operand], kind: O::Kind) -> Self {
        Self { op, mnemonic, operands, kind, also_reads: &[], also_writes: None }
    }

    const fn reading(self, also_reads: &'static [Register]) -> Self {
        Self { also_reads, ..self }
    }

    const fn writing(self, register: Register) -> Self {
        Self { also_writes: Some(register), ..self }
    }
}

/// The operations of one instruction set.
pub trait Opcode: Copy + fmt::Debug + PartialEq + 'static {
    /// What sort of work an operation is, which decides its unit.
    type Kind: Copy + fmt::Debug;

    const ISA: Isa;
    /// One row for each operation, in the order of the enum.
    const TABLE: &'static [Definition<Self>];
    /// Other spellings, each with the mnemonic that it stands for.
    const ALIASES: &'static [(&'static str, &'static str)];

    fn definition(self) -> &'static Definition<Self>;
    fn flow(self) -> Flow;
}

/// A decoded instruction. Its [`Operand`]s say which fields mean something; the others are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instruction<O> {
    pub op: O,
    pub d: u8,
    pub a: u8,
    pub b: u8,
    pub imm: i32,
}

impl<O: Opcode> Instruction<O> {
    pub fn definition(&self) -> &'static Definition<O> {
        self.op.definition()
    }

    #[inline]
    pub fn kind(&self) -> O::Kind {
        self.op.definition().kind
    }

    /// Where a branch or jump goes.
    #[inline]
    pub fn target(&self) -> Pc {
        Pc(self.imm as u32)
    }

    pub fn destination(&self) -> Option<Register> {
        let definition = self.op.definition();
        match definition.operands.first() {
            Some(Operand::Dest(file)) => Some(file.register(self.d)),
            _ => definition.also_writes,
        }
    }

    /// Every register that it reads, named or not.
    pub fn sources(&self) -> impl Iterator<Item = Register> {
        let definition = self.op.definition();
        let read = definition.operands.iter().filter(|operand| !matches!(operand, Operand::Dest(_)));
        let named = read.filter_map(|&operand| self.register(operand));
        named.chain(definition.also_reads.iter().copied())
    }

    /// The registers that it reads and the one that it writes, as a bit for each one's slot.
    pub fn slots(&self) -> (u64, u64) {
        let bit = |register: Register| 1 << register.slot();
        (self.sources().fold(0, |reads, source| reads | bit(source)), self.destination().map_or(0, bit))
    }

    /// The register that it has at `operand`.
    pub fn register(&self, operand: Operand) -> Option<Register> {
        self.field(operand).map(|(file, number)| file.register(number))
    }

    /// The file and number of the register that it has at `operand`.
    pub fn field(&self, operand: Operand) -> Option<(File, u8)> {
        match operand {
            Operand::Dest(file) | Operand::Data(file) => Some((file, self.d)),
            Operand::A(file) => Some((file, self.a)),
            Operand::B(file) => Some((file, self.b)),
            Operand::Displacement => Some((File::Integer, self.a)),
            Operand::Immediate | Operand::Label | Operand::Offset => None,
        }
    }

    /// Whether an assembler could have made this, in a program of `length` instructions.
    pub(crate) fn is_valid(&self, length: usize) -> bool {
        self.op.definition().operands.iter().all(|&operand| match self.field(operand) {
            Some((file, number)) => number < file.size(),
            None => operand != Operand::Label || self.target().index() <= length,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_table_is_in_the_order_of_its_enum() {
        assert!(mips::Op::TABLE.iter().enumerate().all(|(index, row)| row.op as usize == index));
        assert!(vmips::Op::TABLE.iter().enumerate().all(|(index, row)| row.op as usize == index));
        assert_eq!(vmips::Op::TABLE.len(), 51);
    }
}
