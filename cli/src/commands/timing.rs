//! `tandem timing`: a saved trace on a machine.

use std::path::PathBuf;

use clap::Args;
use tandem_timing::Machine;

use crate::arguments::MachineArguments;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::loading::{Configured, listed};
use crate::outputs::Outputs;
use crate::replay::{Replay, ViewArguments};
use crate::traces::{TraceFile, is_plain_file};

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
    let (header, name) = (trace.header().clone(), trace.name.clone());
    let Configured { settings, files } = arguments.machine.configure(header.program().isa(), None)?;
    settings.check(&header)?;
    arguments.views.check(&settings)?;
    if arguments.views.streams() && is_plain_file(&arguments.trace) {
        // Damage is found before any of the rows are shown.
        Failure::check_end(&TraceFile::open(&arguments.trace)?.finish()?)?;
    }
    if settings.machine() != Machine::Aras && !arguments.views.shows_registers() {
        trace.skip_results();
    }
    let mut outputs = Outputs::default();
    outputs.protect(files.iter().chain([&arguments.trace]));
    let replay = Replay {
        header: &header,
        settings: &settings,
        name: &name,
        files: &listed([&PathBuf::from(&name)].into_iter().chain(&files)),
    };
    replay.show(&arguments.views, (Console::Out, outputs), |consume| trace.stream(consume))
}
