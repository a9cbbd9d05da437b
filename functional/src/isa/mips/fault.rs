//! Why a MIPS instruction cannot be executed.

use tandem_shared::Address;
use tandem_shared::state::MemoryFull;

use super::state::DATA_START;
use crate::interpreter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the address {0} is below data memory, which begins at {DATA_START}")]
    LowAddress(Address),
    #[error("the address {0} is not a multiple of 4")]
    Unaligned(Address),
    #[error("the store to {0} is {MemoryFull}")]
    MemoryFull(Address),
    #[error("{0} is divided by 0")]
    Division(i32),
    #[error("the jump goes to {0}, which is not the address of an instruction")]
    Jump(Address),
}

impl interpreter::Fault for Fault {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::Unaligned(_) => Some("`--unaligned round-down` uses the word that it lies in"),
            Self::LowAddress(_) | Self::MemoryFull(_) | Self::Division(_) | Self::Jump(_) => None,
        }
    }
}
