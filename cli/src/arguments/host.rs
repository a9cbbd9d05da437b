//! The options that say what a standard program is given of the host, and what becomes of its exit status.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use tandem_functional::{InstructionSet, Sandbox};
use tandem_shared::End;

use crate::console::warn_of_no_effect;
use crate::failure::STEP_LIMIT_CODE;

const HEADING: &str = "Input and output of a standard or compiled program";

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct HostArguments {
    /// The program's input, in place of standard input
    #[arg(long, value_name = "FILE")]
    pub(crate) stdin: Option<PathBuf>,
    /// Write the program's output here; it is kept even after a fault
    #[arg(long, value_name = "FILE")]
    pub(crate) stdout: Option<PathBuf>,
    /// Let the program read and write the files in this folder and below
    #[arg(long, value_name = "PATH")]
    pub(crate) dir: Vec<PathBuf>,
    /// Let it only read them
    #[arg(long, value_name = "PATH")]
    pub(crate) read_dir: Vec<PathBuf>,
    #[arg(long, value_name = "BYTES", value_parser = super::parsers::large_number, help = max_output_help())]
    max_output: Option<u64>,
}

fn max_output_help() -> String {
    format!("Stop with a fault once it has written more; 0 for no limit [default: {}]", Sandbox::DEFAULT_MAX_OUTPUT)
}

impl HostArguments {
    /// `None` if there is no limit.
    pub(crate) fn max_output(&self) -> Option<u64> {
        Some(self.max_output.unwrap_or(Sandbox::DEFAULT_MAX_OUTPUT)).filter(|&bytes| bytes > 0)
    }

    /// No program has a host, so every option that was given gets a warning.
    pub(crate) fn warn_of_all(&self, why: &str) {
        for (option, is_given) in [
            ("--stdin", self.stdin.is_some()),
            ("--stdout", self.stdout.is_some()),
            ("--dir", !self.dir.is_empty()),
            ("--read-dir", !self.read_dir.is_empty()),
            ("--max-output", self.max_output.is_some()),
        ] {
            if is_given {
                warn_of_no_effect(option, why);
            }
        }
    }
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct StatusArguments {
    /// Exit with the program's own status, and not with 0
    #[arg(long)]
    pass_status: bool,
}

impl StatusArguments {
    pub(crate) fn warn_if_unused(&self, set: &InstructionSet) {
        if self.pass_status && !set.has_host() {
            warn_of_no_effect("--pass-status", "a course's program has no exit status");
        }
    }

    /// Tandem's own exit code once a program of `set` has left a whole trace.
    pub(crate) fn exit_code(&self, set: &InstructionSet, end: &End) -> ExitCode {
        if !self.pass_status || !set.has_host() {
            return ExitCode::SUCCESS;
        }
        match end.exit_status {
            // A process keeps only the low byte of a status.
            Some(status) => ExitCode::from(status as u8),
            // The step limit has stopped it after the part that was traced.
            None => ExitCode::from(STEP_LIMIT_CODE),
        }
    }
}
