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
struct RawStalls(BTreeMap<Pc, u64>);

impl Observer for RawStalls {
    fn event(&mut self, event: &Event<'_>) {
        if let Event::Stall(stall) = event
            && stall.cause == Cause::Raw
        {
            *self.0.entry(stall.who.pc).or_default() += stall.span.length();
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::default();
    let program = Arc::new(assemble(Text::new("example", PROGRAM), &options)?);
    let mut execution = Execution::new(program.clone(), State::new(program.isa()), &options)?;

    // Any `Write` will do, a file included.
    let mut writer = TraceWriter::new(Vec::new(), execution.header(), execution.state())?;
    let mut block = Block::default();
    while execution.next_block(&mut block) {
        writer.write_block(&block)?;
    }
    let finished = execution.finish();
    finished.error.map_or(Ok(()), Err)?;
    let saved = writer.finish(&finished.end, &finished.state)?;

    for forwarding in ["no", "yes"] {
        let mut settings = Settings::new(Machine::Mips);
        settings.set("forwarding", forwarding)?;
        let mut trace = TraceReader::new(&saved[..])?;
        let header = trace.header().clone();
        let mut simulation = Simulation::new(&header, &settings, RawStalls::default())?;
        while trace.read_block(&mut block)? {
            simulation.feed(&block)?;
        }
        trace.finish()?;
        let (summary, stalls) = simulation.finish()?;

        println!("With forwarding = {forwarding}:\n{}", Run::new(&header, &settings, &summary).report());
        for (pc, cycles) in stalls.0 {
            println!("The observer saw `{}` wait {cycles} cycles.\n", program.text(pc));
        }
    }
    Ok(())
}
