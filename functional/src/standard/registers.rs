//! The registers that MIPS32 and MIPS64 both have.

use std::sync::Arc;

use tandem_shared::architecture::{RegisterDefinition, RegisterFile, Results};
use tandem_shared::{Architecture, Register};

/// The integer registers, by the calling convention's names.
#[rustfmt::skip]
pub(crate) const NAMES: [&str; 32] = [
    "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3",
    "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7",
    "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7",
    "$t8", "$t9", "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
];

/// Where a call leaves the address to come back to.
pub(crate) const RETURN_ADDRESS: u8 = 31;
pub(crate) const HI: Register = Register::Special(0);
pub(crate) const LO: Register = Register::Special(1);
const FLAGS: u8 = 8;

/// The number of the integer register `$t0`, or `$8`.
pub(crate) fn dollar_register(text: &str) -> Option<u8> {
    numbered_register(text, "$").or_else(|| Some(NAMES.iter().position(|&name| name == text)? as u8))
}

/// The number, from 0 to 31, that follows `prefix` in `text`.
pub(crate) fn numbered_register(text: &str, prefix: &str) -> Option<u8> {
    let digits = text.strip_prefix(prefix).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_digit()))?;
    digits.parse().ok().filter(|&number| usize::from(number) < NAMES.len())
}

/// 32 integer and 32 floating-point registers, HI and LO, all `words` wide, and eight compare flags.
pub(crate) fn architecture(name: &str, words: usize, register_name: fn(Register) -> String) -> Arc<Architecture> {
    let numbered = |file: RegisterFile, results: Results| {
        (0..32).map(move |number| RegisterDefinition::new(register_name(file.register(number)), file, words, results))
    };
    let special = |name| RegisterDefinition::new(name, RegisterFile::Special, words, Results::Recorded);
    let flag = |number| RegisterDefinition::new(format!("flag{number}"), RegisterFile::Flag, 1, Results::LeftOut);

    let mut registers: Vec<RegisterDefinition> = numbered(RegisterFile::Integer, Results::Recorded).collect();
    registers.extend(numbered(RegisterFile::Float, Results::LeftOut));
    registers.extend(["hi", "lo"].map(special));
    registers.extend((0..FLAGS).map(flag));
    Architecture::new(name, registers).expect("the names and the widths are constants that keep the rules")
}
