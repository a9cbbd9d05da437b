//! The MIPS64 instructions: how each is written, what it needs, and which simulator has it.

use tandem_shared::Register;
use tandem_shared::architecture::RegisterFile::{self, Float, Integer};
use tandem_shared::instruction::Sign;
use tandem_shared::instruction::Work::{Divide, FloatAdd, FloatDivide, FloatMultiply, Logic, Multiply};

use self::Operand::{
    A, B, CallNumber, Dest, Displacement, FlagB, FlagDest, Label, Reads, Shift, Signed, Unsigned, Upper, Writes,
};
use super::simulator::Simulator;
use crate::standard::Class::{
    self, Branch, Compute, ConditionalMove, Halt, Jump, JumpRegister, Load, Store, Sum, SystemCall,
};
use crate::standard::Size::{Byte, Double, Half, Word};
use crate::standard::{HI, LO, RETURN_ADDRESS};

/// Where EduMIPS64's calls find their arguments.
pub(super) const ARGUMENTS: u8 = 14;
/// Where they leave their result.
pub(super) const RESULT: u8 = 1;

/// What an instruction does. A trace's encodings hold these by position, so a new one goes at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Op {
    Lb, Lbu, Lh, Lhu, Lw, Lwu, Ld, Sb, Sh, Sw, Sd, Ldc1, Sdc1, Lwc1, Swc1,
    Dadd, Daddu, Dsub, Dsubu, Slt, Sltu, Daddi, Daddiu, Slti, Sltiu, And, Or, Xor, Dsllv, Dsrlv, Dsrav, Andi, Ori,
    Xori, Dsll, Dsrl, Dsra, Lui, Movz, Movn, Nop, Dmul, Dmuhu, Ddiv, Ddivu, Dmod,
    Add, Addu, Sub, Subu, Addi, Addiu, Sll, Srl, Sra, Sllv, Srlv, Srav,
    Mult, Multu, Dmult, Dmultu, Div, Divu, DdivHiLo, DdivuHiLo, Mfhi, Mflo,
    Beq, Bne, Beqz, Bnez, Bgez, Bc1t, Bc1f, J, Jal, Jr, Jalr, Halt, Syscall,
    AddD, SubD, MulD, DivD, MovD, CvtDL, CvtLD, CvtDW, CvtWD, CLtD, CEqD, CLeD, MovtD, MovfD, MovzD, MovnD, Mtc1,
    Dmtc1, Mfc1, Dmfc1,
}

/// What an instruction names, and which field of [`Decoded`](super::decoded::Decoded) that goes into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Dest(RegisterFile),
    A(RegisterFile),
    B(RegisterFile),
    /// The flag that a compare sets. WinMIPS64 has only one, and does not write it.
    FlagDest,
    /// The flag that it tests, likewise.
    FlagB,
    Signed,
    Unsigned,
    /// The upper half of a word.
    Upper,
    Shift,
    CallNumber,
    /// `offset(register)`.
    Displacement,
    Label,
    /// A register that it reads without naming it.
    Reads(Register),
    Writes(Register),
}

impl Operand {
    pub(super) fn is_written_in(self, simulator: Simulator) -> bool {
        match self {
            Reads(_) | Writes(_) => false,
            FlagDest | FlagB => simulator == Simulator::Edu,
            Dest(_) | A(_) | B(_) | Signed | Unsigned | Upper | Shift | CallNumber | Displacement | Label => true,
        }
    }
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) mnemonic: &'static str,
    pub(super) op: Op,
    pub(super) operands: &'static [Operand],
    pub(super) class: Class,
    /// `None` if both simulators have it.
    only_in: Option<Simulator>,
}

