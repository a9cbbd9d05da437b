//! The two courses' files by name, for code that is written for one course. Each stands for its set's declaration.

use std::io::{self, Write};

use tandem_shared::{Diagnostics, Isa, State, Text};

use crate::dump::DumpFile;
use crate::isa::{mips, vmips};
use crate::start_file::StartFile;

/// A file that gives part of a start state, in one of the two courses. [`StartFile`] is the same for any set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateFile {
    /// MIPS R0 to R31.
    Registers,
    /// MIPS data memory, from 0x100.
    Data,
    /// VMIPS scalar memory.
    ScalarMemory,
    /// VMIPS vector memory.
    VectorMemory,
}

impl StateFile {
    /// The state files of an instruction set. Only the courses' sets have any here.
    pub fn of(isa: Isa) -> &'static [Self] {
        if isa == Isa::Mips {
            &[Self::Data, Self::Registers]
        } else if isa == Isa::Vmips {
            &[Self::ScalarMemory, Self::VectorMemory]
        } else {
            &[]
        }
    }

    /// The file as its instruction set declares it.
    pub fn declaration(self) -> &'static StartFile {
        match self {
            Self::Registers => &mips::files::START_REGISTERS,
            Self::Data => &mips::files::START_DATA,
            Self::ScalarMemory => &vmips::files::START_SCALAR_MEMORY,
            Self::VectorMemory => &vmips::files::START_VECTOR_MEMORY,
        }
    }

    /// Its name in a program's folder.
    pub fn file_name(self) -> &'static str {
        self.declaration().file_name()
    }

    /// Puts the words of `text` into `state`. [`StartFile::load`] gives the warnings too.
    pub fn load(self, text: &Text, state: &mut State) -> Result<(), Diagnostics> {
        self.declaration().load(text, state)?;
        Ok(())
    }
}

/// One file of a final state, in one of the two courses. [`DumpFile`] is the same for any set.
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
    /// The dumps of an instruction set. Only the courses' sets have any here.
    pub fn of(isa: Isa) -> &'static [Self] {
        if isa == Isa::Mips {
            &[Self::Registers, Self::FloatRegisters, Self::Data]
        } else if isa == Isa::Vmips {
            &[Self::ScalarRegisters, Self::VectorRegisters, Self::ScalarMemory, Self::VectorMemory]
        } else {
            &[]
        }
    }

    /// The file as its instruction set declares it.
    pub fn declaration(self) -> &'static DumpFile {
        match self {
            Self::Registers => &mips::files::REGISTERS,
            Self::FloatRegisters => &mips::files::FLOAT_REGISTERS,
            Self::Data => &mips::files::DATA,
            Self::ScalarRegisters => &vmips::files::SCALAR_REGISTERS,
            Self::VectorRegisters => &vmips::files::VECTOR_REGISTERS,
            Self::ScalarMemory => &vmips::files::SCALAR_MEMORY,
            Self::VectorMemory => &vmips::files::VECTOR_MEMORY,
        }
    }

    /// The name that it is written under.
    pub fn file_name(self) -> &'static str {
        self.declaration().file_name()
    }

    /// Writes its part of `state`, in many small pieces: give it a buffered `out`.
    pub fn write(self, state: &State, out: &mut impl Write) -> io::Result<()> {
        self.declaration().write(state, out)
    }
}
