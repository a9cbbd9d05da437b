//! `tandem run`: both halves, on two threads.

use std::path::PathBuf;

use clap::Args;
use tandem_timing::Machine;

use crate::arguments::{ExecutionArguments, MachineArguments, ProgramArguments, SaveArguments, ViewArguments};
use crate::configuring::{Configuration, Configured, files_in_folder};
use crate::executing::{DryRun, Job};
use crate::failure::Result;
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::paths::listed;
use crate::replay::{Replay, UNSAVED_TRACE};
use crate::reporting::time_and_report;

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

impl Arguments {
    /// Whether anything reads register results.
    fn needs_results(&self, configuration: &Configuration<'_>) -> bool {
        configuration.needs_results() || self.views.shows_registers() || self.save.trace.is_some()
    }

    fn dry_run(&self, machine: Machine) -> DryRun {
        if self.views.writes_during_run() || machine.declaration().is_slow {
            DryRun::Wanted
        } else {
            DryRun::IfTraceNeedsIt
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let sources = Sources::locate(&arguments.program, &arguments.files)?;
    let configuration = Configuration::for_program(&arguments.machine, &arguments.program)?;
    let options = if arguments.needs_results(&configuration) {
        arguments.execution.options()
    } else {
        arguments.execution.warn_if_lean();
        arguments.execution.lean_options()
    };
    let execution = sources.load(&options)?;
    let header = execution.header().clone();

    let architecture = header.program().architecture();
    arguments.execution.warn_of_other_sets(&[architecture]);
    let Configured { settings, files: settings_files } = configuration.settle(architecture)?;
    settings.check(&header)?;
    arguments.views.check(&settings)?;

    let mut outputs = Outputs::default();
    outputs.protect(sources.files().chain(&settings_files));
    outputs.protect(files_in_folder(&arguments.program));
    let job = Job::new(execution, &arguments.save, arguments.dry_run(settings.machine()), &mut outputs)?;

    let files = listed(sources.files().chain(&settings_files));
    let replay = Replay { header: &header, settings: &settings, name: UNSAVED_TRACE, files: &files };
    time_and_report(&replay, &arguments.views, outputs, |consume| job.stream_from_thread(consume))
}
