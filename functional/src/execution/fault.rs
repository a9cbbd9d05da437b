//! Why an instruction cannot be executed.

use tandem_shared::Address;
use tandem_shared::state::{MemoryFull, SCALAR_WORDS, VECTOR_WORDS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the address {0} is below data memory, which begins at 0x100")]
    LowAddress(Address),
    #[error("the address {0} is not a multiple of 4")]
    Unaligned(Address),
    #[error("the store to {0} is {MemoryFull}")]
    MemoryFull(Address),
    #[error("{0} is divided by 0")]
    Division(i32),
    #[error("the jump goes to {0}, which is not the address of an instruction")]
    Jump(Address),
    #[error("the branch goes outside the program, to instruction {0} counted from 0")]
    Branch(i32),
    #[error("the address {0} is outside scalar memory (0 to {last})", last = SCALAR_WORDS - 1)]
    ScalarAddress(i64),
    #[error("element {element} has the address {address}, outside vector memory (0 to {})", VECTOR_WORDS - 1)]
    VectorAddress { element: usize, address: i64 },
    #[error("element {element} divides {dividend} by 0")]
    ElementDivision { element: usize, dividend: i32 },
    #[error("the vector length is {0}, outside 0 to 64")]
    Length(i32),
    #[error("the shift amount {0} is negative")]
    Shift(i32),
}

impl Fault {
    /// What the user might try.
    pub(super) fn advice(self) -> Option<&'static str> {
        match self {
            Self::Unaligned(_) => Some("`--unaligned round-down` uses the word that it lies in"),
            Self::ElementDivision { .. } => Some("a mask can guard a division: an element that is off cannot fault"),
            _ => None,
        }
    }
}
