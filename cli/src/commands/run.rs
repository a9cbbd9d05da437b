//! `tandem run`: both halves at once.

use std::process::ExitCode;

use clap::Args;
use tandem_shared::trace::Detail;
use tandem_timing::Machine;
use tandem_views::page_window;

use crate::arguments::{
    ExecutionArguments, HostArguments, Invocation, MachineArguments, ProgramArguments, SaveArguments, StatusArguments,
    ViewArguments,
};
use crate::configuring::{Configuration, Configured, files_in_folder};
use crate::executing::{DryRun, Job, SaveFiles};
use crate::failure::{Failure, Result};
use crate::hosting::{Hosting, StandardOutput};
use crate::loading::{Loaded, Sources};
use crate::outputs::Outputs;
use crate::paths::listed;
use crate::printing::Printing;
use crate::replay::{Replay, UNSAVED_TRACE};
use crate::reporting::{ViewFiles, time_and_report};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    invocation: Invocation,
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
    #[command(flatten)]
    host: HostArguments,
    #[command(flatten)]
    status: StatusArguments,
}

impl Arguments {
    /// Whether anything reads register results.
    fn needs_results(&self, configuration: &Configuration<'_>) -> bool {
        configuration.needs_results() || self.views.shows_registers() || self.save.trace.is_some()
    }

    fn standard_output(&self) -> StandardOutput {
        let is_claimed = self.views.claim_standard_output() || self.save.pipes_trace();
        if is_claimed { StandardOutput::Claimed } else { StandardOutput::Free }
    }

    fn dry_run(&self, machine: Machine) -> DryRun {
        if self.views.writes_during_run() || self.views.advise || machine.declaration().is_slow {
            DryRun::Wanted
        } else {
            DryRun::IfTraceNeedsIt
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let Invocation { program: path, words } = &arguments.invocation;
    let sources = Sources::locate(path, &arguments.files)?.with_words(words);
    let configuration = Configuration::for_program(&arguments.machine, path)?;
    let detail = if arguments.needs_results(&configuration) {
        Detail::Full
    } else {
        arguments.execution.warn_if_lean();
        Detail::Lean
    };
    let Loaded { execution, files: program_files } = sources.load(&arguments.execution, detail)?;
    let set = execution.instruction_set();
    let header = execution.header();
    sources.warn_unless_compiled(header.program());

    arguments.execution.warn_of_other_sets(&[header.program().architecture()]);
    arguments.status.warn_if_unused(set);
    let Configured { settings, files: settings_files } = configuration.settle(header.program())?;
    settings.check(header)?;
    arguments.views.check(&settings)?;
    let mut printing = Printing::new(&arguments.save.print, &execution)?;
    if arguments.views.json && !arguments.save.print.is_empty() {
        return Err(Failure::with_help(
            "the JSON of a timed run has no values",
            "`tandem functional --json` takes `--print`",
        ));
    }

    let mut outputs = Outputs::default();
    outputs.protect(program_files.iter().chain(&settings_files));
    outputs.protect(execution.source_files());
    outputs.protect(files_in_folder(path));
    outputs.protect(&arguments.host.stdin);
    let save_files = SaveFiles::open(&arguments.save, set, &mut outputs)?;
    let mut view_files = ViewFiles::open(&arguments.views, &mut outputs)?;
    let host = Hosting::new(&arguments.host, arguments.standard_output()).only_host(&execution, &mut outputs)?;
    let mut execution = execution.with_host(host);
    if arguments.views.shows_registers() || arguments.views.advise {
        view_files.name_data(execution.debug_info().symbols());
    }
    if arguments.views.shows_registers() {
        execution = execution.with_values_of(page_window(arguments.views.window.clone()));
    }
    let job = Job::start(execution, save_files, arguments.dry_run(settings.machine()))?;

    let header = if arguments.save.partial { job.header().clone().allowing_partial() } else { job.header().clone() };
    let files = listed(program_files.iter().chain(&settings_files));
    let replay = Replay { header: &header, settings: &settings, name: UNSAVED_TRACE, files: &files };
    let (console, mut finished) = (outputs.console(), None);
    let end = time_and_report(&replay, &arguments.views, view_files, outputs, |consume| {
        Ok(finished.insert(job.stream_from_thread(consume)?).end.clone())
    })?;
    if let Some(finished) = &finished {
        console.print(&printing.section(finished, console.width()))?;
        printing.conclude(finished)?;
    }
    Ok(arguments.status.exit_code(set, &end))
}
