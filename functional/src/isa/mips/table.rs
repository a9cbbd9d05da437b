//! The MIPS opcode table.

use tandem_shared::instruction::{Sign, Work};
use tandem_shared::{Isa, Register};

use self::Class::{Branch, Call, Compute, Halt, IndirectJump, Jump, Memory, Sum};
use super::neighbours::NEIGHBOURS;
use crate::neighbour::Neighbour;
use crate::table::File::{self, Float, Integer};
use crate::table::Operand::{self, A, B, Data, Dest, Displacement, Immediate, Label};
use crate::table::{Alias, Field, Opcode, Row};

/// The register in which JAL leaves the return address.
pub(super) const LINK: u8 = 31;

/// Traces hold these by number, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Op {
    Lw, Sw, Ld, Sd,
    Dadd, Dsub, Slt, Daddi, Dsubi, Slti,
    And, Or, Xor, Andi, Ori, Xori, Li, Lui, Nop,
    Dsll, Dsrl, Dsra, Dslli, Dsrli, Dsrai,
    Dmul, Ddiv, AddD, SubD, MulD, DivD,
    Beq, Bne, Beqz, Bnez, J, Jal, Jr, Hlt,
}

/// What sort of thing an operation does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Class {
    /// Integer addition or subtraction. A comparison subtracts.
    Sum(Sign),
    /// Any other work on registers.
    Compute(Work),
    /// A load or a store.
    Memory {
        bytes: u8,
    },
    Branch,
    Jump,
    Call,
    IndirectJump,
    Halt,
}

const RRR: &[Operand] = &[Dest(Integer), A(Integer), B(Integer)];
const RRI: &[Operand] = &[Dest(Integer), A(Integer), Immediate];
const RI: &[Operand] = &[Dest(Integer), Immediate];
const FFF: &[Operand] = &[Dest(Float), A(Float), B(Float)];

const HALF_WORD: Field = Field { bits: 16, least: -0x8000, advice: "`LI` loads all 32 bits of a number" };
const AMOUNT: Field = Field { bits: 5, least: 0, advice: "a register has 32 bits, and is shifted by 0 to 31" };

static TABLE: [Row<Op>; 39] = [
    Row::new(Op::Lw, "LW", &[Dest(Integer), Displacement], Memory { bytes: 4 }),
    Row::new(Op::Sw, "SW", &[Data(Integer), Displacement], Memory { bytes: 4 }),
    Row::new(Op::Ld, "L.D", &[Dest(Float), Displacement], Memory { bytes: 8 }),
    Row::new(Op::Sd, "S.D", &[Data(Float), Displacement], Memory { bytes: 8 }),
    Row::new(Op::Dadd, "DADD", RRR, Sum(Sign::Plus)),
    Row::new(Op::Dsub, "DSUB", RRR, Sum(Sign::Minus)),
    Row::new(Op::Slt, "SLT", RRR, Sum(Sign::Minus)),
    Row::new(Op::Daddi, "DADDI", RRI, Sum(Sign::Plus)),
    Row::new(Op::Dsubi, "DSUBI", RRI, Sum(Sign::Minus)),
    Row::new(Op::Slti, "SLTI", RRI, Sum(Sign::Minus)),
    Row::new(Op::And, "AND", RRR, Compute(Work::Logic)),
    Row::new(Op::Or, "OR", RRR, Compute(Work::Logic)),
    Row::new(Op::Xor, "XOR", RRR, Compute(Work::Logic)),
    Row::new(Op::Andi, "ANDI", RRI, Compute(Work::Logic)),
    Row::new(Op::Ori, "ORI", RRI, Compute(Work::Logic)),
    Row::new(Op::Xori, "XORI", RRI, Compute(Work::Logic)),
    Row::new(Op::Li, "LI", RI, Compute(Work::Logic)),
    Row::new(Op::Lui, "LUI", RI, Compute(Work::Logic)).using(HALF_WORD),
    Row::new(Op::Nop, "NOP", &[], Compute(Work::Logic)),
    Row::new(Op::Dsll, "DSLL", RRR, Compute(Work::Logic)),
    Row::new(Op::Dsrl, "DSRL", RRR, Compute(Work::Logic)),
    Row::new(Op::Dsra, "DSRA", RRR, Compute(Work::Logic)),
    Row::new(Op::Dslli, "DSLL", RRI, Compute(Work::Logic)).using(AMOUNT),
    Row::new(Op::Dsrli, "DSRL", RRI, Compute(Work::Logic)).using(AMOUNT),
    Row::new(Op::Dsrai, "DSRA", RRI, Compute(Work::Logic)).using(AMOUNT),
    Row::new(Op::Dmul, "DMUL", RRR, Compute(Work::Multiply)),
    Row::new(Op::Ddiv, "DDIV", RRR, Compute(Work::Divide)),
    Row::new(Op::AddD, "ADD.D", FFF, Compute(Work::FloatAdd)),
    Row::new(Op::SubD, "SUB.D", FFF, Compute(Work::FloatAdd)),
    Row::new(Op::MulD, "MUL.D", FFF, Compute(Work::FloatMultiply)),
    Row::new(Op::DivD, "DIV.D", FFF, Compute(Work::FloatDivide)),
    Row::new(Op::Beq, "BEQ", &[A(Integer), B(Integer), Label], Branch),
    Row::new(Op::Bne, "BNE", &[A(Integer), B(Integer), Label], Branch),
    Row::new(Op::Beqz, "BEQZ", &[A(Integer), Label], Branch),
    Row::new(Op::Bnez, "BNEZ", &[A(Integer), Label], Branch),
    Row::new(Op::J, "J", &[Label], Jump),
    Row::new(Op::Jal, "JAL", &[Label], Call).writing(Register::Integer(LINK)),
    Row::new(Op::Jr, "JR", &[A(Integer)], IndirectJump),
    Row::new(Op::Hlt, "HLT", &[], Halt),
];

impl Opcode for Op {
    type Class = Class;

    const ISA: Isa = Isa::Mips;
    const TABLE: &'static [Row<Self>] = &TABLE;
    const ALIASES: &'static [Alias] = &[
        Alias { spelling: "HALT", mnemonic: "HLT" },
        Alias { spelling: "DADDU", mnemonic: "DADD" },
        Alias { spelling: "DSUBU", mnemonic: "DSUB" },
        Alias { spelling: "DADDIU", mnemonic: "DADDI" },
        Alias { spelling: "DADDUI", mnemonic: "DADDI" },
    ];
    const NEIGHBOURS: &'static [Neighbour] = NEIGHBOURS;
    const FILES: &'static [File] = &[Integer, Float];
    const HASH_MARKS_NUMBERS: bool = true;

    fn number(self) -> u8 {
        self as u8
    }
}
