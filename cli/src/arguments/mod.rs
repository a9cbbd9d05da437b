//! The groups of options that several commands share.
//!
//! The doc comment of a field is its help text.

mod execution;
mod host;
mod launch;
pub(crate) mod parsers;
mod start_files;
mod views;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use tandem_functional::{Dialect, InstructionSet};
use tandem_timing::Machine;

pub(crate) use self::execution::ExecutionArguments;
pub(crate) use self::host::{HostArguments, StatusArguments};
pub(crate) use self::launch::{LaunchArguments, RegionArguments};
pub(crate) use self::parsers::Assignment;
use self::start_files::StartFileArguments;
pub(crate) use self::start_files::StateSource;
pub(crate) use self::views::{Printout, ViewArguments, WHOLE_RUN};
use crate::console;
use crate::failure::{Failure, Result};
use crate::paths::is_standard_output;

// The words of a command that executes one program. A doc comment here would be taken for the command's help.
#[derive(Clone, Debug, Args)]
pub(crate) struct Invocation {
    /// A compiled program, an assembly file, or a folder with program.s, inst.txt or Code.asm
    pub(crate) program: PathBuf,
    /// A compiled program's own arguments; put `--` before them
    #[arg(value_name = "ARGUMENT")]
    pub(crate) words: Vec<OsString>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Program")]
pub(crate) struct ProgramArguments {
    /// The instruction set, if the mnemonics should not decide
    #[arg(long, ignore_case = true, value_parser = parsers::isa())]
    pub(crate) isa: Option<&'static InstructionSet>,
    /// The simulator or course that the program is written for, if its text should not decide
    #[arg(long, ignore_case = true, value_parser = parsers::dialect())]
    pub(crate) dialect: Option<&'static Dialect>,
    #[command(flatten)]
    pub(crate) start_files: StartFileArguments,
    #[command(flatten)]
    pub(crate) launch: LaunchArguments,
    #[command(flatten)]
    pub(crate) region: RegionArguments,
}

impl ProgramArguments {
    /// Whether the options allow a program of `set`.
    pub(crate) fn allow(&self, set: &InstructionSet) -> bool {
        self.isa.is_none_or(|isa| isa == set) && self.dialect.is_none_or(|dialect| set.dialects().contains(&dialect))
    }

    /// Refuses an instruction set and a dialect that do not go together.
    pub(crate) fn check(&self) -> Result {
        match (self.isa, self.dialect) {
            (Some(set), Some(dialect)) if !self.allow(set) => Err(Failure::with_help(
                format!("`{dialect}` is no dialect of {set}"),
                "give only one of the two options",
            )),
            _ => Ok(()),
        }
    }

    /// No program is read. A file that was named for one is refused, and any other option gets a warning.
    pub(crate) fn check_unused(&self, why: &str) -> Result {
        if let Some(StateSource { file, path }) = self.start_files.named.first() {
            let message = format!("`--{}` names {}, which would not be read: {why}", file.option(), path.display());
            return Err(Failure::with_help(message, "name the program in place of its trace"));
        }
        self.region.check_unused(why)?;
        self.launch.warn_of_all(why);
        if self.isa.is_some() {
            console::warn_of_no_effect("--isa", why);
        }
        if self.dialect.is_some() {
            console::warn_of_no_effect("--dialect", why);
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArguments {
    /// The machine to time on [default: the one that the settings file names, or the instruction set's own]
    #[arg(long, ignore_case = true, value_parser = parsers::machine())]
    pub(crate) machine: Option<Machine>,
    /// Built-in settings to start from [default: those for the program's dialect]
    #[arg(long, value_name = "NAME")]
    pub(crate) preset: Option<String>,
    /// A settings file, in place of the folder's
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Set one key, over any file; `tandem settings MACHINE` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    pub(crate) set: Vec<Assignment>,
    /// Time the trace's first N instructions, to fill the caches and train the predictor, but count nothing of them
    #[arg(long, value_name = "N", value_parser = parsers::large_number)]
    pub(crate) warm_up: Option<u64>,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Results of executing")]
pub(crate) struct SaveArguments {
    /// Save the trace; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) trace: Option<PathBuf>,
    /// Keep every value in the trace, for `diff`, `trace --show` and the page; it is then far larger
    #[arg(long, requires = "trace", conflicts_with = "lean")]
    pub(crate) values: bool,
    /// Write the final registers and memories into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// After a fault or the step limit, still write everything for the run so far, marked as partial
    #[arg(long)]
    pub(crate) partial: bool,
    /// Print a register, a label or memory at the end: `F2`, `total:hex`, `0x100..0x118:double`
    #[arg(long, value_name = "WHAT", allow_hyphen_values = true)]
    pub(crate) print: Vec<String>,
}

impl SaveArguments {
    /// Whether the trace goes to standard output.
    pub(crate) fn pipes_trace(&self) -> bool {
        self.trace.as_deref().is_some_and(is_standard_output)
    }
}
