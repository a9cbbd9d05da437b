//! A decoded program with the source that it came from.

use crate::isa::{Flow, Instruction, Opcode, mips, vmips};
use crate::{Diagnostic, Isa, Pc, Text};

/// The most instructions that a program may have.
pub const MOST_INSTRUCTIONS: usize = 1 << 20;

/// The instructions of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    Mips(Vec<mips::Instruction>),
    Vmips(Vec<vmips::Instruction>),
}

/// Where an instruction was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub line: u32,
    /// With its label, without its comment, and with single spaces.
    pub text: String,
}

/// An assembled program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    code: Code,
    origins: Vec<Origin>,
    source: Text,
}

impl Program {
    /// `None` unless `code` is something that an assembler makes, with one origin in `source` for each instruction.
    #[doc(hidden)]
    pub fn new(code: Code, origins: Vec<Origin>, source: Text) -> Option<Self> {
        fn valid<O: Opcode>(code: &[Instruction<O>], length: usize) -> bool {
            code.len() == length && code.iter().all(|instruction| instruction.is_valid(length))
        }
        let code_is_valid = match &code {
            Code::Mips(code) => valid(code, origins.len()),
            Code::Vmips(code) => valid(code, origins.len()),
        };
        let lines = 1..=source.lines().count() as u32;
        let origins_are_valid = (1..=MOST_INSTRUCTIONS).contains(&origins.len())
            && origins.is_sorted_by(|a, b| a.line < b.line)
            && origins.iter().all(|origin| lines.contains(&origin.line));
        (code_is_valid && origins_are_valid).then_some(Self { code, origins, source })
    }

    /// Its instruction set.
    pub fn isa(&self) -> Isa {
        match self.code {
            Code::Mips(_) => Isa::Mips,
            Code::Vmips(_) => Isa::Vmips,
        }
    }

    /// How many instructions it has, which is at least one.
    pub fn size(&self) -> usize {
        self.origins.len()
    }

    /// The file that it was assembled from.
    pub fn source(&self) -> &Text {
        &self.source
    }

    /// The source's name without its folders, so that a trace or a report does not depend on where it was made.
    #[doc(hidden)]
    pub fn file_name(&self) -> &str {
        self.source.name().rsplit(std::path::is_separator).next().unwrap_or_default()
    }

    /// The source line of the instruction at `pc`, counted from 1; 0 outside the program.
    pub fn line(&self, pc: Pc) -> u32 {
        self.origins.get(pc.index()).map_or(0, |origin| origin.line)
    }

    /// The instruction at `pc` as it was written, with its label; empty outside the program.
    #[inline]
    pub fn text(&self, pc: Pc) -> &str {
        self.origins.get(pc.index()).map_or("", |origin| &origin.text)
    }

    /// The decoded instructions.
    #[doc(hidden)]
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The position of every instruction.
    #[doc(hidden)]
    pub fn pcs(&self) -> impl DoubleEndedIterator<Item = Pc> + use<> {
        (0..self.size() as u32).map(Pc)
    }

    /// An error that shows the line of the instruction at `pc`.
    #[doc(hidden)]
    pub fn error(&self, pc: Pc, message: String) -> Diagnostic {
        match self.source.lines().find(|line| line.number == self.line(pc)) {
            Some(line) => line.error(line.code(), message),
            None => Diagnostic::new(message),
        }
    }

    pub(crate) fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// Where control goes after `pc`, and the target if the instruction names one.
    pub(crate) fn flow(&self, pc: Pc) -> (Flow, Pc) {
        match &self.code {
            Code::Mips(code) => (code[pc.index()].op.flow(), code[pc.index()].target()),
            Code::Vmips(code) => (code[pc.index()].op.flow(), code[pc.index()].target()),
        }
    }
}
