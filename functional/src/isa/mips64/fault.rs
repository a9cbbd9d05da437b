//! Why a MIPS64 instruction cannot be executed, and the slips after which WinMIPS64 goes on.

use tandem_shared::state::MemoryFull;

use super::simulator::Simulator;
use crate::host::HostFault;
use crate::interpreter;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the result overflows")]
    Overflow,
    #[error("this divides by 0")]
    Division,
    #[error("the address {address:#x} is not a multiple of {bytes}")]
    Misaligned { address: u64, bytes: u32 },
    #[error("the address {address:#x} is outside data memory, which has {size} bytes")]
    Absent { address: u64, size: u32 },
    #[error("the jump goes to {0:#x}, which is not the address of an instruction")]
    Jump(u64),
    #[error("the program reads past the end of its input")]
    EndOfInput,
    #[error("the program reads a number, and its input has {0}")]
    NotANumber(Box<str>),
    #[error(transparent)]
    Host(#[from] HostFault),
    #[error(transparent)]
    MemoryFull(#[from] MemoryFull),
}

impl interpreter::Fault for Fault {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::Overflow => Some("the unsigned forms, such as `daddu`, wrap round instead"),
            Self::EndOfInput => Some(interpreter::ADVICE_ON_INPUT),
            Self::Host(fault) => fault.advice(),
            Self::Division | Self::Misaligned { .. } | Self::Absent { .. } | Self::Jump(_) => None,
            Self::NotANumber(_) | Self::MemoryFull(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Slip {
    #[error("{0}, so it wraps round")]
    Wraps(Fault),
    #[error("{0}, so the result is 0")]
    GivesZero(Fault),
    #[error("{0}, so nothing is stored")]
    StoresNothing(Fault),
    #[error("the terminal's command {0} is for graphics, which Tandem does not draw")]
    Graphics(u64),
    #[error("the terminal has no command {0}, so nothing happens")]
    UnknownCommand(u64),
}

impl interpreter::Fault for Slip {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::GivesZero(Fault::Absent { address, .. }) | Self::StoresNothing(Fault::Absent { address, .. })
                if *address < Simulator::Edu.data_bytes().into() =>
            {
                Some("EduMIPS64 has memory there; if the program is for that, say `--dialect edumips64`")
            }
            Self::Wraps(_) | Self::GivesZero(_) | Self::StoresNothing(_) => {
                Some("WinMIPS64 goes on in the same way, and EduMIPS64 would stop")
            }
            Self::Graphics(_) | Self::UnknownCommand(_) => None,
        }
    }
}
