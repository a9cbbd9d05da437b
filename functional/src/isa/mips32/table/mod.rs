//! The real MIPS32 instructions: how each is written and encoded, and what it needs.

mod release2;

use tandem_shared::Register::{Float, Integer};
use tandem_shared::instruction::Sign;
use tandem_shared::instruction::Work::{Divide, FloatAdd, FloatDivide, FloatMultiply, Logic, Multiply};

use self::release2::RELEASE_2;
use super::field::Field::{
    self, Code, Far, Fd, FlagIn, FlagOut, Fs, FsOut, Ft, FtOut, Kernel, Near, Offset, Rd, RdTwice, Reads, Rs, Rt,
    RtInOut, RtOut, Shift, Signed, Unsigned, Writes,
};
use super::field::Precision::{Double as D, Single as S};
use super::state::{A0, A1, A2, F0, F12, V0};
use crate::standard::Class::{
    self, Branch, Compute, ConditionalMove, Jump, JumpRegister, Load, Store, Sum, SystemCall,
};
use crate::standard::Size::{Byte, Double, Half, Word};
use crate::standard::{HI, LO, RETURN_ADDRESS};

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Op {
    Nop, Add, Addu, Sub, Subu, Slt, Sltu, Addi, Addiu, Slti, Sltiu, And, Or, Xor, Nor, Andi, Ori, Xori, Lui, Sll,
    Srl, Sra, Sllv, Srlv, Srav, Clz, Clo, Movz, Movn, Movf, Movt,
    Mul, Mult, Multu, Madd, Maddu, Msub, Msubu, Div, Divu, Mfhi, Mflo, Mthi, Mtlo,
    Lb, Lbu, Lh, Lhu, Lw, Ll, Lwl, Lwr, Sb, Sh, Sw, Swl, Swr, Sc, Lwc1, Ldc1, Swc1, Sdc1,
    Beq, Bne, Blez, Bgtz, Bltz, Bgez, Bltzal, Bgezal, Bc1f, Bc1t, J, Jal, Jr, Jalr,
    Syscall, Break, Tge, Tgeu, Tlt, Tltu, Teq, Tne, Tgei, Tgeiu, Tlti, Tltiu, Teqi, Tnei, Mfc0, Mtc0, Eret,
    AddS, AddD, SubS, SubD, MulS, MulD, DivS, DivD, SqrtS, SqrtD, AbsS, AbsD, MovS, MovD, NegS, NegD, MovfS, MovfD,
    MovtS, MovtD, MovzS, MovzD, MovnS, MovnD, RoundWS, RoundWD, TruncWS, TruncWD, CeilWS, CeilWD, FloorWS, FloorWD,
    CvtWS, CvtWD, CvtSD, CvtSW, CvtDS, CvtDW, Mfc1, Mtc1,
    CompareS, CompareD,
    // Only compiled programs have these.
    MulLow, Rotr, Rotrv, Ext, Ins, Wsbh, Seb, Seh, Rdhwr,
    Beql, Bnel, Blezl, Bgtzl, Bltzl, Bgezl, Bltzall, Bgezall, Bc1fl, Bc1tl,
    Cfc1, Ctc1, Mfhc1, Mthc1, Lwxc1, Ldxc1, Swxc1, Sdxc1, MaddS, MaddD, MsubS, MsubD, NmaddS, NmaddD, NmsubS, NmsubD,
    RecipS, RecipD, RsqrtS, RsqrtD, RoundLS, RoundLD, TruncLS, TruncLD, CeilLS, CeilLD, FloorLS, FloorLD,
    CvtLS, CvtLD, CvtSL, CvtDL,
    // These have no row.
    /// A word of a compiled program that the run has not come to.
    Undecoded,
    /// A word that is no instruction.
    Reserved,
    /// An instruction that names an odd register for a double.
    OddDouble,
    /// A gap in the code.
    Absent,
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) mnemonic: &'static str,
    pub(super) op: Op,
    /// Its word, with every field zero.
    pub(super) pattern: u32,
    /// Its operands in the order in which they are written, and then the registers that it uses without naming them.
    pub(super) fields: &'static [Field],
    pub(super) class: Class,
}

