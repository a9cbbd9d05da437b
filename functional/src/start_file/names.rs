//! Finding the register that a start file names.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::text::{Line, is_one_slip_from, quote};
use tandem_shared::{Architecture, Diagnostic, Register, RegisterId};

use crate::standard::{dollar_register, numbered_register};

/// The rules for an instruction set's registers that its architecture does not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Convention {
    /// Each register has one name, and none is special.
    Course,
    /// `$t0` is also `$8` and `r8`, `$f2` is also `f2`, and integer register 0 is always zero.
    Standard,
}

impl Convention {
    /// The register that `name` stands for, in any letter case.
    pub(crate) fn find(self, architecture: &Architecture, name: &str) -> Option<RegisterId> {
        let own = architecture.registers().find(|(_, register)| register.name.eq_ignore_ascii_case(name));
        match (own, self) {
            (Some((id, _)), _) => Some(id),
            (None, Self::Course) => None,
            (None, Self::Standard) => architecture.id(standard_register(&name.to_ascii_lowercase())?),
        }
    }

    pub(super) fn is_always_zero(self, register: Register) -> bool {
        self == Self::Standard && register == Register::Integer(0)
    }
}

fn standard_register(name: &str) -> Option<Register> {
    let integer = dollar_register(if name == "$s8" { "$fp" } else { name }).or(numbered_register(name, "r"));
    let float = numbered_register(name.strip_prefix('$').unwrap_or(name), "f");
    integer.map(Register::Integer).or(float.map(Register::Float))
}

/// The error for a `name` that is no register's.
pub(super) fn unknown(line: Line<'_>, name: &str, architecture: &Architecture) -> Diagnostic {
    let names = || architecture.registers().map(|(_, register)| register.name.as_str());
    // A slip that keeps the number is the likeliest: `RR1` is `R1`.
    let number = |name: &str| name.trim_start_matches(|letter: char| !letter.is_ascii_digit()).to_owned();
    let slip = names().find(|known| number(known) == number(name) && is_one_slip_from(name, known));
    let error = line.error(name, format!("{} is no register of {architecture}", quote(name)));
    error.suggest(slip).help(format!("it has {}", ranges(architecture).join(", ")))
}

/// Such as "R0 to R31", for each file that can be given.
fn ranges(architecture: &Architecture) -> Vec<String> {
    let registers: Vec<_> = architecture.registers().map(|(_, register)| register).collect();
    let mut ranges = Vec::new();
    for file in registers.chunk_by(|register, next| register.file == next.file) {
        match file {
            [first, ..] if matches!(first.file, RegisterFile::Length | RegisterFile::Mask) => {}
            [first, _, .., last] => ranges.push(format!("{} to {}", first.name, last.name)),
            few => ranges.extend(few.iter().map(|register| register.name.clone())),
        }
    }
    ranges
}
