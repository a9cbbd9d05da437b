//! `tandem settings`: a settings file to edit.

use std::path::PathBuf;

use clap::Args;
use tandem_timing::Machine;

use crate::arguments::{MachineArguments, assignment, machine};
use crate::console::Console;
use crate::failure::Result;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[arg(ignore_case = true, value_parser = machine())]
    machine: Machine,
    /// Start from this file, not from the defaults
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Set one key
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

pub(crate) fn run(Arguments { machine, config, set }: &Arguments) -> Result {
    let arguments = MachineArguments { machine: Some(*machine), config: config.clone(), set: set.clone() };
    Console::Out.print(&arguments.configure(machine.isa(), None)?.settings.to_file())
}
