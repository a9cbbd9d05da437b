//! The MIPS instruction set.

use serde::{Deserialize, Serialize};

use super::File::{Float, Integer};
use super::Operand::{self, A, B, Data, Dest, Displacement, Immediate, Label};
use super::{Definition, Flow, Isa, Opcode};
use crate::Register;

pub type Instruction = super::Instruction<Op>;

/// The register that JAL writes.
pub const LINK: u8 = 31;

/// Traces store these by position, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[rustfmt::skip]
pub enum Op {
    Lw, Sw, Ld, Sd,
    Dadd, Dsub, Slt, Daddi, Dsubi, Slti,
    And, Or, Xor, Andi, Ori, Xori, Li, Lui, Nop,
    Dsll, Dsrl, Dsra, Dslli, Dsrli, Dsrai,
    Dmul, Ddiv, AddD, SubD, MulD, DivD,
    Beq, Bne, Beqz, Bnez, J, Jal, Jr, Hlt,
}

/// The work that an instruction needs done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Integer work with no carries.
    Logic,
    Add,
    /// Subtraction, which comparisons use too.
    Subtract,
    Load {
        words: u8,
    },
    Store {
        words: u8,
    },
    FpAdd,
    Multiply,
    Divide,
    Branch,
    Jump,
    Halt,
}

impl Kind {
    /// How many words of data memory it touches.
    #[inline]
    pub fn words(self) -> u8 {
        match self {
            Self::Load { words } | Self::Store { words } => words,
            _ => 0,
        }
    }
}

const RRR: &[Operand] = &[Dest(Integer), A(Integer), B(Integer)];
const RRI: &[Operand] = &[Dest(Integer), A(Integer), Immediate];
const RI: &[Operand] = &[Dest(Integer), Immediate];
const FFF: &[Operand] = &[Dest(Float), A(Float), B(Float)];

type Row = Definition<Op>;

static TABLE: [Row; 39] = [
    Row::new(Op::Lw, "LW", &[Dest(Integer), Displacement], Kind::Load { words: 1 }),
    Row::new(Op::Sw, "SW", &[Data(Integer), Displacement], Kind::Store { words: 1 }),
    Row::new(Op::Ld, "L.D", &[Dest(Float), Displacement], Kind::Load { words: 2 }),
    Row::new(Op::Sd, "S.D", &[Data(Float), Displacement], Kind::Store { words: 2 }),
    Row::new(Op::Dadd, "DADD", RRR, Kind::Add),
    Row::new(Op::Dsub, "DSUB", RRR, Kind::Subtract),
    Row::new(Op::Slt, "SLT", RRR, Kind::Subtract),
    Row::new(Op::Daddi, "DADDI", RRI, Kind::Add),
    Row::new(Op::Dsubi, "DSUBI", RRI, Kind::Subtract),
    Row::new(Op::Slti, "SLTI", RRI, Kind::Subtract),
    Row::new(Op::And, "AND", RRR, Kind::Logic),
    Row::new(Op::Or, "OR", RRR, Kind::Logic),
    Row::new(Op::Xor, "XOR", RRR, Kind::Logic),
    Row::new(Op::Andi, "ANDI", RRI, Kind::Logic),
    Row::new(Op::Ori, "ORI", RRI, Kind::Logic),
    Row::new(Op::Xori, "XORI", RRI, Kind::Logic),
    Row::new(Op::Li, "LI", RI, Kind::Logic),
    Row::new(Op::Lui, "LUI", RI, Kind::Logic),
    Row::new(Op::Nop, "NOP", &[], Kind::Logic),
    Row::new(Op::Dsll, "DSLL", RRR, Kind::Logic),
    Row::new(Op::Dsrl, "DSRL", RRR, Kind::Logic),
    Row::new(Op::Dsra, "DSRA", RRR, Kind::Logic),
    Row::new(Op::Dslli, "DSLL", RRI, Kind::Logic),
    Row::new(Op::Dsrli, "DSRL", RRI, Kind::Logic),
    Row::new(Op::Dsrai, "DSRA", RRI, Kind::Logic),
    Row::new(Op::Dmul, "DMUL", RRR, Kind::Multiply),
    Row::new(Op::Ddiv, "DDIV", RRR, Kind::Divide),
    Row::new(Op::AddD, "ADD.D", FFF, Kind::FpAdd),
    Row::new(Op::SubD, "SUB.D", FFF, Kind::FpAdd),
    Row::new(Op::MulD, "MUL.D", FFF, Kind::Multiply),
    Row::new(Op::DivD, "DIV.D", FFF, Kind::Divide),
    Row::new(Op::Beq, "BEQ", &[A(Integer), B(Integer), Label], Kind::Branch),
    Row::new(Op::Bne, "BNE", &[A(Integer), B(Integer), Label], Kind::Branch),
    Row::new(Op::Beqz, "BEQZ", &[A(Integer), Label], Kind::Branch),
    Row::new(Op::Bnez, "BNEZ", &[A(Integer), Label], Kind::Branch),
    Row::new(Op::J, "J", &[Label], Kind::Jump),
    Row::new(Op::Jal, "JAL", &[Label], Kind::Jump).writing(Register::Integer(LINK)),
    Row::new(Op::Jr, "JR", &[A(Integer)], Kind::Jump),
    Row::new(Op::Hlt, "HLT", &[], Kind::Halt),
];

impl Opcode for Op {
    type Kind = Kind;

    const ISA: Isa = Isa::Mips;
    const TABLE: &'static [Row] = &TABLE;
    const ALIASES: &'static [(&'static str, &'static str)] =
        &[("HALT", "HLT"), ("DADDU", "DADD"), ("DSUBU", "DSUB"), ("DADDIU", "DADDI"), ("DADDUI", "DADDI")];

    #[inline]
    fn definition(self) -> &'static Row {
        &TABLE[self as usize]
    }

    fn flow(self) -> Flow {
        match self.definition().kind {
            Kind::Branch => Flow::Branch,
            Kind::Jump if self == Self::Jr => Flow::Indirect,
            Kind::Jump => Flow::Jump,
            Kind::Halt => Flow::Halt,
            _ => Flow::Next,
        }
    }
}
