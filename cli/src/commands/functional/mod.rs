//! `tandem functional`: execution alone.

mod report;

use std::io::Write;
use std::process::ExitCode;

use clap::Args;
use tandem_functional::{Execution, Finished};
use tandem_shared::trace::Detail;
use tandem_shared::{Diagnostic, Outcome};
use tandem_views::values::Listing;

use crate::arguments::{
    ExecutionArguments, HostArguments, Invocation, ProgramArguments, SaveArguments, StatusArguments,
};
use crate::configuring::files_in_folder;
use crate::console::{self, Console};
use crate::executing::{DryRun, Job, SaveFiles, dry_run};
use crate::failure::Result;
use crate::hosting::{self, Hosting, StandardOutput};
use crate::loading::{Loaded, Sources};
use crate::outputs::Outputs;
use crate::paths::listed;
use crate::printing::Printing;

/// `--show` gives no more of an endless loop than this, unless it is asked to.
const SHOWN_OF_AN_ENDLESS_RUN: u64 = 1000;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    invocation: Invocation,
    /// Print one JSON object instead of the report
    #[arg(long)]
    json: bool,
    /// Print each instruction as it runs, with every value that it loads, stores or produces
    #[arg(long, conflicts_with = "json")]
    show: bool,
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

pub(crate) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let Invocation { program: path, words } = &arguments.invocation;
    let sources = Sources::locate(path, &arguments.files)?.with_words(words);
    let Loaded { execution, files } = sources.load(&arguments.execution, Detail::Full)?;
    let set = execution.instruction_set();
    let program = execution.header().program().clone();
    sources.warn_unless_compiled(&program);
    arguments.execution.warn_of_other_sets(&[program.architecture()]);
    arguments.status.warn_if_unused(set);
    if arguments.save.trace.is_none() {
        arguments.execution.warn_if_lean();
    }

    let mut printing = Printing::new(&arguments.save.print, &execution)?;

    let mut outputs = Outputs::default();
    outputs.protect(files.iter().chain(&arguments.host.stdin));
    outputs.protect(execution.source_files());
    outputs.protect(files_in_folder(path));
    let save_files = SaveFiles::open(&arguments.save, set, &mut outputs)?;
    let is_claimed = arguments.json || arguments.show || arguments.save.pipes_trace();
    let standard_output = if is_claimed { StandardOutput::Claimed } else { StandardOutput::Free };
    let host = Hosting::new(&arguments.host, standard_output).only_host(&execution, &mut outputs)?;
    let (execution, console) = (execution.with_host(host), outputs.console());
    let finished = if arguments.show {
        show(execution, save_files, &arguments.execution, console)?
    } else {
        Job::start(execution, save_files, DryRun::IfTraceNeedsIt)?.run()?
    };
    outputs.commit()?;

    let (files, width) = (listed(&files), console.width());
    console.print(&if arguments.json {
        report::json(&program, &finished, &files, printing.json(&finished))
    } else {
        report::text(&program, &finished, &files, width) + &printing.section(&finished, width)
    })?;
    printing.conclude(&finished)?;
    Ok(arguments.status.exit_code(set, &finished.end))
}

/// Runs `execution`, and lists its instructions on `console` as they run.
fn show(
    mut execution: Execution,
    files: SaveFiles,
    arguments: &ExecutionArguments,
    console: Console,
) -> Result<Finished> {
    // Someone at a terminal sees an endless loop for themselves. A file would grow by gigabytes.
    let is_watched = console.is_terminal();
    let is_endless = !is_watched
        && !arguments.has_step_limit()
        && dry_run(&mut execution).is_some_and(|finished| finished.end.outcome == Outcome::StepLimit);
    let mut left = if is_endless { SHOWN_OF_AN_ENDLESS_RUN } else { u64::MAX };
    if is_endless {
        let warning = Diagnostic::new(format!("the program does not end, so only {left} instructions are shown"));
        console::warn(warning.help("`--max-steps` chooses how many"));
    }

    let job = Job::start(execution.with_values_of(1..=left), files, DryRun::IfTraceNeedsIt)?;
    let program = job.header().program().clone();
    let (mut listing, mut out) = (Listing::new(&program, console.width()), console.writer());
    let finished = job.run_showing(|executed| {
        let Some(still_left) = left.checked_sub(1) else { return Ok(()) };
        left = still_left;
        hosting::end_line();
        out.write_all(listing.executed(executed).as_bytes())?;
        if is_watched {
            out.flush()?;
        }
        Ok(())
    });
    if finished.is_ok() {
        writeln!(out)?;
    }
    out.flush()?;
    finished
}
