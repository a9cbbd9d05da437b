//! The choices that the instruction sets leave open.

use std::ffi::OsString;
use std::path::PathBuf;

use tandem_shared::Isa;
use tandem_shared::trace::Detail;

use crate::dialect::Dialect;

/// How to assemble and run a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The instruction set; with `None` the mnemonics decide.
    pub isa: Option<Isa>,
    /// The form of the assembly; with `None` the text decides.
    pub dialect: Option<&'static Dialect>,
    /// The source's folder. It may include only files in there and below, and with `None` none.
    pub include_folder: Option<PathBuf>,
    /// The most instructions to execute; with `None` there is no limit.
    pub max_steps: Option<u64>,
    /// Whether the trace leaves out register results.
    pub lean: bool,
    /// What a VMIPS branch's offset counts.
    pub branch_offsets: BranchOffsets,
    /// How VMIPS division rounds.
    pub division: Division,
    /// What a MIPS address that is no multiple of 4 does.
    pub unaligned: Unaligned,
    /// A compiled program's arguments, without its own name.
    pub arguments: Vec<OsString>,
    /// A compiled program's environment, each entry as `NAME=VALUE`.
    pub environment: Vec<OsString>,
    /// Whether a compiled program is told that its three streams are a terminal. Its library then prints line by line.
    pub has_terminal: bool,
    /// Where a compiled program's source files are sought, before the [`include_folder`](Self::include_folder).
    pub source_folders: Vec<PathBuf>,
    /// Whether none of a compiled program is translated into the host's own code. That is slower, and changes no result.
    pub only_interprets: bool,
}

impl Options {
    /// The step limit unless another is set.
    pub const DEFAULT_MAX_STEPS: u64 = 100_000_000;
    /// A step limit that suits compiled programs, whose runs are longer.
    pub const COMPILED_MAX_STEPS: u64 = 10_000_000_000;

    pub(crate) fn detail(&self) -> Detail {
        if self.lean { Detail::Lean } else { Detail::Full }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            isa: None,
            dialect: None,
            include_folder: None,
            max_steps: Some(Self::DEFAULT_MAX_STEPS),
            lean: false,
            branch_offsets: BranchOffsets::Instructions,
            division: Division::Truncate,
            unaligned: Unaligned::Error,
            arguments: Vec::new(),
            environment: Vec::new(),
            has_terminal: false,
            source_folders: Vec::new(),
            only_interprets: false,
        }
    }
}

/// One of the [`Options`] that only some instruction sets have a use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OpenChoice {
    /// [`Options::branch_offsets`].
    BranchOffsets,
    /// [`Options::division`].
    Division,
    /// [`Options::unaligned`].
    Unaligned,
}

/// What a VMIPS branch's offset counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchOffsets {
    /// Instructions alone.
    Instructions,
    /// Lines of the file, blank and comment lines too.
    Lines,
}

/// How VMIPS division rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Division {
    /// Towards zero.
    Truncate,
    /// Down.
    Floor,
}

/// What a MIPS address that is no multiple of 4 does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unaligned {
    /// It faults.
    Error,
    /// It means the word that it lies in.
    RoundDown,
}
