//! The groups of options that several commands share.
//!
//! The doc comment of a field is its help text.

pub(crate) mod parsers;
mod start_files;
mod views;

use std::path::PathBuf;

use clap::Args;
use tandem_functional::{BranchOffsets, Division, InstructionSet, Options, Unaligned};
use tandem_timing::Machine;

pub(crate) use self::parsers::Assignment;
use self::parsers::choice;
use self::start_files::StartFileArguments;
pub(crate) use self::start_files::StateSource;
pub(crate) use self::views::{Printout, ViewArguments, WHOLE_RUN};
use crate::console::Console;
use crate::paths::is_standard_stream;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Execution")]
pub(crate) struct ExecutionArguments {
    /// Stop with exit code 4 after N instructions; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STEPS)]
    max_steps: u64,
    /// Leave register results out of the trace
    #[arg(long)]
    lean: bool,
    /// What the offset of a VMIPS branch counts
    #[arg(long, value_name = "WHAT", default_value = "instructions", ignore_case = true)]
    #[arg(value_parser = choice([("instructions", BranchOffsets::Instructions), ("lines", BranchOffsets::Lines)]))]
    branch_offsets: BranchOffsets,
    /// How VMIPS division rounds
    #[arg(long, value_name = "HOW", default_value = "truncate", ignore_case = true)]
    #[arg(value_parser = choice([("truncate", Division::Truncate), ("floor", Division::Floor)]))]
    division: Division,
    /// What a MIPS address that is no multiple of 4 does
    #[arg(long, value_name = "WHAT", default_value = "error", ignore_case = true)]
    #[arg(value_parser = choice([("error", Unaligned::Error), ("round-down", Unaligned::RoundDown)]))]
    unaligned: Unaligned,
}

impl ExecutionArguments {
    /// The options that change what a program computes. A journal's checksum covers this text, so it must not change.
    pub(crate) fn fingerprint(&self) -> String {
        format!("{:?} {:?} {:?}", self.branch_offsets, self.division, self.unaligned)
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.max_steps = if self.max_steps == 0 { None } else { Some(self.max_steps) };
        options.lean = self.lean;
        options.branch_offsets = self.branch_offsets;
        options.division = self.division;
        options.unaligned = self.unaligned;
        options
    }
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Program")]
pub(crate) struct ProgramArguments {
    /// The instruction set, if the mnemonics should not decide
    #[arg(long, ignore_case = true, value_parser = parsers::isa())]
    pub(crate) isa: Option<&'static InstructionSet>,
    #[command(flatten)]
    pub(crate) start_files: StartFileArguments,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArguments {
    /// The machine to time on [default: the one that the settings file names, or the instruction set's own]
    #[arg(long, ignore_case = true, value_parser = parsers::machine())]
    pub(crate) machine: Option<Machine>,
    /// A settings file, in place of the folder's
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Set one key, over any file; `tandem settings MACHINE` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    pub(crate) set: Vec<Assignment>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Results of executing")]
pub(crate) struct SaveArguments {
    /// Save the trace; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) trace: Option<PathBuf>,
    /// Write the final registers and memories into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
}

impl SaveArguments {
    /// Whether the trace goes to standard output.
    pub(crate) fn pipes_trace(&self) -> bool {
        self.trace.as_deref().is_some_and(is_standard_stream)
    }

    /// Where the report goes.
    pub(crate) fn console(&self) -> Console {
        if self.pipes_trace() { Console::Error } else { Console::Out }
    }
}
