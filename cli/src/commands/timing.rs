//! `tandem timing`: a saved trace on a machine.

use std::iter;
use std::path::PathBuf;

use clap::Args;
use tandem_shared::Block;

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
    /// If the traced program faulted or reached its step limit, still time the run so far, marked as partial; the
    /// trace must have been made with --partial too
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    machine: MachineArguments,
    #[command(flatten)]
    views: ViewArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let mut trace = TraceFile::open(&arguments.trace)?;
    let header = if arguments.partial { trace.header().clone().allowing_partial() } else { trace.header().clone() };
    let name = trace.name.clone();

    let Configured { settings, files: settings_files } =
        Configuration::new(&arguments.machine)?.settle(header.program())?;
    settings.check(&header)?;
    arguments.views.check(&settings)?;

    if arguments.views.writes_during_run() && is_plain_file(&arguments.trace) {
        // A first pass finds any damage before a row is shown.
        let end = TraceFile::open(&arguments.trace)?.finish()?;
        if !arguments.partial {
            Failure::check_end(&end)?;
        }
    }
    // Advice keeps the trace for more replays, and its blocks must then have all that its header says.
    let needs_everything = arguments.views.advise || arguments.views.shows_registers();
    if !needs_everything {
        if settings.machine().declaration().uses_results {
            trace.skip_values();
        } else {
            trace.skip_results();
        }
    }

    let mut outputs = Outputs::default();
    outputs.protect(&settings_files);
    outputs.protect([&arguments.trace]);
    let view_files = ViewFiles::open(&arguments.views, &mut outputs)?;

    let files = listed(iter::once(&PathBuf::from(&name)).chain(&settings_files));
    let replay = Replay { header: &header, settings: &settings, name: &name, files: &files };
    // Whatever feeds a pipe shows its own.
    let shows_progress = is_plain_file(&arguments.trace);
    let end = time_and_report(&replay, &arguments.views, view_files, outputs, |consume| {
        let mut instructions = 0;
        let mut consume = |block: &Block| {
            instructions += u64::from(block.instructions());
            if shows_progress {
                progress::show(instructions);
            }
            consume(block)
        };
        if arguments.partial { trace.stream_even_if_partial(&mut consume) } else { trace.stream(&mut consume) }
    })?;
    Failure::check_end(&end)
}
