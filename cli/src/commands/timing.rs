//! `tandem timing`: a saved trace on a machine.

use std::iter;
use std::path::PathBuf;

use clap::Args;

use crate::arguments::{MachineArguments, ViewArguments};
use crate::configuring::{Configuration, Configured};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::paths::{is_plain_file, listed};
use crate::progress;
use crate::replay::Replay;
use crate::reporting::{ViewFiles, time_and_report};
use crate::traces::TraceFile;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A trace from `tandem functional --trace`; `-` is standard input
    trace: PathBuf,
    #[command(flatten)]
    machine: MachineArguments,
    #[command(flatten)]
    views: ViewArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let mut trace = TraceFile::open(&arguments.trace)?;
    let header = trace.header().clone();
    let name = trace.name.clone();

    let Configured { settings, files: settings_files } =
        Configuration::new(&arguments.machine)?.settle(header.program())?;
    settings.check(&header)?;
    arguments.views.check(&settings)?;

    if arguments.views.writes_during_run() && is_plain_file(&arguments.trace) {
        // A first pass finds any damage before a row is shown.
        let end = TraceFile::open(&arguments.trace)?.finish()?;
        Failure::check_end(&end)?;
    }
    let needs_results = settings.machine().declaration().uses_results || arguments.views.shows_registers();
    if !needs_results {
        trace.skip_results();
    }

    let mut outputs = Outputs::default();
    outputs.protect(&settings_files);
    outputs.protect([&arguments.trace]);
    let view_files = ViewFiles::open(&arguments.views, &mut outputs)?;

    let files = listed(iter::once(&PathBuf::from(&name)).chain(&settings_files));
    let replay = Replay { header: &header, settings: &settings, name: &name, files: &files };
    // Whatever feeds a pipe shows its own.
    let shows_progress = is_plain_file(&arguments.trace);
    time_and_report(&replay, &arguments.views, view_files, outputs, |consume| {
        let mut instructions = 0;
        trace.stream(&mut |block| {
            instructions += u64::from(block.instructions());
            if shows_progress {
                progress::show(instructions);
            }
            consume(block)
        })
    })?;
    Ok(())
}
