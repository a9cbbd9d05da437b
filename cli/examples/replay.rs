//! Executes a program, saves its trace, replays that under two settings, and observes the stalls.

#![allow(clippy::print_stdout, reason = "an example shows what it finds")]

use std::collections::BTreeMap;
use std::error::Error;
use std::sync::Arc;

use tandem_functional::{Execution, Options, assemble};
use tandem_shared::{Block, Pc, State, Text, TraceReader, TraceWriter};
use tandem_timing::{Cause, Event, Machine, Observer, Settings, Simulation};
use tandem_views::Run;

const PROGRAM: &str = "
      LI    R1, 100
loop: MUL.D F1, F2, F3
      ADD.D F4, F1, F4
      DSUBI R1, R1, 1
      BNEZ  R1, loop
      HLT";

/// Adds up the cycles for which each instruction waited for a source.
#[derive(Default)]
struct RawStalls {
    cycles: BTreeMap<Pc, u64>,
}

impl Observer for RawStalls {
    fn event(&mut self, event: &Event<'_>) {
        if let Event::Stall(stall) = event
            && stall.cause == Cause::Raw
        {
            *self.cycles.entry(stall.who.pc).or_default() += stall.span.length();
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let trace = record(PROGRAM)?;
    for forwarding in ["no", "yes"] {
        let mut settings = Settings::new(Machine::Mips);
        settings.set("forwarding", forwarding)?;
        println!("With forwarding = {forwarding}:");
        replay(&trace, &settings)?;
    }
    Ok(())
}

/// The functional half: assembles and executes `source`, and gives its trace.
fn record(source: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let options = Options::default();
    let program = assemble(Text::new("example", source), &options)?;
    let start = State::of(program.architecture().clone());
    let mut execution = Execution::new(Arc::new(program), start, &options)?;

    // Any `Write` will do, a file included.
    let mut writer = TraceWriter::new(Vec::new(), execution.header(), execution.state())?;
    let mut block = Block::default();
    while execution.next_block(&mut block) {
        writer.write_block(&block)?;
    }

    let finished = execution.finish();
    if let Some(error) = finished.error {
        return Err(error.into());
    }
    Ok(writer.finish(&finished.end, &finished.state)?)
}

/// The timing half: replays `trace` under `settings`, and prints the report and the stalls.
fn replay(trace: &[u8], settings: &Settings) -> Result<(), Box<dyn Error>> {
    let mut reader = TraceReader::new(trace)?;
    let header = reader.header().clone();
    let mut simulation = Simulation::new(&header, settings, RawStalls::default())?;

    let mut block = Block::default();
    while reader.read_block(&mut block)? {
        simulation.feed(&block)?;
    }
    reader.finish()?;
    let (summary, stalls) = simulation.finish()?;

    println!("{}", Run::new(&header, settings, &summary).report());
    for (pc, cycles) in stalls.cycles {
        println!("The observer saw `{}` wait {cycles} cycles.\n", header.program().text(pc));
    }
    Ok(())
}
