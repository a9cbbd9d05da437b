//! `tandem functional`: execution alone.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tandem_functional::Finished;
use tandem_shared::State;
use tandem_shared::architecture::RegisterFile;
use tandem_views::layout::{Table, count};

use crate::arguments::{ExecutionArguments, ProgramArguments, SaveArguments};
use crate::configuring::files_in_folder;
use crate::executing::{DryRun, Job};
use crate::failure::Result;
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::paths::listed;
use crate::traces::ending;

const REGISTERS_IN_A_ROW: usize = 4;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A folder with inst.txt or Code.asm, or an assembly file
    program: PathBuf,
    /// Print one JSON object instead of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    save: SaveArguments,
    #[command(flatten)]
    files: ProgramArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let sources = Sources::locate(&arguments.program, &arguments.files)?;
    let execution = sources.load(&arguments.execution.options())?;
    arguments.execution.warn_of_other_sets(&[execution.state().architecture()]);
    if arguments.save.trace.is_none() {
        arguments.execution.warn_if_lean();
    }

    let mut outputs = Outputs::default();
    outputs.protect(sources.files());
    outputs.protect(files_in_folder(&arguments.program));
    let job = Job::new(execution, &arguments.save, DryRun::IfTraceNeedsIt, &mut outputs)?;
    let finished = job.run()?;
    let console = outputs.console();
    outputs.commit()?;

    let files = listed(sources.files());
    let text = if arguments.json { json_report(&finished, &files) } else { report(&finished, &files) };
    console.print(&text)
}

fn json_report(finished: &Finished, files: &[String]) -> String {
    let object = json!({
        "isa": finished.state.architecture().name(),
        "instructions": finished.end.instructions,
        "registers": integers(&finished.state).map(|register| register.value).collect::<Vec<i64>>(),
        "files": files,
    });
    format!("{object}\n")
}

fn report(finished: &Finished, files: &[String]) -> String {
    let isa = finished.state.architecture();
    let ending = ending(&finished.end.outcome);
    let instructions = count(finished.end.instructions, "instruction");
    let files = files.join(", ");
    let registers = register_table(&finished.state);
    format!("{isa}: {ending} after {instructions}\nRead {files}\n\n{registers}")
}

struct NamedValue<'a> {
    name: &'a str,
    value: i64,
}

/// The integer registers, or a vector machine's scalar ones.
fn integers(state: &State) -> impl Iterator<Item = NamedValue<'_>> {
    let architecture = state.architecture();
    let registers = architecture.file(RegisterFile::Integer) | architecture.file(RegisterFile::Scalar);
    registers.iter().filter_map(|id| Some(NamedValue { name: architecture.name_of(id), value: state.value(id)? }))
}

fn register_table(state: &State) -> String {
    // Each register has two columns: its name to the left, and its value to the right.
    let mut cells = Vec::new();
    for NamedValue { name, value } in integers(state) {
        cells.push(format!("  {name}"));
        cells.push(value.to_string());
    }

    let mut table = Table::new("<><><><>");
    for row in cells.chunks(2 * REGISTERS_IN_A_ROW) {
        table.row(row);
    }
    table.render("")
}
