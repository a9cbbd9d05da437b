//! What compiled programs have beyond the simulators' instructions: the rest of MIPS32 release 2.

use tandem_shared::Register::Integer;
use tandem_shared::instruction::Work::{FloatDivide, FloatMultiply};

use super::{LINKS, LOGIC, MULTIPLY, Op, Row, SUBTRACT, THREE, row};
use crate::isa::mips32::field::Field::{
    self, Annuls, Code, Fd, FlagIn, FlagsIn, FlagsOut, Fr, Fs, FsHigh, FsHighOut, Ft, Index, Kernel, Near, Rd, Reads,
    Rs, Rt, RtInOut, RtOut, Shift, TopBit, Unused, Width, Writes,
};
use crate::isa::mips32::field::Precision::{Double as D, Single as S};
use crate::isa::mips32::state::{A0, A1, A2, A3, V0};
use crate::standard::Class::{Branch, Compute, JumpRegister, Load, Store, SystemCall};
use crate::standard::Size::{Double, Word};

const FOUR_S: &[Field] = &[Fd(S), Fr(S), Fs(S), Ft(S)];
const FOUR_D: &[Field] = &[Fd(D), Fr(D), Fs(D), Ft(D)];
#[rustfmt::skip]
const LINUX_CALL: &[Field] = &[
    Unused(0x03ff_ffc0),
    Reads(Integer(V0)), Reads(Integer(A0)), Reads(Integer(A1)), Reads(Integer(A2)), Reads(Integer(A3)),
    Writes(Integer(V0)), Writes(Integer(A3)),
];