impl Row {
    /// The row of the instruction `word`, for the simulators.
    pub(super) fn of(word: u32) -> Option<&'static Self> {
        Self::find(TABLE, word)
    }

    /// The same, for a compiled program.
    pub(super) fn of_compiled(word: u32) -> Option<&'static Self> {
        Self::find(RELEASE_2, word).or_else(|| Self::of(word))
    }

    fn find(table: &'static [Self], word: u32) -> Option<&'static Self> {
        // The opcode, in the top six bits, rules most rows out at once.
        let mut candidates = table.iter().filter(|row| row.pattern >> 26 == word >> 26);
        candidates.find(|row| row.fields.iter().fold(word, |rest, field| rest & !field.mask()) == row.pattern)
    }
}

const fn row(mnemonic: &'static str, op: Op, pattern: u32, fields: &'static [Field], class: Class) -> Row {
    Row { mnemonic, op, pattern, fields, class }
}

const THREE: &[Field] = &[Rd, Rs, Rt];
const SIGNED: &[Field] = &[RtOut, Rs, Signed];
const UNSIGNED: &[Field] = &[RtOut, Rs, Unsigned];
const LOAD: &[Field] = &[RtOut, Offset];
const STORE: &[Field] = &[Rt, Offset];
const TO_HI_LO: &[Field] = &[Rs, Rt, Writes(HI), Writes(LO)];
const ACCUMULATE: &[Field] = &[Rs, Rt, Reads(HI), Reads(LO), Writes(HI), Writes(LO)];
const COMPARE_S: &[Field] = &[FlagOut, Fs(S), Ft(S)];
const COMPARE_D: &[Field] = &[FlagOut, Fs(D), Ft(D)];
const LINKS: Field = Writes(Integer(RETURN_ADDRESS));
/// The word does not say which service is called, so this has the registers of them all.
#[rustfmt::skip]
const SERVICE: &[Field] = &[
    Reads(Integer(V0)), Reads(Integer(A0)), Reads(Integer(A1)), Reads(Integer(A2)),
    Reads(Float(F12)), Reads(Float(F12 + 1)),
    Writes(Integer(V0)), Writes(Integer(A0)), Writes(Integer(A1)), Writes(Float(F0)), Writes(Float(F0 + 1)),
];

const ADD: Class = Sum(Sign::Plus);
const SUBTRACT: Class = Sum(Sign::Minus);
const LOGIC: Class = Compute(Logic);
const MULTIPLY: Class = Compute(Multiply);

