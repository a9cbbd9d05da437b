//! The files in which a final state is written.

mod read;
mod values;
mod write;

use std::io::{self, Write};

use tandem_shared::{Isa, State};
pub use values::Values;

/// One file of a final state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dump {
    /// MIPS R0 to R31.
    Registers,
    /// MIPS F0 to F31.
    FloatRegisters,
    /// MIPS data memory.
    Data,
    /// VMIPS SR0 to SR7.
    ScalarRegisters,
    /// VMIPS VR0 to VR7.
    VectorRegisters,
    /// VMIPS scalar memory.
    ScalarMemory,
    /// VMIPS vector memory.
    VectorMemory,
}

impl Dump {
    /// The dumps of an instruction set.
    pub fn of(isa: Isa) -> &'static [Self] {
        match isa {
            Isa::Vmips => &[Self::ScalarRegisters, Self::VectorRegisters, Self::ScalarMemory, Self::VectorMemory],
            _ => &[Self::Registers, Self::FloatRegisters, Self::Data],
        }
    }

    /// The name that it is written under.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Registers => "reg_out.txt",
            Self::FloatRegisters => "fpreg_out.txt",
            Self::Data => "data_out.txt",
            Self::ScalarRegisters => "SRF.txt",
            Self::VectorRegisters => "VRF.txt",
            Self::ScalarMemory => "SDMEMOP.txt",
            Self::VectorMemory => "VDMEMOP.txt",
        }
    }

    /// Writes its part of `state`, in many small pieces: give it a buffered `out`.
    pub fn write(self, state: &State, out: &mut impl Write) -> io::Result<()> {
        match (self, state) {
            (Self::Registers, State::Mips(state)) => state.integers.iter().try_for_each(|r| writeln!(out, "{r:032b}")),
            (Self::FloatRegisters, State::Mips(state)) => {
                state.floats.iter().try_for_each(|f| writeln!(out, "{f:064b}"))
            }
            (Self::Data, State::Mips(state)) => write::sparse_memory(&state.memory, out),
            (Self::ScalarRegisters, State::Vmips(state)) => write::register_table(&state.scalars.map(|r| [r]), out),
            (Self::VectorRegisters, State::Vmips(state)) => write::register_table(&state.vectors, out),
            (Self::ScalarMemory, State::Vmips(state)) => write::decimal_words(&state.scalar_memory, out),
            (Self::VectorMemory, State::Vmips(state)) => write::decimal_words(&state.vector_memory, out),
            _ => Err(io::Error::other(format!("{} has no {}", state.isa(), self.file_name()))),
        }
    }
}
