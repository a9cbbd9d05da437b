//! `tandem trace`: what a trace holds.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use tandem_shared::effects::Executed;
use tandem_shared::instruction::Flow;
use tandem_shared::trace::{Detail, Step, Stepper};
use tandem_shared::{Block, End, Header, Program};
use tandem_views::layout::{Table, count, grouped};
use tandem_views::values::Listing;
use tandem_views::{Window, resolved, results, why_partial};

use crate::arguments::{WHOLE_RUN, parsers};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::paths::is_plain_file;
use crate::reporting::warn_of_empty_window;
use crate::traces::{TraceFile, ending, unreadable};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A trace; `-` is standard input
    trace: PathBuf,
    /// Print the executed instructions, with their addresses and targets resolved, and any values that it keeps
    #[arg(long)]
    show: bool,
    /// The instructions to show, counted from 1, both ends included
    #[arg(long, value_name = "FROM..TO", value_parser = parsers::window, requires = "show")]
    window: Option<Window>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "show")]
    json: bool,
}

/// How a trace is stored.
#[derive(Clone, Copy)]
struct Form {
    version: u32,
    /// `None` for a pipe.
    bytes: Option<u64>,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let trace = TraceFile::open(&arguments.trace)?;
    if arguments.show {
        let window = arguments.window.clone().unwrap_or(WHOLE_RUN);
        let end = walk(trace, Some(window))?;
        warn_of_empty_window(arguments.window.as_ref(), end.instructions);
        return Failure::check_end(&end);
    }

    let header = trace.header().clone();
    let form = Form { version: trace.format_version(), bytes: file_size(&arguments.trace) };
    let end = walk(trace, None)?;
    let text = if arguments.json { json_report(&header, &end, form) } else { report(&header, &end, form) };
    Console::Out.print(&text)
}

/// Checks every step of `trace`, and prints those that are to be `shown`.
fn walk(mut trace: TraceFile, shown: Option<Window>) -> Result<End> {
    let program = trace.header().program().clone();
    let name = trace.name.clone();
    let mut stepper = Stepper::new(trace.header(), Detail::Full);
    let mut out = Console::Out.writer();
    let mut listing = Listing::new(&program, Console::Out.width());
    let skipped = trace.header().excerpt().map_or(0, |excerpt| excerpt.skipped);

    let mut block = Block::default();
    let mut number = 0;
    while trace.read_block(&mut block)? {
        let mut steps = stepper.enter(&block);
        let mut values = block.values().into_iter().flat_map(|values| &values.effects);
        while let Some(step) = steps.next_step() {
            number += 1;
            match values.next() {
                _ if !shown.as_ref().is_some_and(|window| window.contains(&number)) => {}
                Some(effects) => {
                    let is_taken = step.taken && program.instruction(step.pc).is_some_and(|it| it.flow == Flow::Branch);
                    let (number, effects) = (skipped.saturating_add(number), effects.clone());
                    out.write_all(listing.executed(&Executed { number, pc: step.pc, is_taken, effects }).as_bytes())?;
                }
                None => write_step(&mut out, &program, &step)?,
            }
        }
        steps.finish().map_err(|error| unreadable(&name, error))?;
    }
    out.flush()?;

    // Only a run that succeeded must stop where its program does.
    let end = trace.finish()?;
    if end.outcome.is_success() {
        stepper.finish().map_err(|error| unreadable(&name, error))?;
    }
    Ok(end)
}

fn write_step(out: &mut impl Write, program: &Program, step: &Step<'_>) -> io::Result<()> {
    // A compiled program's instructions have no labels, so its branches name addresses.
    if let Some(instruction) = program.instruction(step.pc).filter(|_| program.is_compiled()) {
        write!(out, "{}  ", instruction.address)?;
    }
    let line = resolved(program, step);
    // The VMIPS course's form has no place for results.
    if step.results.is_empty() || program.architecture().is_vector() {
        return writeln!(out, "{line}");
    }
    writeln!(out, "{line:40} {}", results(program, step))
}

/// `None` for a pipe.
fn file_size(path: &Path) -> Option<u64> {
    match path.metadata() {
        Ok(file) if is_plain_file(path) => Some(file.len()),
        _ => None,
    }
}

fn json_report(header: &Header, end: &End, form: Form) -> String {
    let object = json!({
        "isa": header.program().architecture().name(),
        "format_version": form.version,
        "program": header.program().file_name(),
        "program_instructions": header.program().size(),
        "instructions": end.instructions,
        "lean": header.is_lean(),
        "values": header.has_values(),
        "partial": !end.outcome.is_success(),
        "ending": ending(&end.outcome),
        "bytes": form.bytes,
        "dialect": header.program().dialect(),
        "exit_status": end.exit_status,
        "skipped": header.excerpt().map_or(0, |excerpt| excerpt.skipped),
    });
    format!("{object}\n")
}

fn report(header: &Header, end: &End, form: Form) -> String {
    let program = header.program();
    let size = count(program.size() as u64, "instruction");
    let executed = count(end.instructions, "instruction");
    let results = match (header.is_lean(), header.has_values()) {
        (true, _) => "left out (a lean trace)",
        (false, false) => "integer register results are included",
        (false, true) => "every value is included",
    };

    let mut table = Table::new("<~");
    table.row(["Program", &format!("{}, {size} of {}", program.file_name(), program.architecture())]);
    if let Some(dialect) = program.dialect().filter(|&dialect| dialect != Program::COURSE_DIALECT) {
        table.row(["Dialect", dialect]);
    }
    if let Some(excerpt) = header.excerpt().filter(|excerpt| excerpt.skipped > 0) {
        table.row(["Skipped", &count(excerpt.skipped, "instruction")]);
    }
    table.row(["Run", &format!("{executed}, then it {}", ending(&end.outcome))]);
    if let Some(why) = why_partial(&end.outcome) {
        table.row(["Partial", why]);
    }
    table.row(["Results", results]);
    table.row(["Format", &format!("version {}", form.version)]);
    if let Some(bytes) = form.bytes {
        let bytes_each = bytes as f64 / end.instructions.max(1) as f64;
        table.row(["Size", &format!("{} bytes, {bytes_each:.2} an instruction", grouped(bytes))]);
    }
    table.fitted("", Console::Out.width())
}
