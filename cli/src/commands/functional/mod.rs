//! `tandem functional`: execution alone.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;
use tandem_functional::Finished;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::trace::Detail;
use tandem_shared::{Outcome, Program, State};
use tandem_views::layout::{Table, count, grouped};

use crate::arguments::{ExecutionArguments, HostArguments, ProgramArguments, SaveArguments, StatusArguments};
use crate::configuring::files_in_folder;
use crate::executing::{DryRun, Job, SaveFiles};
use crate::failure::Result;
use crate::hosting::{Hosting, StandardOutput};
use crate::loading::{Loaded, Sources};
use crate::outputs::Outputs;
use crate::paths::listed;
use crate::traces::ending;

const REGISTERS_IN_A_ROW: usize = 4;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A compiled program, an assembly file, or a folder with program.s, inst.txt or Code.asm
    program: PathBuf,
    /// A compiled program's own arguments; put `--` before them
    #[arg(value_name = "ARGUMENT")]
    words: Vec<OsString>,
    /// Print one JSON object instead of the report
    #[arg(long)]
    json: bool,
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
    let sources = Sources::locate(&arguments.program, &arguments.files)?.with_words(&arguments.words);
    let Loaded { execution, files } = sources.load(&arguments.execution, Detail::Full)?;
    let set = execution.instruction_set();
    let program = execution.header().program().clone();
    sources.warn_unless_compiled(&program);
    arguments.execution.warn_of_other_sets(&[program.architecture()]);
    arguments.status.warn_if_unused(set);
    if arguments.save.trace.is_none() {
        arguments.execution.warn_if_lean();
    }

    let mut outputs = Outputs::default();
    outputs.protect(files.iter().chain(&arguments.host.stdin));
    outputs.protect(execution.source_files());
    outputs.protect(files_in_folder(&arguments.program));
    let save_files = SaveFiles::open(&arguments.save, set, &mut outputs)?;
    let is_claimed = arguments.json || arguments.save.pipes_trace();
    let standard_output = if is_claimed { StandardOutput::Claimed } else { StandardOutput::Free };
    let host = Hosting::new(&arguments.host, standard_output).only_host(&execution, &mut outputs)?;
    let finished = Job::start(execution.with_host(host), save_files, DryRun::IfTraceNeedsIt)?.run()?;
    let console = outputs.console();
    outputs.commit()?;

    let files = listed(&files);
    let text =
        if arguments.json { json_report(&program, &finished, &files) } else { report(&program, &finished, &files) };
    console.print(&text)?;
    Ok(arguments.status.exit_code(set, &finished.end))
}

fn json_report(program: &Program, finished: &Finished, files: &[String]) -> String {
    let object = json!({
        "isa": program.architecture().name(),
        "dialect": program.dialect(),
        "instructions": finished.end.instructions,
        "executed": finished.executed,
        "exit_status": finished.end.exit_status,
        "registers": integers(&finished.state).map(|register| register.value).collect::<Vec<i64>>(),
        "float_bits": float_bits(&finished.state),
        "files": files,
    });
    format!("{object}\n")
}

fn report(program: &Program, finished: &Finished, files: &[String]) -> String {
    let isa = program.architecture();
    let ending = match &finished.end.outcome {
        // That is how the trace ended, and not the run.
        Outcome::Cut => "stopped".to_owned(),
        outcome => ending(outcome),
    };
    let mut instructions = count(finished.executed, "instruction");
    if finished.end.instructions < finished.executed {
        instructions += &format!(", with {} in the part to trace", grouped(finished.end.instructions));
    }
    let files = files.join(", ");
    let registers = register_table(&finished.state);
    let dialect = match (program.dialect(), finished.end.exit_status) {
        (Some(dialect), Some(status)) => format!("Dialect {dialect}, exit status {status}\n"),
        _ => String::new(),
    };
    format!("{isa}: {ending} after {instructions}\nRead {files}\n{dialect}\n{registers}")
}

/// Each floating-point register in hexadecimal, with as many digits as it has room for.
fn float_bits(state: &State) -> Vec<String> {
    let registers = state.architecture().file(RegisterFile::Float).iter().count();
    let words = state.file(RegisterFile::Float);
    let digits = |register: &[i32]| register.iter().rev().map(|word| format!("{word:08x}")).collect();
    words.chunks(words.len().checked_div(registers).unwrap_or(1)).map(digits).collect()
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
