//! Executing a program for a command: into a trace, into dumps, and into the timing half.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::thread;

use clap::Args;
use tandem_functional::{Dump, Execution, Finished, Options};
use tandem_shared::{Block, End, Isa, TraceWriter};

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::outputs::{Output, Outputs};
use crate::replay::Consumer;
use crate::traces::is_standard_stream;

/// How many blocks the functional half may be ahead.
const BLOCKS_AHEAD: usize = 4;

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Results of executing")]
pub(crate) struct SaveArguments {
    /// Save the trace; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) trace: Option<PathBuf>,
    /// Write the final registers and memories into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
}

impl SaveArguments {
    pub(crate) fn console(&self) -> Console {
        if self.trace.as_deref().is_some_and(is_standard_stream) { Console::Error } else { Console::Out }
    }
}

/// Runs a copy of `execution` to its end, without a trace. That takes a moment, and shows a fault or an endless
/// loop before anything slow or bulky is begun. A raised step limit says that the run is meant to be long.
pub(crate) fn rehearse(execution: &Execution) -> Option<Finished> {
    let is_bounded = execution.options().max_steps.is_some_and(|steps| steps <= Options::DEFAULT_MAX_STEPS);
    is_bounded.then(|| execution.clone().finish())
}

/// An execution with its outputs open.
pub(crate) struct Job {
    execution: Execution,
    trace: Option<TraceWriter<Output>>,
    dumps: Vec<(Dump, Output)>,
}

impl Job {
    /// If `is_costly`, what follows would be slow to find an endless loop.
    pub(crate) fn new(
        execution: Execution,
        save: &SaveArguments,
        is_costly: bool,
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let (isa, is_piped) = (execution.state().isa(), save.console() == Console::Error);
        let mut dumps = Vec::new();
        if let Some(folder) = &save.out {
            outputs.create_folder(folder)?;
            for &dump in Dump::of(isa) {
                dumps.push((dump, outputs.create(&folder.join(dump.file_name()))?));
            }
        }
        let out = save.trace.as_deref().map(|path| open_trace(path, outputs)).transpose()?;
        let trace = out.map(|out| TraceWriter::new(out, execution.header(), execution.state())).transpose()?;
        let is_rehearsed = is_costly || is_piped || isa == Isa::Vmips && trace.is_some();
        if let Some(rehearsed) = is_rehearsed.then(|| rehearse(&execution)).flatten()
            && let Err(failure) = Failure::check_run(&rehearsed)
        {
            // The reader of a pipe is told why nothing more comes, if it is still there.
            let end = End::new(0, rehearsed.end.outcome);
            drop(trace.filter(|_| is_piped).map(|trace| trace.finish(&end, execution.state())));
            return Err(failure);
        }
        Ok(Self { execution, trace, dumps })
    }

    /// A job that saves nothing.
    pub(crate) fn bare(execution: Execution) -> Self {
        Self { execution, trace: None, dumps: Vec::new() }
    }

    /// Runs to the end, making blocks only if the trace is saved.
    pub(crate) fn run(self) -> Result<Finished> {
        if self.trace.is_some() { self.stream(|_| Ok(())) } else { self.finish() }
    }

    /// Runs to the end, giving each block to `consume`, which may leave another in its place.
    pub(crate) fn stream(mut self, mut consume: impl FnMut(&mut Block) -> Result) -> Result<Finished> {
        let mut block = Block::default();
        while self.execution.next_block(&mut block) {
            self.trace.iter_mut().try_for_each(|trace| trace.write_block(&block))?;
            consume(&mut block)?;
        }
        self.finish()
    }

    /// Runs on a thread of its own while this one gives each block to `consume`.
    /// If either side fails it drops its end of the channel, which stops the other.
    pub(crate) fn stream_beside(self, consume: Consumer<'_>) -> Result {
        let (full, arrivals) = crossbeam_channel::bounded::<Block>(BLOCKS_AHEAD);
        let (returns, empty) = crossbeam_channel::unbounded::<Block>();
        let send = move |block: &mut Block| {
            full.send(std::mem::replace(block, empty.try_recv().unwrap_or_default())).map_err(|_| Failure::ClosedPipe)
        };
        thread::scope(|scope| {
            let functional = thread::Builder::new().spawn_scoped(scope, move || self.stream(send).map(drop));
            let functional = functional.map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
            let timed = arrivals.into_iter().try_for_each(|block| consume(&block).map(|()| drop(returns.send(block))));
            timed.and(functional.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn finish(self) -> Result<Finished> {
        let finished = self.execution.finish();
        let saved = self.trace.map(|trace| trace.finish(&finished.end, &finished.state)).transpose();
        Failure::check_run(&finished)?;
        saved?;
        for (dump, mut out) in self.dumps {
            dump.write(&finished.state, &mut out)?;
            out.flush()?;
        }
        Ok(finished)
    }
}

fn open_trace(path: &Path, outputs: &mut Outputs) -> Result<Output> {
    match is_standard_stream(path) {
        true if Console::Out.is_terminal() => Err(Failure::with_help(
            "a trace is binary, and would garble the terminal",
            "pipe it into `tandem timing -`, or name a file",
        )),
        true => Ok(Console::Out.writer()),
        false => outputs.create(path),
    }
}
