//! The VMIPS opcode table.

use tandem_shared::Isa;
use tandem_shared::Register::{self, Length, Mask};
use tandem_shared::instruction::Addressing::{self, Consecutive, Indexed, Strided};
use tandem_shared::instruction::Work;

use self::Class::{Branch, Compute, Halt, Memory};
use super::neighbours::NEIGHBOURS;
use crate::neighbour::Neighbour;
use crate::table::File::{self, Scalar, Vector};
use crate::table::Operand::{self, A, B, Data, Dest, Immediate, Offset};
use crate::table::{Alias, Opcode, Row};

/// Traces hold these by number, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Op {
    Addvv, Subvv, Mulvv, Divvv, Addvs, Subvs, Mulvs, Divvs,
    Seqvv, Snevv, Sgtvv, Sltvv, Sgevv, Slevv,
    Seqvs, Snevs, Sgtvs, Sltvs, Sgevs, Slevs,
    Unpacklo, Unpackhi, Packlo, Packhi,
    Lv, Sv, Lvws, Svws, Lvi, Svi,
    Cvm, Pop, Mtcl, Mfcl, Ls, Ss,
    Add, Sub, And, Or, Xor, Sll, Srl, Sra,
    Beq, Bne, Bgt, Blt, Bge, Ble, Halt,
}

/// What sort of thing an operation does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Class {
    /// Work on registers. A comparison uses the adder.
    Compute(Work),
    /// A load or a store.
    Memory(Addressing),
    Branch,
    Halt,
}

const VVV: &[Operand] = &[Dest(Vector), A(Vector), B(Vector)];
const VVS: &[Operand] = &[Dest(Vector), A(Vector), B(Scalar)];
const VV: &[Operand] = &[A(Vector), B(Vector)];
const VS: &[Operand] = &[A(Vector), B(Scalar)];
const SSS: &[Operand] = &[Dest(Scalar), A(Scalar), B(Scalar)];
const BRANCH: &[Operand] = &[A(Scalar), B(Scalar), Offset];
const LENGTH_AND_MASK: &[Register] = &[Length, Mask];

static TABLE: [Row<Op>; 51] = [
    Row::new(Op::Addvv, "ADDVV", VVV, Compute(Work::Add)).reading(LENGTH_AND_MASK),
    Row::new(Op::Subvv, "SUBVV", VVV, Compute(Work::Add)).reading(LENGTH_AND_MASK),
    Row::new(Op::Mulvv, "MULVV", VVV, Compute(Work::Multiply)).reading(LENGTH_AND_MASK),
    Row::new(Op::Divvv, "DIVVV", VVV, Compute(Work::Divide)).reading(LENGTH_AND_MASK),
    Row::new(Op::Addvs, "ADDVS", VVS, Compute(Work::Add)).reading(LENGTH_AND_MASK),
    Row::new(Op::Subvs, "SUBVS", VVS, Compute(Work::Add)).reading(LENGTH_AND_MASK),
    Row::new(Op::Mulvs, "MULVS", VVS, Compute(Work::Multiply)).reading(LENGTH_AND_MASK),
    Row::new(Op::Divvs, "DIVVS", VVS, Compute(Work::Divide)).reading(LENGTH_AND_MASK),
    Row::new(Op::Seqvv, "SEQVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Snevv, "SNEVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgtvv, "SGTVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sltvv, "SLTVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgevv, "SGEVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Slevv, "SLEVV", VV, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Seqvs, "SEQVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Snevs, "SNEVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgtvs, "SGTVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sltvs, "SLTVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Sgevs, "SGEVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Slevs, "SLEVS", VS, Compute(Work::Add)).reading(&[Length]).writing(Mask),
    Row::new(Op::Unpacklo, "UNPACKLO", VVV, Compute(Work::Shuffle)).reading(&[Length]),
    Row::new(Op::Unpackhi, "UNPACKHI", VVV, Compute(Work::Shuffle)).reading(&[Length]),
    Row::new(Op::Packlo, "PACKLO", VVV, Compute(Work::Shuffle)).reading(&[Length]),
    Row::new(Op::Packhi, "PACKHI", VVV, Compute(Work::Shuffle)).reading(&[Length]),
    Row::new(Op::Lv, "LV", &[Dest(Vector), A(Scalar)], Memory(Consecutive)).reading(LENGTH_AND_MASK),
    Row::new(Op::Sv, "SV", &[Data(Vector), A(Scalar)], Memory(Consecutive)).reading(LENGTH_AND_MASK),
    Row::new(Op::Lvws, "LVWS", &[Dest(Vector), A(Scalar), B(Scalar)], Memory(Strided)).reading(LENGTH_AND_MASK),
    Row::new(Op::Svws, "SVWS", &[Data(Vector), A(Scalar), B(Scalar)], Memory(Strided)).reading(LENGTH_AND_MASK),
    Row::new(Op::Lvi, "LVI", &[Dest(Vector), A(Scalar), B(Vector)], Memory(Indexed)).reading(LENGTH_AND_MASK),
    Row::new(Op::Svi, "SVI", &[Data(Vector), A(Scalar), B(Vector)], Memory(Indexed)).reading(LENGTH_AND_MASK),
    Row::new(Op::Cvm, "CVM", &[], Compute(Work::Logic)).writing(Mask),
    Row::new(Op::Pop, "POP", &[Dest(Scalar)], Compute(Work::Logic)).reading(&[Mask]),
    Row::new(Op::Mtcl, "MTCL", &[A(Scalar)], Compute(Work::Logic)).writing(Length),
    Row::new(Op::Mfcl, "MFCL", &[Dest(Scalar)], Compute(Work::Logic)).reading(&[Length]),
    Row::new(Op::Ls, "LS", &[Dest(Scalar), A(Scalar), Immediate], Memory(Addressing::Scalar)),
    Row::new(Op::Ss, "SS", &[Data(Scalar), A(Scalar), Immediate], Memory(Addressing::Scalar)),
    Row::new(Op::Add, "ADD", SSS, Compute(Work::Add)),
    Row::new(Op::Sub, "SUB", SSS, Compute(Work::Add)),
    Row::new(Op::And, "AND", SSS, Compute(Work::Logic)),
    Row::new(Op::Or, "OR", SSS, Compute(Work::Logic)),
    Row::new(Op::Xor, "XOR", SSS, Compute(Work::Logic)),
    Row::new(Op::Sll, "SLL", SSS, Compute(Work::Logic)),
    Row::new(Op::Srl, "SRL", SSS, Compute(Work::Logic)),
    Row::new(Op::Sra, "SRA", SSS, Compute(Work::Logic)),
    Row::new(Op::Beq, "BEQ", BRANCH, Branch),
    Row::new(Op::Bne, "BNE", BRANCH, Branch),
    Row::new(Op::Bgt, "BGT", BRANCH, Branch),
    Row::new(Op::Blt, "BLT", BRANCH, Branch),
    Row::new(Op::Bge, "BGE", BRANCH, Branch),
    Row::new(Op::Ble, "BLE", BRANCH, Branch),
    Row::new(Op::Halt, "HALT", &[], Halt),
];

impl Opcode for Op {
    type Class = Class;

    const ISA: Isa = Isa::Vmips;
    const TABLE: &'static [Row<Self>] = &TABLE;
    const ALIASES: &'static [Alias] = &[];
    const NEIGHBOURS: &'static [Neighbour] = NEIGHBOURS;
    const FILES: &'static [File] = &[Scalar, Vector];
    const HASH_MARKS_NUMBERS: bool = false;

    fn number(self) -> u8 {
        self as u8
    }
}
