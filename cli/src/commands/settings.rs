//! `tandem settings`: a settings file to edit.

use std::path::PathBuf;

use clap::Args;
use tandem_shared::Architecture;
use tandem_timing::Machine;
use tandem_views::layout::wrapped;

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
    Console::Out.print(&with_comments_wrapped(&configured.settings.to_file(), Console::Out.width()))
}

/// `file` with each long comment on several lines. A setting must stay on one.
fn with_comments_wrapped(file: &str, width: usize) -> String {
    const MARK: &str = "# ";
    let mut text = String::new();
    for line in file.lines() {
        match line.strip_prefix(MARK) {
            Some(comment) => {
                text.extend(wrapped(comment, width - MARK.len(), 0).lines().map(|part| format!("{MARK}{part}\n")));
            }
            None => text.extend([line, "\n"]),
        }
    }
    text
}
