//! `tandem settings`: a settings file to edit.

use std::path::PathBuf;

use clap::Args;
use tandem_shared::Architecture;
use tandem_timing::Machine;

use crate::arguments::{Assignment, MachineArguments, parsers};
use crate::configuring::Configuration;
use crate::console::Console;
use crate::failure::Result;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[arg(ignore_case = true, value_parser = parsers::machine())]
    machine: Machine,
    /// Start from these built-in settings, not from the defaults
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Take the settings in this file over those
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Set one key
    #[arg(long, value_name = "KEY=VALUE", value_parser = parsers::assignment)]
    set: Vec<Assignment>,
}

pub(crate) fn run(Arguments { machine, preset, config, set }: &Arguments) -> Result {
    let arguments = MachineArguments {
        machine: Some(*machine),
        preset: preset.clone(),
        config: config.clone(),
        set: set.clone(),
        warm_up: None,
    };
    let configured = Configuration::new(&arguments)?.settle_for(&Architecture::of(machine.isa()), None)?;
    Console::Out.print(&configured.settings.to_file())
}