#[rustfmt::skip]
pub(super) static TABLE: &[Row] = &[
    // Arithmetic and logic. `nop` is a `sll`, so it comes first.
    row("nop",       Op::Nop,      0x0000_0000, &[],                     LOGIC),
    row("add",       Op::Add,      0x0000_0020, THREE,                   ADD),
    row("addu",      Op::Addu,     0x0000_0021, THREE,                   ADD),
    row("sub",       Op::Sub,      0x0000_0022, THREE,                   SUBTRACT),
    row("subu",      Op::Subu,     0x0000_0023, THREE,                   SUBTRACT),
    row("slt",       Op::Slt,      0x0000_002a, THREE,                   SUBTRACT),
    row("sltu",      Op::Sltu,     0x0000_002b, THREE,                   SUBTRACT),
    row("addi",      Op::Addi,     0x2000_0000, SIGNED,                  ADD),
    row("addiu",     Op::Addiu,    0x2400_0000, SIGNED,                  ADD),
    row("slti",      Op::Slti,     0x2800_0000, SIGNED,                  SUBTRACT),
    row("sltiu",     Op::Sltiu,    0x2c00_0000, SIGNED,                  SUBTRACT),
    row("and",       Op::And,      0x0000_0024, THREE,                   LOGIC),
    row("or",        Op::Or,       0x0000_0025, THREE,                   LOGIC),
    row("xor",       Op::Xor,      0x0000_0026, THREE,                   LOGIC),
    row("nor",       Op::Nor,      0x0000_0027, THREE,                   LOGIC),
    row("andi",      Op::Andi,     0x3000_0000, UNSIGNED,                LOGIC),
    row("ori",       Op::Ori,      0x3400_0000, UNSIGNED,                LOGIC),
    row("xori",      Op::Xori,     0x3800_0000, UNSIGNED,                LOGIC),
    row("lui",       Op::Lui,      0x3c00_0000, &[RtOut, Unsigned],      LOGIC),
    row("sll",       Op::Sll,      0x0000_0000, &[Rd, Rt, Shift],        LOGIC),
    row("srl",       Op::Srl,      0x0000_0002, &[Rd, Rt, Shift],        LOGIC),
    row("sra",       Op::Sra,      0x0000_0003, &[Rd, Rt, Shift],        LOGIC),
    row("sllv",      Op::Sllv,     0x0000_0004, &[Rd, Rt, Rs],           LOGIC),
    row("srlv",      Op::Srlv,     0x0000_0006, &[Rd, Rt, Rs],           LOGIC),
    row("srav",      Op::Srav,     0x0000_0007, &[Rd, Rt, Rs],           LOGIC),
    row("clz",       Op::Clz,      0x7000_0020, &[RdTwice, Rs],          LOGIC),
    row("clo",       Op::Clo,      0x7000_0021, &[RdTwice, Rs],          LOGIC),
    row("movz",      Op::Movz,     0x0000_000a, THREE,                   ConditionalMove),
    row("movn",      Op::Movn,     0x0000_000b, THREE,                   ConditionalMove),
    row("movf",      Op::Movf,     0x0000_0001, &[Rd, Rs, FlagIn],       ConditionalMove),
    row("movt",      Op::Movt,     0x0001_0001, &[Rd, Rs, FlagIn],       ConditionalMove),
    // HI and LO
    row("mul",       Op::Mul,      0x7000_0002, &[Rd, Rs, Rt, Writes(HI), Writes(LO)], MULTIPLY),
    row("mult",      Op::Mult,     0x0000_0018, TO_HI_LO,                MULTIPLY),
    row("multu",     Op::Multu,    0x0000_0019, TO_HI_LO,                MULTIPLY),
    row("madd",      Op::Madd,     0x7000_0000, ACCUMULATE,              MULTIPLY),
    row("maddu",     Op::Maddu,    0x7000_0001, ACCUMULATE,              MULTIPLY),
    row("msub",      Op::Msub,     0x7000_0004, ACCUMULATE,              MULTIPLY),
    row("msubu",     Op::Msubu,    0x7000_0005, ACCUMULATE,              MULTIPLY),
    row("div",       Op::Div,      0x0000_001a, TO_HI_LO,                Compute(Divide)),
    row("divu",      Op::Divu,     0x0000_001b, TO_HI_LO,                Compute(Divide)),
    row("mfhi",      Op::Mfhi,     0x0000_0010, &[Rd, Reads(HI)],        LOGIC),
    row("mflo",      Op::Mflo,     0x0000_0012, &[Rd, Reads(LO)],        LOGIC),
    row("mthi",      Op::Mthi,     0x0000_0011, &[Rs, Writes(HI)],       LOGIC),
    row("mtlo",      Op::Mtlo,     0x0000_0013, &[Rs, Writes(LO)],       LOGIC),
    // Loads and stores
    row("lb",        Op::Lb,       0x8000_0000, LOAD,                    Load(Byte)),
    row("lbu",       Op::Lbu,      0x9000_0000, LOAD,                    Load(Byte)),
    row("lh",        Op::Lh,       0x8400_0000, LOAD,                    Load(Half)),
    row("lhu",       Op::Lhu,      0x9400_0000, LOAD,                    Load(Half)),
    row("lw",        Op::Lw,       0x8c00_0000, LOAD,                    Load(Word)),
    row("ll",        Op::Ll,       0xc000_0000, LOAD,                    Load(Word)),
    row("lwl",       Op::Lwl,      0x8800_0000, &[RtInOut, Offset],      Load(Word)),
    row("lwr",       Op::Lwr,      0x9800_0000, &[RtInOut, Offset],      Load(Word)),
    row("sb",        Op::Sb,       0xa000_0000, STORE,                   Store(Byte)),
    row("sh",        Op::Sh,       0xa400_0000, STORE,                   Store(Half)),
    row("sw",        Op::Sw,       0xac00_0000, STORE,                   Store(Word)),
    row("swl",       Op::Swl,      0xa800_0000, STORE,                   Store(Word)),
    row("swr",       Op::Swr,      0xb800_0000, STORE,                   Store(Word)),
    row("sc",        Op::Sc,       0xe000_0000, &[RtInOut, Offset],      Store(Word)),
    row("lwc1",      Op::Lwc1,     0xc400_0000, &[FtOut(S), Offset],     Load(Word)),
    row("ldc1",      Op::Ldc1,     0xd400_0000, &[FtOut(D), Offset],     Load(Double)),
    row("swc1",      Op::Swc1,     0xe400_0000, &[Ft(S), Offset],        Store(Word)),
    row("sdc1",      Op::Sdc1,     0xf400_0000, &[Ft(D), Offset],        Store(Double)),
    // Control
    row("beq",       Op::Beq,      0x1000_0000, &[Rs, Rt, Near],         Branch),
    row("bne",       Op::Bne,      0x1400_0000, &[Rs, Rt, Near],         Branch),
    row("blez",      Op::Blez,     0x1800_0000, &[Rs, Near],             Branch),
    row("bgtz",      Op::Bgtz,     0x1c00_0000, &[Rs, Near],             Branch),
    row("bltz",      Op::Bltz,     0x0400_0000, &[Rs, Near],             Branch),
    row("bgez",      Op::Bgez,     0x0401_0000, &[Rs, Near],             Branch),
    row("bltzal",    Op::Bltzal,   0x0410_0000, &[Rs, Near, LINKS],      Branch),
    row("bgezal",    Op::Bgezal,   0x0411_0000, &[Rs, Near, LINKS],      Branch),
    row("bc1f",      Op::Bc1f,     0x4500_0000, &[FlagIn, Near],         Branch),
    row("bc1t",      Op::Bc1t,     0x4501_0000, &[FlagIn, Near],         Branch),
    row("j",         Op::J,        0x0800_0000, &[Far],                  Jump),
    row("jal",       Op::Jal,      0x0c00_0000, &[Far, LINKS],           Jump),
    row("jr",        Op::Jr,       0x0000_0008, &[Rs],                   JumpRegister),
    row("jalr",      Op::Jalr,     0x0000_0009, &[Rd, Rs],               JumpRegister),
    // Calls and traps
    row("syscall",   Op::Syscall,  0x0000_000c, SERVICE,                 SystemCall),
    row("break",     Op::Break,    0x0000_000d, &[Code],                 LOGIC),
    row("tge",       Op::Tge,      0x0000_0030, &[Rs, Rt],               SUBTRACT),
    row("tgeu",      Op::Tgeu,     0x0000_0031, &[Rs, Rt],               SUBTRACT),
    row("tlt",       Op::Tlt,      0x0000_0032, &[Rs, Rt],               SUBTRACT),
    row("tltu",      Op::Tltu,     0x0000_0033, &[Rs, Rt],               SUBTRACT),
    row("teq",       Op::Teq,      0x0000_0034, &[Rs, Rt],               SUBTRACT),
    row("tne",       Op::Tne,      0x0000_0036, &[Rs, Rt],               SUBTRACT),
    row("tgei",      Op::Tgei,     0x0408_0000, &[Rs, Signed],           SUBTRACT),
    row("tgeiu",     Op::Tgeiu,    0x0409_0000, &[Rs, Signed],           SUBTRACT),
    row("tlti",      Op::Tlti,     0x040a_0000, &[Rs, Signed],           SUBTRACT),
    row("tltiu",     Op::Tltiu,    0x040b_0000, &[Rs, Signed],           SUBTRACT),
    row("teqi",      Op::Teqi,     0x040c_0000, &[Rs, Signed],           SUBTRACT),
    row("tnei",      Op::Tnei,     0x040e_0000, &[Rs, Signed],           SUBTRACT),
    row("mfc0",      Op::Mfc0,     0x4000_0000, &[RtOut, Kernel],        LOGIC),
    row("mtc0",      Op::Mtc0,     0x4080_0000, &[Rt, Kernel],           LOGIC),
    row("eret",      Op::Eret,     0x4200_0018, &[],                     LOGIC),
    // Floating point
    row("add.s",     Op::AddS,     0x4600_0000, &[Fd(S), Fs(S), Ft(S)],  Compute(FloatAdd)),
    row("add.d",     Op::AddD,     0x4620_0000, &[Fd(D), Fs(D), Ft(D)],  Compute(FloatAdd)),
    row("sub.s",     Op::SubS,     0x4600_0001, &[Fd(S), Fs(S), Ft(S)],  Compute(FloatAdd)),
    row("sub.d",     Op::SubD,     0x4620_0001, &[Fd(D), Fs(D), Ft(D)],  Compute(FloatAdd)),
    row("mul.s",     Op::MulS,     0x4600_0002, &[Fd(S), Fs(S), Ft(S)],  Compute(FloatMultiply)),
    row("mul.d",     Op::MulD,     0x4620_0002, &[Fd(D), Fs(D), Ft(D)],  Compute(FloatMultiply)),
    row("div.s",     Op::DivS,     0x4600_0003, &[Fd(S), Fs(S), Ft(S)],  Compute(FloatDivide)),
    row("div.d",     Op::DivD,     0x4620_0003, &[Fd(D), Fs(D), Ft(D)],  Compute(FloatDivide)),
    row("sqrt.s",    Op::SqrtS,    0x4600_0004, &[Fd(S), Fs(S)],         Compute(FloatDivide)),
    row("sqrt.d",    Op::SqrtD,    0x4620_0004, &[Fd(D), Fs(D)],         Compute(FloatDivide)),
    row("abs.s",     Op::AbsS,     0x4600_0005, &[Fd(S), Fs(S)],         LOGIC),
    row("abs.d",     Op::AbsD,     0x4620_0005, &[Fd(D), Fs(D)],         LOGIC),
    row("mov.s",     Op::MovS,     0x4600_0006, &[Fd(S), Fs(S)],         LOGIC),
    row("mov.d",     Op::MovD,     0x4620_0006, &[Fd(D), Fs(D)],         LOGIC),
    row("neg.s",     Op::NegS,     0x4600_0007, &[Fd(S), Fs(S)],         LOGIC),
    row("neg.d",     Op::NegD,     0x4620_0007, &[Fd(D), Fs(D)],         LOGIC),
    row("movf.s",    Op::MovfS,    0x4600_0011, &[Fd(S), Fs(S), FlagIn], ConditionalMove),
    row("movf.d",    Op::MovfD,    0x4620_0011, &[Fd(D), Fs(D), FlagIn], ConditionalMove),
    row("movt.s",    Op::MovtS,    0x4601_0011, &[Fd(S), Fs(S), FlagIn], ConditionalMove),
    row("movt.d",    Op::MovtD,    0x4621_0011, &[Fd(D), Fs(D), FlagIn], ConditionalMove),
    row("movz.s",    Op::MovzS,    0x4600_0012, &[Fd(S), Fs(S), Rt],     ConditionalMove),
    row("movz.d",    Op::MovzD,    0x4620_0012, &[Fd(D), Fs(D), Rt],     ConditionalMove),
    row("movn.s",    Op::MovnS,    0x4600_0013, &[Fd(S), Fs(S), Rt],     ConditionalMove),
    row("movn.d",    Op::MovnD,    0x4620_0013, &[Fd(D), Fs(D), Rt],     ConditionalMove),
    row("round.w.s", Op::RoundWS,  0x4600_000c, &[Fd(S), Fs(S)],         LOGIC),
    row("round.w.d", Op::RoundWD,  0x4620_000c, &[Fd(S), Fs(D)],         LOGIC),
    row("trunc.w.s", Op::TruncWS,  0x4600_000d, &[Fd(S), Fs(S)],         LOGIC),
    row("trunc.w.d", Op::TruncWD,  0x4620_000d, &[Fd(S), Fs(D)],         LOGIC),
    row("ceil.w.s",  Op::CeilWS,   0x4600_000e, &[Fd(S), Fs(S)],         LOGIC),
    row("ceil.w.d",  Op::CeilWD,   0x4620_000e, &[Fd(S), Fs(D)],         LOGIC),
    row("floor.w.s", Op::FloorWS,  0x4600_000f, &[Fd(S), Fs(S)],         LOGIC),
    row("floor.w.d", Op::FloorWD,  0x4620_000f, &[Fd(S), Fs(D)],         LOGIC),
    row("cvt.w.s",   Op::CvtWS,    0x4600_0024, &[Fd(S), Fs(S)],         LOGIC),
    row("cvt.w.d",   Op::CvtWD,    0x4620_0024, &[Fd(S), Fs(D)],         LOGIC),
    row("cvt.s.d",   Op::CvtSD,    0x4620_0020, &[Fd(S), Fs(D)],         LOGIC),
    row("cvt.s.w",   Op::CvtSW,    0x4680_0020, &[Fd(S), Fs(S)],         LOGIC),
    row("cvt.d.s",   Op::CvtDS,    0x4600_0021, &[Fd(D), Fs(S)],         LOGIC),
    row("cvt.d.w",   Op::CvtDW,    0x4680_0021, &[Fd(D), Fs(S)],         LOGIC),
    row("mfc1",      Op::Mfc1,     0x4400_0000, &[RtOut, Fs(S)],         LOGIC),
    row("mtc1",      Op::Mtc1,     0x4480_0000, &[Rt, FsOut],            LOGIC),
    // Compares. The low bits say which relations make the flag true: 1 unordered, 2 equal and 4 less.
    row("c.f.s",     Op::CompareS, 0x4600_0030, COMPARE_S,               LOGIC),
    row("c.f.d",     Op::CompareD, 0x4620_0030, COMPARE_D,               LOGIC),
    row("c.un.s",    Op::CompareS, 0x4600_0031, COMPARE_S,               LOGIC),
    row("c.un.d",    Op::CompareD, 0x4620_0031, COMPARE_D,               LOGIC),
    row("c.eq.s",    Op::CompareS, 0x4600_0032, COMPARE_S,               LOGIC),
    row("c.eq.d",    Op::CompareD, 0x4620_0032, COMPARE_D,               LOGIC),
    row("c.ueq.s",   Op::CompareS, 0x4600_0033, COMPARE_S,               LOGIC),
    row("c.ueq.d",   Op::CompareD, 0x4620_0033, COMPARE_D,               LOGIC),
    row("c.olt.s",   Op::CompareS, 0x4600_0034, COMPARE_S,               LOGIC),
    row("c.olt.d",   Op::CompareD, 0x4620_0034, COMPARE_D,               LOGIC),
    row("c.ult.s",   Op::CompareS, 0x4600_0035, COMPARE_S,               LOGIC),
    row("c.ult.d",   Op::CompareD, 0x4620_0035, COMPARE_D,               LOGIC),
    row("c.ole.s",   Op::CompareS, 0x4600_0036, COMPARE_S,               LOGIC),
    row("c.ole.d",   Op::CompareD, 0x4620_0036, COMPARE_D,               LOGIC),
    row("c.ule.s",   Op::CompareS, 0x4600_0037, COMPARE_S,               LOGIC),
    row("c.ule.d",   Op::CompareD, 0x4620_0037, COMPARE_D,               LOGIC),
    row("c.sf.s",    Op::CompareS, 0x4600_0038, COMPARE_S,               LOGIC),
    row("c.sf.d",    Op::CompareD, 0x4620_0038, COMPARE_D,               LOGIC),
    row("c.ngle.s",  Op::CompareS, 0x4600_0039, COMPARE_S,               LOGIC),
    row("c.ngle.d",  Op::CompareD, 0x4620_0039, COMPARE_D,               LOGIC),
    row("c.seq.s",   Op::CompareS, 0x4600_003a, COMPARE_S,               LOGIC),
    row("c.seq.d",   Op::CompareD, 0x4620_003a, COMPARE_D,               LOGIC),
    row("c.ngl.s",   Op::CompareS, 0x4600_003b, COMPARE_S,               LOGIC),
    row("c.ngl.d",   Op::CompareD, 0x4620_003b, COMPARE_D,               LOGIC),
    row("c.lt.s",    Op::CompareS, 0x4600_003c, COMPARE_S,               LOGIC),
    row("c.lt.d",    Op::CompareD, 0x4620_003c, COMPARE_D,               LOGIC),
    row("c.nge.s",   Op::CompareS, 0x4600_003d, COMPARE_S,               LOGIC),
    row("c.nge.d",   Op::CompareD, 0x4620_003d, COMPARE_D,               LOGIC),
    row("c.le.s",    Op::CompareS, 0x4600_003e, COMPARE_S,               LOGIC),
    row("c.le.d",    Op::CompareD, 0x4620_003e, COMPARE_D,               LOGIC),
    row("c.ngt.s",   Op::CompareS, 0x4600_003f, COMPARE_S,               LOGIC),
    row("c.ngt.d",   Op::CompareD, 0x4620_003f, COMPARE_D,               LOGIC),
];
