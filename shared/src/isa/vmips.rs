//! The VMIPS instruction set.

use serde::{Deserialize, Serialize};

use self::Addressing::{Consecutive, Indexed, Strided};
use super::File::{Scalar, Vector};
use super::Operand::{self, A, B, Data, Dest, Immediate, Offset};
use super::{Definition, Flow, Isa, Opcode};
use crate::Register::{self, Length, Mask};

pub type Instruction = super::Instruction<Op>;

/// Elements in a vector register.
pub const ELEMENTS: usize = 64;

/// The elements that take part, one bit each: those under `length` whose `mask` bit is set.
#[inline]
pub fn active_elements(length: u32, mask: u64) -> u64 {
    mask & !u64::MAX.checked_shl(length).unwrap_or(0)
}

/// Traces store these by position, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[rustfmt::skip]
pub enum Op {
    Addvv, Subvv, Mulvv, Divvv, Addvs, Subvs, Mulvs, Divvs,
    Seqvv, Snevv, Sgtvv, Sltvv, Sgevv, Slevv,
    Seqvs, Snevs, Sgtvs, Sltvs, Sgevs, Slevs,
    Unpacklo, Unpackhi, Packlo, Packhi,
    Lv, Sv, Lvws, Svws, Lvi, Svi,
    Cvm, Pop, Mtcl, Mfcl, Ls, Ss,
    Add, Sub, And, Or, Xor, Sll, Srl, Sra,
    Beq, Bne, Bgt, Blt, Bge, Ble, Halt,
}

/// The work that an instruction needs done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Add,
    Multiply,
    Divide,
    Compare,
    Shuffle,
    Memory(Addressing),
    Scalar,
    ScalarMemory,
    Branch,
    Halt,
}

impl Kind {
    /// Whether the vector length governs it.
    #[inline]
    pub fn is_vector(self) -> bool {
        !matches!(self, Self::Scalar | Self::ScalarMemory | Self::Branch | Self::Halt)
    }
}

/// How a vector load or store finds its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    Consecutive,
    Strided,
    Indexed,
}

const VVV: &[Operand] = &[Dest(Vector), A(Vector), B(Vector)];
const VVS: &[Operand] = &[Dest(Vector), A(Vector), B(Scalar)];
const VV: &[Operand] = &[A(Vector), B(Vector)];
const VS: &[Operand] = &[A(Vector), B(Scalar)];
const SSS: &[Operand] = &[Dest(Scalar), A(Scalar), B(Scalar)];
const BRANCH: &[Operand] = &[A(Scalar), B(Scalar), Offset];
const LENGTH_AND_MASK: &[Register] = &[Length, Mask];

type Row = Definition<Op>;