#[rustfmt::skip]
pub(super) static RELEASE_2: &[Row] = &[
    // These stand in for rows of the simulators' table.
    row("mul",       Op::MulLow,   0x7000_0002, THREE,                                  MULTIPLY),
    row("syscall",   Op::Syscall,  0x0000_000c, LINUX_CALL,                             SystemCall),
    row("break",     Op::Break,    0x0000_000d, &[Code, Unused(0xffc0)],                LOGIC),
    row("tge",       Op::Tge,      0x0000_0030, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    row("tgeu",      Op::Tgeu,     0x0000_0031, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    row("tlt",       Op::Tlt,      0x0000_0032, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    row("tltu",      Op::Tltu,     0x0000_0033, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    row("teq",       Op::Teq,      0x0000_0034, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    row("tne",       Op::Tne,      0x0000_0036, &[Rs, Rt, Unused(0xffc0)],              SUBTRACT),
    // Bits and bytes
    row("rotr",      Op::Rotr,     0x0020_0002, &[Rd, Rt, Shift],                       LOGIC),
    row("rotrv",     Op::Rotrv,    0x0000_0046, &[Rd, Rt, Rs],                          LOGIC),
    row("ext",       Op::Ext,      0x7c00_0000, &[RtOut, Rs, Shift, Width],             LOGIC),
    row("ins",       Op::Ins,      0x7c00_0004, &[RtInOut, Rs, Shift, TopBit],          LOGIC),
    row("wsbh",      Op::Wsbh,     0x7c00_00a0, &[Rd, Rt],                              LOGIC),
    row("seb",       Op::Seb,      0x7c00_0420, &[Rd, Rt],                              LOGIC),
    row("seh",       Op::Seh,      0x7c00_0620, &[Rd, Rt],                              LOGIC),
    row("rdhwr",     Op::Rdhwr,    0x7c00_003b, &[RtOut, Kernel],                       LOGIC),
    // Hints and barriers, which one processor with no prefetching can ignore
    row("sync",      Op::Nop,      0x0000_000f, &[Unused(0x7c0)],                       LOGIC),
    row("synci",     Op::Nop,      0x041f_0000, &[Unused(0x03e0_ffff)],                 LOGIC),
    row("pref",      Op::Nop,      0xcc00_0000, &[Unused(0x03ff_ffff)],                 LOGIC),
    row("prefx",     Op::Nop,      0x4c00_000f, &[Unused(0x03ff_f800)],                 LOGIC),
    row("jr.hb",     Op::Jr,       0x0000_0408, &[Rs],                                  JumpRegister),
    row("jalr.hb",   Op::Jalr,     0x0000_0409, &[Rd, Rs],                              JumpRegister),
    // Branch-likely
    row("beql",      Op::Beql,     0x5000_0000, &[Rs, Rt, Near, Annuls],                Branch),
    row("bnel",      Op::Bnel,     0x5400_0000, &[Rs, Rt, Near, Annuls],                Branch),
    row("blezl",     Op::Blezl,    0x5800_0000, &[Rs, Near, Annuls],                    Branch),
    row("bgtzl",     Op::Bgtzl,    0x5c00_0000, &[Rs, Near, Annuls],                    Branch),
    row("bltzl",     Op::Bltzl,    0x0402_0000, &[Rs, Near, Annuls],                    Branch),
    row("bgezl",     Op::Bgezl,    0x0403_0000, &[Rs, Near, Annuls],                    Branch),
    row("bltzall",   Op::Bltzall,  0x0412_0000, &[Rs, Near, LINKS, Annuls],             Branch),
    row("bgezall",   Op::Bgezall,  0x0413_0000, &[Rs, Near, LINKS, Annuls],             Branch),
    row("bc1fl",     Op::Bc1fl,    0x4502_0000, &[FlagIn, Near, Annuls],                Branch),
    row("bc1tl",     Op::Bc1tl,    0x4503_0000, &[FlagIn, Near, Annuls],                Branch),
    // Floating point
    row("cfc1",      Op::Cfc1,     0x4440_0000, &[RtOut, Kernel, FlagsIn],              LOGIC),
    row("ctc1",      Op::Ctc1,     0x44c0_0000, &[Rt, Kernel, FlagsOut],                LOGIC),
    row("mfhc1",     Op::Mfhc1,    0x4460_0000, &[RtOut, FsHigh],                       LOGIC),
    row("mthc1",     Op::Mthc1,    0x44e0_0000, &[Rt, FsHighOut],                       LOGIC),
    row("lwxc1",     Op::Lwxc1,    0x4c00_0000, &[Fd(S), Index],                        Load(Word)),
    row("ldxc1",     Op::Ldxc1,    0x4c00_0001, &[Fd(D), Index],                        Load(Double)),
    row("swxc1",     Op::Swxc1,    0x4c00_0008, &[Fs(S), Index],                        Store(Word)),
    row("sdxc1",     Op::Sdxc1,    0x4c00_0009, &[Fs(D), Index],                        Store(Double)),
    row("madd.s",    Op::MaddS,    0x4c00_0020, FOUR_S,                                 Compute(FloatMultiply)),
    row("madd.d",    Op::MaddD,    0x4c00_0021, FOUR_D,                                 Compute(FloatMultiply)),
    row("msub.s",    Op::MsubS,    0x4c00_0028, FOUR_S,                                 Compute(FloatMultiply)),
    row("msub.d",    Op::MsubD,    0x4c00_0029, FOUR_D,                                 Compute(FloatMultiply)),
    row("nmadd.s",   Op::NmaddS,   0x4c00_0030, FOUR_S,                                 Compute(FloatMultiply)),
    row("nmadd.d",   Op::NmaddD,   0x4c00_0031, FOUR_D,                                 Compute(FloatMultiply)),
    row("nmsub.s",   Op::NmsubS,   0x4c00_0038, FOUR_S,                                 Compute(FloatMultiply)),
    row("nmsub.d",   Op::NmsubD,   0x4c00_0039, FOUR_D,                                 Compute(FloatMultiply)),
    row("recip.s",   Op::RecipS,   0x4600_0015, &[Fd(S), Fs(S)],                        Compute(FloatDivide)),
    row("recip.d",   Op::RecipD,   0x4620_0015, &[Fd(D), Fs(D)],                        Compute(FloatDivide)),
    row("rsqrt.s",   Op::RsqrtS,   0x4600_0016, &[Fd(S), Fs(S)],                        Compute(FloatDivide)),
    row("rsqrt.d",   Op::RsqrtD,   0x4620_0016, &[Fd(D), Fs(D)],                        Compute(FloatDivide)),
    row("round.l.s", Op::RoundLS,  0x4600_0008, &[Fd(D), Fs(S)],                        LOGIC),
    row("round.l.d", Op::RoundLD,  0x4620_0008, &[Fd(D), Fs(D)],                        LOGIC),
    row("trunc.l.s", Op::TruncLS,  0x4600_0009, &[Fd(D), Fs(S)],                        LOGIC),
    row("trunc.l.d", Op::TruncLD,  0x4620_0009, &[Fd(D), Fs(D)],                        LOGIC),
    row("ceil.l.s",  Op::CeilLS,   0x4600_000a, &[Fd(D), Fs(S)],                        LOGIC),
    row("ceil.l.d",  Op::CeilLD,   0x4620_000a, &[Fd(D), Fs(D)],                        LOGIC),
    row("floor.l.s", Op::FloorLS,  0x4600_000b, &[Fd(D), Fs(S)],                        LOGIC),
    row("floor.l.d", Op::FloorLD,  0x4620_000b, &[Fd(D), Fs(D)],                        LOGIC),
    row("cvt.l.s",   Op::CvtLS,    0x4600_0025, &[Fd(D), Fs(S)],                        LOGIC),
    row("cvt.l.d",   Op::CvtLD,    0x4620_0025, &[Fd(D), Fs(D)],                        LOGIC),
    row("cvt.s.l",   Op::CvtSL,    0x46a0_0020, &[Fd(S), Fs(D)],                        LOGIC),
    row("cvt.d.l",   Op::CvtDL,    0x46a0_0021, &[Fd(D), Fs(D)],                        LOGIC),
];