impl Row {
    /// The rows of `mnemonic`, in any letter case and for either simulator.
    pub(super) fn named(mnemonic: &str) -> impl Iterator<Item = &'static Self> {
        TABLE.iter().filter(move |row| row.mnemonic.eq_ignore_ascii_case(mnemonic))
    }

    pub(super) fn is_in(&self, simulator: Simulator) -> bool {
        self.only_in.is_none_or(|only| only == simulator)
    }

    pub(super) fn written_operands(&self, simulator: Simulator) -> impl Iterator<Item = Operand> {
        self.operands.iter().copied().filter(move |operand| operand.is_written_in(simulator))
    }
}

const fn both(mnemonic: &'static str, op: Op, operands: &'static [Operand], class: Class) -> Row {
    Row { mnemonic, op, operands, class, only_in: None }
}

const fn edu(mnemonic: &'static str, op: Op, operands: &'static [Operand], class: Class) -> Row {
    Row { only_in: Some(Simulator::Edu), ..both(mnemonic, op, operands, class) }
}

const fn win(mnemonic: &'static str, op: Op, operands: &'static [Operand], class: Class) -> Row {
    Row { only_in: Some(Simulator::Win), ..both(mnemonic, op, operands, class) }
}

const RD: Operand = Dest(Integer);
const RA: Operand = A(Integer);
const RB: Operand = B(Integer);
const FD: Operand = Dest(Float);
const FA: Operand = A(Float);
const FB: Operand = B(Float);
const LINKS: Operand = Writes(Register::Integer(RETURN_ADDRESS));

const THREE: &[Operand] = &[RD, RA, RB];
const SIGNED: &[Operand] = &[RD, RA, Signed];
const UNSIGNED: &[Operand] = &[RD, RA, Unsigned];
const SHIFT: &[Operand] = &[RD, RA, Shift];
const LOAD: &[Operand] = &[RD, Displacement];
const STORE: &[Operand] = &[RB, Displacement];
const FLOAT_LOAD: &[Operand] = &[FD, Displacement];
const FLOAT_STORE: &[Operand] = &[FB, Displacement];
const THREE_FLOATS: &[Operand] = &[FD, FA, FB];
const COMPARE: &[Operand] = &[FlagDest, FA, FB];
const TO_HI_LO: &[Operand] = &[RA, RB, Writes(HI), Writes(LO)];
const CALL: &[Operand] = &[CallNumber, Reads(Register::Integer(ARGUMENTS)), Writes(Register::Integer(RESULT))];

const ADD: Class = Sum(Sign::Plus);
const SUBTRACT: Class = Sum(Sign::Minus);
const LOGIC: Class = Compute(Logic);
const MULTIPLY: Class = Compute(Multiply);
const DIVIDE: Class = Compute(Divide);

