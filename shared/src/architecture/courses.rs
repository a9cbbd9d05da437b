//! The registers of the two courses' instruction sets.
//!
//! Any other set declares its own in its folder. These two are here because a trace of format 1 and
//! [`State::new`](crate::State::new) give only their name.

use super::{Architecture, Isa, RegisterDefinition, RegisterFile, Results};
use crate::hardware::Address;
use crate::vector::ELEMENTS;

/// `count` registers of `file`, named as [`Register`](crate::Register) displays them.
fn numbered(file: RegisterFile, count: u8, words: usize, results: Results) -> Vec<RegisterDefinition> {
    (0..count).map(|number| RegisterDefinition::new(file.register(number).to_string(), file, words, results)).collect()
}

pub(super) fn mips() -> Architecture {
    let integers = numbered(RegisterFile::Integer, 32, 1, Results::Recorded);
    let floats = numbered(RegisterFile::Float, 32, 2, Results::LeftOut);
    Architecture::laid_out(Isa::Mips, Isa::Mips.name(), [integers, floats].concat(), Address(0x100))
}

pub(super) fn vmips() -> Architecture {
    let scalars = numbered(RegisterFile::Scalar, 8, 1, Results::Recorded);
    let length = numbered(RegisterFile::Length, 1, 1, Results::LeftOut);
    let mask = numbered(RegisterFile::Mask, 1, 2, Results::LeftOut);
    let vectors = numbered(RegisterFile::Vector, 8, ELEMENTS, Results::LeftOut);
    Architecture::laid_out(Isa::Vmips, Isa::Vmips.name(), [scalars, length, mask, vectors].concat(), Address(0))
}
