//! Which of MIPS's many kinds of program a file is, by the flags that its compiler has left.

use object::elf;
use tandem_shared::Diagnostic;

use crate::executable::Executable;
use crate::isa::mips32::field::FloatRegisters;

// The parts of the header's flags.
const N32: u32 = 0x20;
const NAN_2008: u32 = 0x400;
const ABI: u32 = 0xf000;
const O32: u32 = 0x1000;
const MICROMIPS: u32 = 0x0200_0000;
const MIPS16: u32 = 0x0400_0000;
const RELEASE_AT: u32 = 28;
const RELEASE_6: [u32; 2] = [9, 10];

/// Refuses a program that needs another processor than MIPS32 release 2, or another calling convention than o32.
pub(super) fn check(executable: &Executable) -> Result<(), Diagnostic> {
    let flags = executable.layout.flags;
    let (what, advice) = if RELEASE_6.contains(&(flags >> RELEASE_AT)) {
        ("is for release 6 of MIPS, whose instructions differ", "compile it with `-march=mips32r2`")
    } else if flags & N32 != 0 || !matches!(flags & ABI, 0 | O32) {
        ("has another calling convention than o32, such as n32 with its 64-bit registers", "compile it with `-mabi=32`")
    } else if flags & MIPS16 != 0 {
        ("has MIPS16 code, which Tandem does not run", "compile it without `-mips16`")
    } else if flags & MICROMIPS != 0 {
        ("has microMIPS code, which Tandem does not run", "compile it without `-mmicromips`")
    } else if flags & NAN_2008 != 0 {
        ("has the NaNs of 2008, and Tandem has MIPS's older ones", "compile it with `-mnan=legacy`")
    } else {
        return Ok(());
    };
    Err(Diagnostic::new(format!("{} {what}", executable.name)).help(advice))
}

/// The registers that Linux gives the program: wide ones, if it was compiled with `-mfp64`, or with `-mfpxx` for either.
pub(super) fn float_registers(executable: &Executable) -> FloatRegisters {
    const FLOAT_ABI_AT: usize = 7;
    let abi_flags = executable.layout.note(&executable.bytes, elf::PT_MIPS_ABIFLAGS);
    match abi_flags.and_then(|flags| flags.get(FLOAT_ABI_AT)) {
        Some(5..=7) => FloatRegisters::Wide,
        _ => FloatRegisters::Paired,
    }
}
