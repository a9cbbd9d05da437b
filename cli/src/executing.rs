//! Executing a program for a command: into a trace, into dumps, and into the timing half.

use std::io::Write;
use std::path::Path;

use tandem_functional::{DumpFile, Execution, Finished, InstructionSet, Options};
use tandem_shared::effects::Executed;
use tandem_shared::trace::Scout;
use tandem_shared::{Block, End, Header, Outcome, State, TraceWriter};
use tandem_views::why_partial;

use crate::arguments::SaveArguments;
use crate::console::{self, Console};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::paths::is_standard_output;
use crate::relay::relay;
use crate::traces::Consumer;
use crate::writer::Output;
use crate::{history, hosting, progress};

/// What the last line of a partial dump begins with. It is a comment to whatever reads dumps.
pub(crate) const PARTIAL_MARK: &str = "# partial: ";

/// Runs a copy of `execution` to its end, without a trace. That takes a moment, and shows a fault or an endless
/// loop before anything slow or bulky is begun.
///
/// The copy does the program's reading and writing, and `execution` then follows a record of that. There is no dry run
/// if the step limit was raised, since the run is then meant to be long.
pub(crate) fn dry_run(execution: &mut Execution) -> Option<Finished> {
    let is_compiled = execution.header().program().is_compiled();
    let usual_limit = if is_compiled { Options::COMPILED_MAX_STEPS } else { Options::DEFAULT_MAX_STEPS };
    match execution.options().max_steps {
        Some(steps) if steps <= usual_limit => Some(execution.run_ahead()),
        _ => None,
    }
}

/// Gives the warnings of a run, and fails if the run did.
pub(crate) fn conclude(finished: &Finished) -> Result {
    hosting::end_line();
    console::warn_of_all(finished.warnings.iter().cloned());
    Failure::check_run(finished).map_err(|failure| match &finished.history {
        Some(history) => {
            let history = history::render(history, finished.executed, &finished.state, Console::Error.width());
            Failure::WithHistory { failure: Box::new(failure), history }
        }
        None => failure,
    })
}

/// Whether a job begins with a [`dry_run`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DryRun {
    /// What follows is slow, or shows its results as it goes.
    Wanted,
    /// Only if the trace is piped or would be bulky.
    IfTraceNeedsIt,
}

/// The files that an execution is saved in. They are opened before a program reads or writes anything.
#[derive(Default)]
pub(crate) struct SaveFiles {
    trace: Option<Output>,
    pipes_trace: bool,
    keeps_values: bool,
    dumps: Vec<OpenDump>,
    keeps_partial: bool,
}

struct OpenDump {
    dump: &'static DumpFile,
    out: Output,
}

impl SaveFiles {
    /// Opens what `save` asks for, for a program of `set`.
    pub(crate) fn open(save: &SaveArguments, set: &InstructionSet, outputs: &mut Outputs) -> Result<Self> {
        let dumps = match &save.out {
            Some(folder) => open_dumps(folder, set, outputs)?,
            None => Vec::new(),
        };
        let trace = save.trace.as_ref().map(|path| open_trace(path, outputs)).transpose()?;
        Ok(Self {
            trace,
            pipes_trace: save.pipes_trace(),
            keeps_values: save.values,
            dumps,
            keeps_partial: save.partial,
        })
    }

    /// Tells the reader of a piped trace why nothing comes of a run from `start`, which has `finished` badly.
    fn abandon(self, header: &Header, start: &State, finished: &Finished) {
        let Some(out) = self.trace.filter(|_| self.pipes_trace) else { return };
        let outcome = match &finished.error {
            Some(error) if finished.end.outcome.is_success() => Outcome::Faulted(error.message().to_owned()),
            _ => finished.end.outcome.clone(),
        };
        // The reader may be gone.
        let _ = TraceWriter::new(out, header, start).and_then(|trace| trace.finish(&End::new(0, outcome), start));
    }
}

/// An execution that has come to the start of its trace.
pub(crate) struct Job {
    execution: Execution,
    trace: Option<TraceWriter<Output>>,
    dumps: Vec<OpenDump>,
    /// Whether a fault or the step limit is no failure of the job. Its caller must then [`conclude`] the run.
    keeps_partial: bool,
}