static TABLE: [Row; 51] = [
    Row::new(Op::Addvv, "ADDVV", VVV, Kind::Add).reading(LENGTH_AND_MASK),
    Row::new(Op::Subvv, "SUBVV", VVV, Kind::Add).reading(LENGTH_AND_MASK),
    Row::new(Op::Mulvv, "MULVV", VVV, Kind::Multiply).reading(LENGTH_AND_MASK),
    Row::new(Op::Divvv, "DIVVV", VVV, Kind::Divide).reading(LENGTH_AND_MASK),
    Row::new(Op::Addvs, "ADDVS", VVS, Kind::Add).reading(LENGTH_AND_MASK),
    Row::new(Op::Subvs, "SUBVS", VVS, Kind::Add).reading(LENGTH_AND_MASK),
    Row::new(Op::Mulvs, "MULVS", VVS, Kind::Multiply).reading(LENGTH_AND_MASK),
    Row::new(Op::Divvs, "DIVVS", VVS, Kind::Divide).reading(LENGTH_AND_MASK),
    Row::new(Op::Seqvv, "SEQVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Snevv, "SNEVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgtvv, "SGTVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sltvv, "SLTVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgevv, "SGEVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Slevv, "SLEVV", VV, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Seqvs, "SEQVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Snevs, "SNEVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgtvs, "SGTVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sltvs, "SLTVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgevs, "SGEVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Slevs, "SLEVS", VS, Kind::Compare).reading(&[Length]).writing(Mask),
    Row::new(Op::Unpacklo, "UNPACKLO", VVV, Kind::Shuffle).reading(&[Length]),
    Row::new(Op::Unpackhi, "UNPACKHI", VVV, Kind::Shuffle).reading(&[Length]),
    Row::new(Op::Packlo, "PACKLO", VVV, Kind::Shuffle).reading(&[Length]),
    Row::new(Op::Packhi, "PACKHI", VVV, Kind::Shuffle).reading(&[Length]),
    Row::new(Op::Lv, "LV", &[Dest(Vector), A(Scalar)], Kind::Memory(Consecutive)).reading(LENGTH_AND_MASK),
    Row::new(Op::Sv, "SV", &[Data(Vector), A(Scalar)], Kind::Memory(Consecutive)).reading(LENGTH_AND_MASK),
    Row::new(Op::Lvws, "LVWS", &[Dest(Vector), A(Scalar), B(Scalar)], Kind::Memory(Strided)).reading(LENGTH_AND_MASK),
    Row::new(Op::Svws, "SVWS", &[Data(Vector), A(Scalar), B(Scalar)], Kind::Memory(Strided)).reading(LENGTH_AND_MASK),
    Row::new(Op::Lvi, "LVI", &[Dest(Vector), A(Scalar), B(Vector)], Kind::Memory(Indexed)).reading(LENGTH_AND_MASK),
    Row::new(Op::Svi, "SVI", &[Data(Vector), A(Scalar), B(Vector)], Kind::Memory(Indexed)).reading(LENGTH_AND_MASK),
    Row::new(Op::Cvm, "CVM", &[], Kind::Scalar).writing(Mask),
    Row::new(Op::Pop, "POP", &[Dest(Scalar)], Kind::Scalar).reading(&[Mask]),
    Row::new(Op::Mtcl, "MTCL", &[A(Scalar)], Kind::Scalar).writing(Length),
    Row::new(Op::Mfcl, "MFCL", &[Dest(Scalar)], Kind::Scalar).reading(&[Length]),
    Row::new(Op::Ls, "LS", &[Dest(Scalar), A(Scalar), Immediate], Kind::ScalarMemory),
    Row::new(Op::Ss, "SS", &[Data(Scalar), A(Scalar), Immediate], Kind::ScalarMemory),
    Row::new(Op::Add, "ADD", SSS, Kind::Scalar),
    Row::new(Op::Sub, "SUB", SSS, Kind::Scalar),
    Row::new(Op::And, "AND", SSS, Kind::Scalar),
    Row::new(Op::Or, "OR", SSS, Kind::Scalar),
    Row::new(Op::Xor, "XOR", SSS, Kind::Scalar),
    Row::new(Op::Sll, "SLL", SSS, Kind::Scalar),
    Row::new(Op::Srl, "SRL", SSS, Kind::Scalar),
    Row::new(Op::Sra, "SRA", SSS, Kind::Scalar),
    Row::new(Op::Beq, "BEQ", BRANCH, Kind::Branch),
    Row::new(Op::Bne, "BNE", BRANCH, Kind::Branch),
    Row::new(Op::Bgt, "BGT", BRANCH, Kind::Branch),
    Row::new(Op::Blt, "BLT", BRANCH, Kind::Branch),
    Row::new(Op::Bge, "BGE", BRANCH, Kind::Branch),
    Row::new(Op::Ble, "BLE", BRANCH, Kind::Branch),
    Row::new(Op::Halt, "HALT", &[], Kind::Halt),
];

impl Opcode for Op {
    type Kind = Kind;

    const ISA: Isa = Isa::Vmips;
    const TABLE: &'static [Row] = &TABLE;
    const ALIASES: &'static [(&'static str, &'static str)] = &[];

    #[inline]
    fn definition(self) -> &'static Row {
        &TABLE[self as usize]
    }

    fn flow(self) -> Flow {
        match self.definition().kind {
            Kind::Branch => Flow::Branch,
            Kind::Halt => Flow::Halt,
            _ => Flow::Next,
        }
    }
}
