//! Running a program, all at once or a block of its trace at a time.

mod history;
mod launch;
mod messages;
mod region;
mod runner;
#[cfg(test)]
mod tests;
mod timeline;
mod values;

use std::ops::RangeInclusive;
use std::sync::Arc;

use tandem_shared::effects::Executed;
use tandem_shared::trace::Recorder;
use tandem_shared::{Block, Diagnostic, End, Header, Outcome, Program, State};

pub use self::history::History;
pub use self::region::Region;
use self::region::Stage;
use self::runner::Runner;
pub use self::timeline::{Event, Moment, Pause, Search, Timeline};
use crate::debug_info::{Compiled, DebugInfo};
use crate::host::{Host, HostError, Need};
use crate::interpreter::{Stop, Tracing};
use crate::isa::{InstructionSet, Launched};
use crate::options::Options;
use crate::symbols::SymbolTable;

/// A program that is running.
#[derive(Clone, Debug)]
pub struct Execution {
    set: &'static InstructionSet,
    header: Header,
    options: Options,
    recorder: Recorder,
    runner: Runner,
    stage: Stage,
    /// The instructions of the trace whose values it is to have, counted from 1.
    valued: Option<RangeInclusive<u64>>,
    /// The labels of an assembled program.
    symbols: Arc<SymbolTable>,
    compiled: Option<Compiled>,
}

/// What a run leaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// How it ended.
    pub end: End,
    /// The registers and memories at that point.
    pub state: State,
    /// The message for a fault or the step limit, or for a [`Region`] that the run never came to.
    pub error: Option<Diagnostic>,
    /// If the run ended because its host failed, how.
    pub host_error: Option<HostError>,
    /// The slips that it went on after, such as a division by zero that its dialect lets pass.
    pub warnings: Vec<Diagnostic>,
    /// How many instructions ran, inside its [`Region`] or not.
    pub executed: u64,
    /// What led to a fault or the step limit, if [`Execution::with_history`] has asked for that.
    pub history: Option<History>,
}

/// Why a run cannot go on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ending {
    /// How it ended.
    pub outcome: Outcome,
    /// The status that the program ended with, if its instruction set has those.
    pub exit_status: Option<i32>,
    /// The message for a fault or the step limit.
    pub error: Option<Diagnostic>,
    /// If it ended because its host failed, how.
    pub host_error: Option<HostError>,
}

impl Execution {
    /// Readies `program` to run from `start`, which must be of its instruction set.
    pub fn new(program: Arc<Program>, start: State, options: &Options) -> Result<Self, Diagnostic> {
        let architecture = program.architecture();
        let Some(set) = InstructionSet::with_architecture(architecture) else {
            let message =
                format!("cannot execute the program: Tandem does not have the {architecture} instruction set");
            return Err(Diagnostic::new(message).help(InstructionSet::listing()));
        };
        if start.architecture() != architecture {
            let message = format!("a {architecture} program cannot run on {} state", start.architecture());
            return Err(Diagnostic::new(message));
        }

        let interpreter = set.interpreter(&program, options)?;
        Ok(Self::of_launched(set, Launched { program, start, interpreter, code: None }, options))
    }

    fn of_launched(set: &'static InstructionSet, launched: Launched, options: &Options) -> Self {
        Self {
            set,
            header: Header::new(launched.program.clone(), &launched.start, options.detail()),
            options: options.clone(),
            recorder: Recorder::new(&launched.program),
            runner: Runner::new(launched, options.max_steps),
            stage: Stage::WHOLE_RUN,
            valued: None,
            symbols: Arc::default(),
            compiled: None,
        }
    }

    /// The same run, which calls `show` now and then with how many instructions it has executed.
    pub fn with_progress(mut self, show: fn(u64)) -> Self {
        self.runner.show_progress = show;
        self
    }

    /// The same run, with `host` to answer its system calls. Without one it has no input, and its output is dropped.
    pub fn with_host(mut self, host: Host) -> Self {
        self.runner.environment.host = host;
        self
    }

    /// The same run of an assembled program, with the [`Assembled::symbols`](crate::Assembled::symbols) to debug it by.
    pub fn with_symbols(self, symbols: SymbolTable) -> Self {
        Self { symbols: Arc::new(symbols), ..self }
    }

    /// The names and the lines of its program.
    pub fn debug_info(&self) -> DebugInfo {
        DebugInfo::new(self.runner.program.clone(), self.set, self.symbols.clone(), self.compiled.clone())
    }

    /// What answers its system calls.
    pub fn host(&self) -> &Host {
        &self.runner.environment.host
    }

    /// Runs a copy to its end, untraced, to learn how this run will end. The copy does all the reading and writing, and
    /// this run is then answered from a record of that. So the program's effects happen once.
    pub fn run_ahead(&mut self) -> Finished {
        self.runner.environment.host.record(Need::Essential);
        self.clone().finish()
    }