#[rustfmt::skip]
pub(super) static TABLE: &[Row] = &[
    // Loads and stores
    both("lb",      Op::Lb,        LOAD,                Load(Byte)),
    both("lbu",     Op::Lbu,       LOAD,                Load(Byte)),
    both("lh",      Op::Lh,        LOAD,                Load(Half)),
    both("lhu",     Op::Lhu,       LOAD,                Load(Half)),
    both("lw",      Op::Lw,        LOAD,                Load(Word)),
    both("lwu",     Op::Lwu,       LOAD,                Load(Word)),
    both("ld",      Op::Ld,        LOAD,                Load(Double)),
    both("sb",      Op::Sb,        STORE,               Store(Byte)),
    both("sh",      Op::Sh,        STORE,               Store(Half)),
    both("sw",      Op::Sw,        STORE,               Store(Word)),
    both("sd",      Op::Sd,        STORE,               Store(Double)),
    both("l.d",     Op::Ldc1,      FLOAT_LOAD,          Load(Double)),
    both("s.d",     Op::Sdc1,      FLOAT_STORE,         Store(Double)),
     edu("ldc1",    Op::Ldc1,      FLOAT_LOAD,          Load(Double)),
     edu("sdc1",    Op::Sdc1,      FLOAT_STORE,         Store(Double)),
     edu("lwc1",    Op::Lwc1,      FLOAT_LOAD,          Load(Word)),
     edu("swc1",    Op::Swc1,      FLOAT_STORE,         Store(Word)),
    // Arithmetic and logic on 64 bits
    both("dadd",    Op::Dadd,      THREE,               ADD),
    both("daddu",   Op::Daddu,     THREE,               ADD),
    both("dsub",    Op::Dsub,      THREE,               SUBTRACT),
    both("dsubu",   Op::Dsubu,     THREE,               SUBTRACT),
    both("slt",     Op::Slt,       THREE,               SUBTRACT),
    both("sltu",    Op::Sltu,      THREE,               SUBTRACT),
    both("daddi",   Op::Daddi,     SIGNED,              ADD),
    both("daddui",  Op::Daddiu,    SIGNED,              ADD),
     edu("daddiu",  Op::Daddiu,    SIGNED,              ADD),
    both("slti",    Op::Slti,      SIGNED,              SUBTRACT),
    both("sltiu",   Op::Sltiu,     SIGNED,              SUBTRACT),
    both("and",     Op::And,       THREE,               LOGIC),
    both("or",      Op::Or,        THREE,               LOGIC),
    both("xor",     Op::Xor,       THREE,               LOGIC),
    both("dsllv",   Op::Dsllv,     THREE,               LOGIC),
    both("dsrlv",   Op::Dsrlv,     THREE,               LOGIC),
    both("dsrav",   Op::Dsrav,     THREE,               LOGIC),
    both("andi",    Op::Andi,      UNSIGNED,            LOGIC),
    both("ori",     Op::Ori,       UNSIGNED,            LOGIC),
    both("xori",    Op::Xori,      UNSIGNED,            LOGIC),
    both("dsll",    Op::Dsll,      SHIFT,               LOGIC),
    both("dsrl",    Op::Dsrl,      SHIFT,               LOGIC),
    both("dsra",    Op::Dsra,      SHIFT,               LOGIC),
    both("lui",     Op::Lui,       &[RD, Upper],        LOGIC),
    both("movz",    Op::Movz,      THREE,               ConditionalMove),
    both("movn",    Op::Movn,      THREE,               ConditionalMove),
    both("nop",     Op::Nop,       &[],                 LOGIC),
     edu("break",   Op::Nop,       &[],                 LOGIC),
    both("dmul",    Op::Dmul,      THREE,               MULTIPLY),
    both("dmulu",   Op::Dmul,      THREE,               MULTIPLY),
     edu("dmuhu",   Op::Dmuhu,     THREE,               MULTIPLY),
    both("ddiv",    Op::Ddiv,      THREE,               DIVIDE),
     win("ddivu",   Op::Ddivu,     THREE,               DIVIDE),
     edu("dmod",    Op::Dmod,      THREE,               DIVIDE),
    // The same on 32 bits
     edu("add",     Op::Add,       THREE,               ADD),
     edu("addu",    Op::Addu,      THREE,               ADD),
     edu("sub",     Op::Sub,       THREE,               SUBTRACT),
     edu("subu",    Op::Subu,      THREE,               SUBTRACT),
     edu("addi",    Op::Addi,      SIGNED,              ADD),
     edu("addiu",   Op::Addiu,     SIGNED,              ADD),
     edu("sll",     Op::Sll,       SHIFT,               LOGIC),
     edu("srl",     Op::Srl,       SHIFT,               LOGIC),
     edu("sra",     Op::Sra,       SHIFT,               LOGIC),
     edu("sllv",    Op::Sllv,      THREE,               LOGIC),
     edu("srlv",    Op::Srlv,      THREE,               LOGIC),
     edu("srav",    Op::Srav,      THREE,               LOGIC),
    // HI and LO
     edu("mult",    Op::Mult,      TO_HI_LO,            MULTIPLY),
     edu("multu",   Op::Multu,     TO_HI_LO,            MULTIPLY),
     edu("dmult",   Op::Dmult,     TO_HI_LO,            MULTIPLY),
     edu("dmultu",  Op::Dmultu,    TO_HI_LO,            MULTIPLY),
     edu("div",     Op::Div,       TO_HI_LO,            DIVIDE),
     edu("divu",    Op::Divu,      TO_HI_LO,            DIVIDE),
     edu("ddiv",    Op::DdivHiLo,  TO_HI_LO,            DIVIDE),
     edu("ddivu",   Op::DdivuHiLo, TO_HI_LO,            DIVIDE),
     edu("mfhi",    Op::Mfhi,      &[RD, Reads(HI)],    LOGIC),
     edu("mflo",    Op::Mflo,      &[RD, Reads(LO)],    LOGIC),
    // Control
    both("beq",     Op::Beq,       &[RA, RB, Label],    Branch),
    both("bne",     Op::Bne,       &[RA, RB, Label],    Branch),
    both("beqz",    Op::Beqz,      &[RA, Label],        Branch),
    both("bnez",    Op::Bnez,      &[RA, Label],        Branch),
     edu("bgez",    Op::Bgez,      &[RA, Label],        Branch),
    both("bc1t",    Op::Bc1t,      &[FlagB, Label],     Branch),
    both("bc1f",    Op::Bc1f,      &[FlagB, Label],     Branch),
    both("j",       Op::J,         &[Label],            Jump),
     edu("b",       Op::J,         &[Label],            Jump),
    both("jal",     Op::Jal,       &[Label, LINKS],     Jump),
    both("jr",      Op::Jr,        &[RA],               JumpRegister),
    both("jalr",    Op::Jalr,      &[RA, LINKS],        JumpRegister),
    both("halt",    Op::Halt,      &[],                 Halt),
     edu("syscall", Op::Syscall,   CALL,                SystemCall),
     edu("trap",    Op::Syscall,   CALL,                SystemCall),
    // Floating point
    both("add.d",   Op::AddD,      THREE_FLOATS,        Compute(FloatAdd)),
    both("sub.d",   Op::SubD,      THREE_FLOATS,        Compute(FloatAdd)),
    both("mul.d",   Op::MulD,      THREE_FLOATS,        Compute(FloatMultiply)),
    both("div.d",   Op::DivD,      THREE_FLOATS,        Compute(FloatDivide)),
    both("mov.d",   Op::MovD,      &[FD, FA],           LOGIC),
    both("cvt.d.l", Op::CvtDL,     &[FD, FA],           LOGIC),
    both("cvt.l.d", Op::CvtLD,     &[FD, FA],           LOGIC),
     edu("cvt.d.w", Op::CvtDW,     &[FD, FA],           LOGIC),
     edu("cvt.w.d", Op::CvtWD,     &[FD, FA],           LOGIC),
    both("c.lt.d",  Op::CLtD,      COMPARE,             LOGIC),
    both("c.eq.d",  Op::CEqD,      COMPARE,             LOGIC),
     win("c.le.d",  Op::CLeD,      COMPARE,             LOGIC),
     edu("movt.d",  Op::MovtD,     &[FD, FA, FlagB],    ConditionalMove),
     edu("movf.d",  Op::MovfD,     &[FD, FA, FlagB],    ConditionalMove),
     edu("movz.d",  Op::MovzD,     &[FD, FA, RB],       ConditionalMove),
     edu("movn.d",  Op::MovnD,     &[FD, FA, RB],       ConditionalMove),
     edu("mtc1",    Op::Mtc1,      &[RA, FD],           LOGIC),
     edu("dmtc1",   Op::Dmtc1,     &[RA, FD],           LOGIC),
     win("mtc1",    Op::Dmtc1,     &[RA, FD],           LOGIC),
     edu("mfc1",    Op::Mfc1,      &[RD, FA],           LOGIC),
     edu("dmfc1",   Op::Dmfc1,     &[RD, FA],           LOGIC),
     win("mfc1",    Op::Dmfc1,     &[RD, FA],           LOGIC),
];
