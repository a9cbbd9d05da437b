//! The `tandem` command: arguments, files, threads and exit codes.

mod arguments;
mod commands;
mod console;
mod executing;
mod failure;
mod interrupt;
mod loading;
mod outputs;
mod replay;
mod traces;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::{Cli, Command};
use crate::commands::{course, diff, functional, new, run, settings, sweep, timing, trace};
use crate::failure::Result;

fn main() -> ExitCode {
    dispatch(Cli::parse()).unwrap_or_else(|failure| failure.report())
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    match cli.command {
        Some(Command::Run(arguments)) => run::run(&arguments)?,
        Some(Command::Functional(arguments)) => functional::run(&arguments)?,
        Some(Command::Timing(arguments)) => timing::run(&arguments)?,
        Some(Command::Sweep(arguments)) => sweep::run(&arguments)?,
        Some(Command::Merge(arguments)) => sweep::merge(&arguments)?,
        Some(Command::Diff(arguments)) => return diff::run(&arguments),
        Some(Command::Trace(arguments)) => trace::run(&arguments)?,
        Some(Command::Settings(arguments)) => settings::run(&arguments)?,
        Some(Command::New(arguments)) => new::run(&arguments)?,
        Some(Command::Completions { shell }) => arguments::print_completions(shell)?,
        None => course::run(&cli.course)?,
    }
    Ok(ExitCode::SUCCESS)
}
