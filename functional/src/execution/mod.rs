//! Running a program, all at once or a block of its trace at a time.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use tandem_shared::trace::{Detail, Recorder};
use tandem_shared::{Block, Diagnostic, End, Header, Outcome, Pc, Program, State};

use crate::interpreter::{AnyInterpreter, FaultReport, Stop, Tracing};
use crate::isa::InstructionSet;
use crate::options::Options;

/// An untraced run goes on this many instructions at a time, which a 32-bit host can still count.
const UNTRACED_BUDGET: u32 = u32::MAX;

/// A program that is running.
#[derive(Clone, Debug)]
pub struct Execution {
    header: Header,
    options: Options,
    recorder: Recorder,
    processor: Processor,
}

/// What a run leaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// How it ended.
    pub end: End,
    /// The registers and memories at that point.
    pub state: State,
    /// The message for a fault or the step limit.
    pub error: Option<Diagnostic>,
}

/// An interpreter, and how far it has come.
#[derive(Clone, Debug)]
struct Processor {
    interpreter: Box<dyn AnyInterpreter>,
    state: State,
    pc: Pc,
    executed: u64,
    step_limit: u64,
    stop: Option<Stop<FaultReport>>,
}

impl Processor {
    /// Executes up to `budget` more instructions, and says how many it did.
    fn advance(&mut self, budget: u32, tracing: Tracing<'_>) -> u32 {
        if self.stop.is_some() {
            return 0;
        }
        let budget = u64::from(budget).min(self.step_limit - self.executed);
        let progress = self.interpreter.run(&mut self.state, self.pc, budget, tracing);
        self.pc = progress.pc;
        self.stop = progress.stop;
        self.executed += progress.executed;
        progress.executed as u32
    }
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

        let detail = if options.lean { Detail::Lean } else { Detail::Full };
        let header = Header::new(program.clone(), &start, detail);
        let processor = Processor {
            interpreter: set.interpreter(&program, options)?,
            state: start,
            pc: program.entry(),
            executed: 0,
            step_limit: options.max_steps.unwrap_or(u64::MAX),
            stop: None,
        };
        Ok(Self { header, options: options.clone(), recorder: Recorder::new(&program), processor })
    }

    /// The header of this run's trace.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The options that it runs under.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The registers and memories as they are now.
    pub fn state(&self) -> &State {
        &self.processor.state
    }

    /// Runs on, and fills `block` with the next part of the trace; `false` if the run was already over.
    /// [`Execution::finish`] then says whether it ended well.
    pub fn next_block(&mut self, block: &mut Block) -> bool {
        let budget = Block::capacity(self.header.program().architecture());
        let recorder = &mut self.recorder;
        let tracing = if self.header.is_lean() { Tracing::Lean(recorder) } else { Tracing::Full(recorder) };
        let executed = self.processor.advance(budget, tracing);
        self.recorder.finish_block(executed, block);
        executed > 0
    }

    /// Runs whatever is left, without tracing it.
    pub fn finish(mut self) -> Finished {
        while self.processor.advance(UNTRACED_BUDGET, Tracing::Off) > 0 {}

        let is_past_the_end = self.processor.pc.index() == self.header.program().size();
        let (outcome, error) = match &self.processor.stop {
            Some(Stop::Halt) => (Outcome::Halted, None),
            Some(Stop::Fault(fault)) => (Outcome::Faulted(self.fault_reason(fault)), Some(self.fault_error(fault))),
            None if is_past_the_end => (Outcome::RanOffEnd, None),
            None => (Outcome::StepLimit, Some(self.step_limit_error())),
        };
        Finished { end: End::new(self.processor.executed, outcome), state: self.processor.state, error }
    }

    fn fault_message(&self, fault: &FaultReport) -> String {
        format!("{}, at instruction {} of the run", fault.message, self.processor.executed + 1)
    }

    /// The fault in one line, as a trace holds it.
    fn fault_reason(&self, fault: &FaultReport) -> String {
        let program = self.header.program();
        format!("{}:{}: {}", program.file_name(), program.line(self.processor.pc), self.fault_message(fault))
    }

    fn fault_error(&self, fault: &FaultReport) -> Diagnostic {
        self.error(self.fault_message(fault), fault.advice)
    }

    fn step_limit_error(&self) -> Diagnostic {
        let message = format!("still running at the step limit of {} instructions", self.processor.executed);
        self.error(message, Some("if the loop is meant to be this long, raise `--max-steps`; 0 lifts the limit"))
    }

    /// An error at the instruction where the run stopped, with `advice` and any that the interpreter has.
    fn error(&self, message: String, advice: Option<&str>) -> Diagnostic {
        let program = self.header.program();
        let mut error = program.error(self.processor.pc, message);
        if let Some(advice) = advice {
            error = error.help(advice);
        }
        if let Some(advice) = self.processor.interpreter.advice(program) {
            error = error.help(advice);
        }
        error
    }
}
