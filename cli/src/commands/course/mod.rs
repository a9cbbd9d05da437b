//! The two courses' own command lines, which have no command word.

mod file_order;
mod mips;
mod vmips;

use std::path::{Path, PathBuf};

use clap::Args;
use tandem_functional::Execution;
use tandem_shared::Diagnostic;
use tandem_shared::text::{nearest, quote};
use tandem_shared::trace::Detail;
use tandem_timing::Machine;

use self::file_order::{Files, with_forms};
use crate::arguments::{Assignment, ExecutionArguments, MachineArguments, parsers};
use crate::configuring::{Configuration, Configured};
use crate::failure::Result;
use crate::loading::Sources;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The MIPS course's files: inst.txt data.txt reg.txt config.txt result.txt; without reg.txt for its scoreboard
    #[arg(value_name = "FILE", conflicts_with = "iodir")]
    files: Vec<PathBuf>,
    /// Run the VMIPS course's folder, and write its dumps and instruction_latency.txt there
    #[arg(long, value_name = "DIR")]
    iodir: Option<PathBuf>,
    /// Set one key, over the course's settings file
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    set: Vec<Assignment>,
    #[command(flatten)]
    execution: ExecutionArguments,
}

/// A misspelt command word arrives here as a file, and is matched against `command_names`.
pub(crate) fn run(arguments: &Arguments, command_names: &[String]) -> Result {
    if let Some(folder) = &arguments.iodir {
        return vmips::run(folder, arguments);
    }

    if let Some(first) = arguments.files.first().filter(|first| !first.exists())
        && let Some(command) = command_names.iter().find(|name| Path::new(name) == first)
    {
        let error = Diagnostic::new(format!("`{command}` must come before its options"));
        return Err(error.help(format!("begin with `tandem {command}`")).into());
    }

    if let Some(files) = Files::of(&arguments.files) {
        let first = files.program();
        let is_misspelt_command = !first.exists() && nearest_command(first, command_names).is_some();
        if !is_misspelt_command {
            return mips::run(files, arguments);
        }
    }

    if let Some(first) = arguments.files.first()
        && !first.exists()
        && first.extension().is_none()
    {
        let error = Diagnostic::new(format!("{} is not a command", quote(&first.to_string_lossy())))
            .suggest(nearest_command(first, command_names))
            .help("`tandem --help` lists the commands");
        return Err(error.into());
    }

    let error =
        Diagnostic::new(format!("expected a command, or four or five files, and there are {}", arguments.files.len()));
    Err(with_forms(error).help("`tandem run PROGRAM` takes a folder, an assembly file or a compiled program").into())
}

fn nearest_command<'a>(typed: &Path, command_names: &'a [String]) -> Option<&'a str> {
    nearest(typed.to_str()?, command_names.iter().map(String::as_str))
}

/// A program that is ready to run on its course's machine.
struct Loaded {
    execution: Execution,
    configured: Configured,
}

/// A course's form always runs on its own `machine`, whatever a file says.
fn machine_arguments(machine: Machine, config: Option<&PathBuf>, arguments: &Arguments) -> MachineArguments {
    MachineArguments {
        machine: Some(machine),
        config: config.cloned(),
        set: arguments.set.clone(),
        ..MachineArguments::default()
    }
}

fn load(sources: &Sources, configuration: Configuration<'_>, arguments: &Arguments) -> Result<Loaded> {
    let execution = sources.load(&arguments.execution, Detail::Lean)?.execution;
    arguments.execution.warn_of_other_sets(&[execution.state().architecture()]);
    arguments.execution.warn_if_lean();

    let configured = configuration.settle(execution.header().program())?;
    configured.settings.check(execution.header())?;
    Ok(Loaded { execution, configured })
}