    /// The header of this run's trace.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The instruction set of its program.
    pub fn instruction_set(&self) -> &'static InstructionSet {
        self.set
    }

    /// The options that it runs under.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The registers and memories as they are now.
    pub fn state(&self) -> &State {
        &self.runner.state
    }

    /// Runs on, and fills `block` with the next part of the trace; `false` if the run was already over.
    /// [`Execution::finish`] then says whether it ended well.
    pub fn next_block(&mut self, block: &mut Block) -> bool {
        self.next_block_showing(block, |_| {})
    }

    /// The same, but it also calls `show` with each instruction that has its values kept, as soon as that has run.
    pub fn next_block_showing(&mut self, block: &mut Block, show: impl FnMut(&Executed)) -> bool {
        self.fast_forward();
        let executed = match self.stage {
            Stage::Inside { start, end, .. } => {
                let capacity = Block::capacity(self.header.program().architecture());
                let budget = (end - self.runner.executed()).min(capacity.into());
                self.record_from(self.runner.executed() - start + 1, budget, show)
            }
            Stage::Before(_) | Stage::Missed(_) => 0,
        };
        self.recorder.finish_block(executed as u32, block);
        executed > 0
    }

    /// Records up to `budget` instructions, the first of which has this `number` in the trace. Says how many it did.
    fn record_from(&mut self, number: u64, budget: u64, show: impl FnMut(&Executed)) -> u64 {
        let budget = match &self.valued {
            Some(valued) if valued.contains(&number) => {
                return self.record_values(budget.min(valued.end() - number + 1), show);
            }
            Some(valued) if number < *valued.start() => budget.min(valued.start() - number),
            _ => budget,
        };
        self.runner.advance(budget, tracing(&self.header, &mut self.recorder))
    }

    /// Runs whatever is left, without tracing it.
    pub fn finish(mut self) -> Finished {
        let mut instructions = 0;
        let mut is_cut = false;
        self.fast_forward();
        if let Stage::Inside { start, end, .. } = self.stage {
            self.runner.run_until(end);
            instructions = self.runner.executed() - start;
            is_cut = self.runner.pass_watch() || (self.runner.executed() == end && self.runner.can_go_on());
        }
        self.runner.run_past_watches_until(u64::MAX);

        let Ending { outcome, exit_status, error, host_error } = self.ending();
        let has_history = error.is_some() && host_error.is_none() && !(is_cut && outcome == Outcome::StepLimit);
        let mut end = End::new(instructions, outcome);
        end.exit_status = exit_status;
        let mut finished = Finished {
            end,
            error: error.or_else(|| self.why_nothing_is_traced(instructions)),
            host_error,
            warnings: self.warnings(),
            executed: self.runner.executed(),
            history: if has_history { self.history() } else { None },
            state: self.runner.state,
        };
        if is_cut {
            finished.cut(self.runner.interpreter.advice(&self.runner.program));
        }
        finished
    }

    /// How the run has ended, now that it cannot go on.
    fn ending(&self) -> Ending {
        let (outcome, error) = match &self.runner.stop {
            Some(Stop::Halt | Stop::Exit(_)) => (Outcome::Halted, None),
            Some(Stop::Return) => (Outcome::Returned, None),
            Some(Stop::Fault(fault)) => (Outcome::Faulted(self.fault_reason(fault)), Some(self.fault_error(fault))),
            None if self.runner.is_past_the_end() => (Outcome::RanOffEnd, None),
            None | Some(Stop::Watch) => (Outcome::StepLimit, Some(self.step_limit_error())),
        };
        Ending { exit_status: self.exit_status(&outcome), outcome, error, host_error: self.host().failure() }
    }

    /// A program that could have chosen a status, and ends well without doing so, has 0.
    fn exit_status(&self, outcome: &Outcome) -> Option<i32> {
        match self.runner.stop {
            Some(Stop::Exit(status)) => Some(status),
            _ if outcome.is_success() && self.set.has_host() => Some(0),
            _ => None,
        }
    }
}

/// What goes into the trace that has this `header`.
fn tracing<'a>(header: &Header, recorder: &'a mut Recorder) -> Tracing<'a> {
    if header.is_lean() { Tracing::Lean(recorder) } else { Tracing::Full(recorder) }
}

impl Finished {
    /// The run has gone on after its region. The trace is then whole even if the step limit stopped it later,
    /// so that is a warning, with the interpreter's `advice`.
    fn cut(&mut self, advice: Option<String>) {
        if self.end.outcome == Outcome::StepLimit {
            self.error = None;
            let message = format!(
                "the trace is whole, but the step limit stopped the program after {} instructions",
                self.executed
            );
            let mut warning = Diagnostic::new(message).into_warning();
            if let Some(advice) = advice {
                warning = warning.help(advice);
            }
            self.warnings.push(warning);
        }
        if !matches!(self.end.outcome, Outcome::Faulted(_)) {
            self.end.outcome = Outcome::Cut;
        }
    }
}