impl Job {
    /// Runs `execution` to where its trace begins. Fails if it never gets there, or if there is a dry run and that fails.
    pub(crate) fn start(execution: Execution, files: SaveFiles, when: DryRun) -> Result<Self> {
        let mut execution = execution.with_progress(progress::show).with_history();
        if files.keeps_values {
            execution = execution.with_values();
        }
        // Values, or the 64 addresses of a gather, would soon fill the disk in an endless loop.
        let is_bulky = files.trace.is_some() && (files.keeps_values || execution.state().architecture().is_vector());
        // The dry run is a copy, so it comes before the program has filled its memory.
        if (when == DryRun::Wanted || files.pipes_trace || is_bulky)
            && !files.keeps_partial
            && let Some(finished) = dry_run(&mut execution)
            && let Err(failure) = conclude(&finished)
        {
            files.abandon(execution.header(), execution.state(), &finished);
            return Err(failure);
        }
        if !execution.fast_forward() {
            let header = execution.header().clone();
            let finished = execution.finish();
            let failure = conclude(&finished).err().unwrap_or_else(|| Failure::new("there is nothing to trace"));
            files.abandon(&header, &finished.state, &finished);
            return Err(failure);
        }

        let trace = files.trace.map(|out| TraceWriter::new(out, execution.header(), execution.state())).transpose()?;
        Ok(Self { execution, trace, dumps: files.dumps, keeps_partial: files.keeps_partial })
    }

    /// A job that saves nothing, and has no dry run.
    pub(crate) fn without_outputs(execution: Execution) -> Self {
        Self { execution, trace: None, dumps: Vec::new(), keeps_partial: false }
    }

    /// The header of its trace.
    pub(crate) fn header(&self) -> &Header {
        self.execution.header()
    }

    /// Runs to the end, making blocks only if the trace is saved.
    pub(crate) fn run(self) -> Result<Finished> {
        if self.trace.is_some() { self.run_in_blocks(|_| Ok(())) } else { self.finish() }
    }

    /// Runs to the end, giving `show` each instruction whose values are kept as soon as it has run.
    pub(crate) fn run_showing(mut self, mut show: impl FnMut(&Executed) -> Result) -> Result<Finished> {
        let (mut block, mut shown) = (Block::default(), Ok(()));
        while self.execution.next_block_showing(&mut block, |executed| {
            if shown.is_ok() {
                shown = show(executed);
            }
        }) {
            std::mem::replace(&mut shown, Ok(()))?;
            self.save(&block)?;
        }
        self.finish()
    }

    fn save(&mut self, block: &Block) -> Result {
        if let Some(trace) = &mut self.trace {
            trace.write_block(block)?;
        }
        Ok(())
    }

    /// Runs to the end on this thread, giving each block to `consume`.
    pub(crate) fn stream(self, consume: Consumer<'_>) -> Result<End> {
        Ok(self.run_in_blocks(|block| consume(block))?.end)
    }

    /// Runs on a thread of its own while this one gives each block to `consume`.
    pub(crate) fn stream_from_thread(self, consume: Consumer<'_>) -> Result<Finished> {
        // The built-in scalar machines all follow a trace by its routes. To any other the marks do no harm.
        let is_scalar = !self.header().program().architecture().is_vector();
        let scout = is_scalar.then(|| Scout::new(self.header()));
        relay(|send| self.run_in_blocks(send), scout, consume)
    }

    /// Runs to the end, giving each block to `consume`, which may leave another in its place.
    fn run_in_blocks(mut self, mut consume: impl FnMut(&mut Block) -> Result) -> Result<Finished> {
        let mut block = Block::default();
        while self.execution.next_block(&mut block) {
            self.save(&block)?;
            consume(&mut block)?;
        }
        self.finish()
    }

    fn finish(self) -> Result<Finished> {
        let finished = self.execution.finish();

        // The trace of a failed run is ended too, and the run's failure comes before any failure to write.
        let saved = self.trace.map(|trace| trace.finish(&finished.end, &finished.state));
        let partial =
            why_partial(&finished.end.outcome).filter(|_| self.keeps_partial && finished.host_error.is_none());
        if partial.is_none() {
            conclude(&finished)?;
        }
        hosting::end_line();
        if let Some(Err(error)) = saved {
            return Err(error.into());
        }

        for OpenDump { dump, mut out } in self.dumps {
            dump.write(&finished.state, &mut out)?;
            if let Some(why) = partial {
                writeln!(out, "{PARTIAL_MARK}{why}")?;
            }
            out.flush()?;
        }
        Ok(finished)
    }
}

fn open_dumps(folder: &Path, set: &InstructionSet, outputs: &mut Outputs) -> Result<Vec<OpenDump>> {
    outputs.create_folder(folder)?;
    let mut dumps = Vec::new();
    for &dump in set.dumps() {
        let out = outputs.create(&folder.join(dump.file_name()))?;
        dumps.push(OpenDump { dump, out });
    }
    Ok(dumps)
}

fn open_trace(path: &Path, outputs: &mut Outputs) -> Result<Output> {
    if is_standard_output(path) && Console::Out.is_terminal() {
        let help = "pipe it into `tandem timing -`, or name a file";
        return Err(Failure::with_help("a trace is binary, and would garble the terminal", help));
    }
    outputs.create(path)
}
