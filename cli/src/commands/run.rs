//! `tandem run`: both halves, on two threads.

use std::path::PathBuf;

use clap::Args;
use tandem_timing::Machine;

use crate::arguments::{ExecutionArguments, MachineArguments, ProgramArguments};
use crate::executing::{Job, SaveArguments};
use crate::failure::Result;
use crate::loading::{Configured, Sources, listed};
use crate::outputs::Outputs;
use crate::replay::{Replay, ViewArguments};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A folder with inst.txt or Code.asm, or an assembly file
    program: PathBuf,
    #[command(flatten)]
    machine: MachineArguments,
    #[command(flatten)]
    views: ViewArguments,
    #[command(flatten)]
    save: SaveArguments,
    #[command(flatten)]
    files: ProgramArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let sources = Sources::locate(&arguments.program, &arguments.files)?;
    let mut options = arguments.execution.options();
    let reads_results = arguments.machine.machine == Some(Machine::Aras) || arguments.views.shows_registers();
    options.lean |= !reads_results && arguments.save.trace.is_none();
    let execution = sources.load(options)?;
    let header = execution.header().clone();
    let Configured { settings, files } =
        arguments.machine.configure(header.program().isa(), sources.config.as_ref())?;
    settings.check(&header)?;
    arguments.views.check(&settings)?;

    let mut outputs = Outputs::default();
    outputs.protect(sources.files().chain(&sources.config).chain(&files));
    let is_costly = arguments.views.streams() || settings.machine() != Machine::Mips;
    let job = Job::new(execution, &arguments.save, is_costly, &mut outputs)?;
    let replay = Replay {
        header: &header,
        settings: &settings,
        name: "the trace",
        files: &listed(sources.files().chain(&files)),
    };
    replay.show(&arguments.views, (arguments.save.console(), outputs), |consume| job.stream_beside(consume))
}
