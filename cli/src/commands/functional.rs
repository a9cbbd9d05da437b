//! `tandem functional`: execution alone.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tandem_functional::Finished;
use tandem_shared::{Isa, Outcome};
use tandem_views::layout::{Table, count};

use crate::arguments::{ExecutionArguments, ProgramArguments};
use crate::executing::{Job, SaveArguments};
use crate::failure::Result;
use crate::loading::{Sources, listed};
use crate::outputs::Outputs;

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
    let execution = sources.load(arguments.execution.options())?;
    let mut outputs = Outputs::default();
    outputs.protect(sources.files().chain(&sources.config));
    let finished = Job::new(execution, &arguments.save, false, &mut outputs)?.run()?;
    outputs.commit()?;

    let (files, Finished { end, state, .. }) = (listed(sources.files()), &finished);
    let object = json!({
        "isa": state.isa().name(),
        "instructions": end.instructions,
        "registers": state.registers(),
        "files": files,
    });
    arguments.save.console().print(&if arguments.json { format!("{object}\n") } else { report(&finished, &files) })
}

/// How a run ended, as the end of a sentence.
pub(super) fn ending(outcome: &Outcome) -> String {
    match outcome {
        Outcome::RanOffEnd => "ran off the end of the program".to_owned(),
        Outcome::Faulted(reason) => format!("faulted at {reason}"),
        Outcome::StepLimit => "reached the step limit".to_owned(),
        _ => "halted".to_owned(),
    }
}

fn report(Finished { end, state, .. }: &Finished, files: &[String]) -> String {
    let prefix = if state.isa() == Isa::Vmips { "SR" } else { "R" };
    let cells: Vec<[String; 2]> = (0..)
        .zip(state.registers())
        .map(|(number, value)| [format!("  {prefix}{number}"), value.to_string()])
        .collect();
    let mut table = Table::new("<><><><>");
    cells.chunks(4).for_each(|row| table.row(row.concat()));
    let instructions = count(end.instructions, "instruction");
    format!(
        "{}: {} after {instructions}\nRead {}\n\n{}",
        state.isa(),
        ending(&end.outcome),
        files.join(", "),
        table.render("")
    )
}
