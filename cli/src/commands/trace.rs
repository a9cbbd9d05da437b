//! `tandem trace`: what a trace holds.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tandem_shared::trace::{FORMAT_VERSION, Stepper};
use tandem_shared::{Block, End, Header, Isa, Outcome};
use tandem_views::layout::{Table, count, grouped};
use tandem_views::{Window, resolved};

use super::functional::ending;
use crate::arguments::window;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::replay::WHOLE_RUN;
use crate::traces::{TraceFile, is_plain_file, unreadable};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A trace; `-` is standard input
    trace: PathBuf,
    /// Print the executed instructions, with their addresses and targets resolved
    #[arg(long)]
    show: bool,
    /// The instructions to show, counted from 1, both ends included
    #[arg(long, value_name = "FROM..TO", value_parser = window, requires = "show")]
    window: Option<Window>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "show")]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let trace = TraceFile::open(&arguments.trace)?;
    let header = trace.header().clone();
    let end = walk(trace, arguments.show.then(|| arguments.window.clone().unwrap_or(WHOLE_RUN)))?;
    if arguments.show {
        return Failure::check_end(&end);
    }
    let bytes = arguments.trace.metadata().ok().filter(|_| is_plain_file(&arguments.trace));
    let describe = if arguments.json { object } else { report };
    Console::Out.print(&describe(&header, &end, bytes.map(|file| file.len())))
}

/// Checks every step of `trace`, and prints those in the window.
fn walk(mut trace: TraceFile, shown: Option<Window>) -> Result<End> {
    let (program, name) = (trace.header().program().clone(), trace.name.clone());
    let (mut stepper, mut block, mut out) =
        (Stepper::new(trace.header(), true), Block::default(), Console::Out.writer());
    let mut number = 0;
    while trace.read_block(&mut block)? {
        let mut steps = stepper.enter(&block);
        while let Some(step) = steps.next_step() {
            number += 1;
            if shown.as_ref().is_some_and(|window| window.contains(&number)) {
                let line = resolved(&program, &step);
                match step.result.filter(|_| program.isa() == Isa::Mips) {
                    Some((register, value)) => writeln!(out, "{line:40} R{register} = {value}")?,
                    None => writeln!(out, "{line}")?,
                }
            }
        }
        steps.finish().map_err(|error| unreadable(&name, error))?;
    }
    out.flush()?;
    let end = trace.finish()?;
    if matches!(end.outcome, Outcome::Halted | Outcome::RanOffEnd) {
        stepper.finish().map_err(|error| unreadable(&name, error))?;
    }
    Ok(end)
}

fn object(header: &Header, end: &End, bytes: Option<u64>) -> String {
    let object = json!({
        "isa": header.program().isa().name(),
        "format_version": FORMAT_VERSION,
        "program": header.program().file_name(),
        "program_instructions": header.program().size(),
        "instructions": end.instructions,
        "lean": header.is_lean(),
        "ending": ending(&end.outcome),
        "bytes": bytes,
    });
    format!("{object}\n")
}

fn report(header: &Header, end: &End, bytes: Option<u64>) -> String {
    let (mut table, program) = (Table::new("<<"), header.program());
    table.row([
        "Program",
        &format!("{}, {} of {}", program.file_name(), count(program.size() as u64, "instruction"), program.isa()),
    ]);
    table.row(["Run", &format!("{}, then it {}", count(end.instructions, "instruction"), ending(&end.outcome))]);
    table.row([
        "Results",
        if header.is_lean() { "left out (a lean trace)" } else { "integer register results are included" },
    ]);
    table.row(["Format", &format!("version {FORMAT_VERSION}")]);
    if let Some(bytes) = bytes {
        table.row([
            "Size",
            &format!("{} bytes, {:.2} an instruction", grouped(bytes), bytes as f64 / end.instructions.max(1) as f64),
        ]);
    }
    table.render("")
}
