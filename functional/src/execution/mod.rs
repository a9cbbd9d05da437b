//! Running a program, all at once or a block of its trace at a time.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use tandem_shared::trace::{Detail, Recorder};
use tandem_shared::{Block, Diagnostic, End, Header, Outcome, Pc, Program, State};

use crate::host::{Host, HostError};
use crate::interpreter::{AnyInterpreter, Environment, FaultReport, Stop, Tracing, Turn};
use crate::isa::InstructionSet;
use crate::options::Options;

/// An untraced run goes on this many instructions at a time. What it has printed is passed on in between.
const UNTRACED_BUDGET: u32 = 1 << 24;

/// A program that is running.
#[derive(Clone, Debug)]
pub struct Execution {
    set: &'static InstructionSet,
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
    /// If the run ended because its host failed, how.
    pub host_error: Option<HostError>,
    /// The slips that it went on after, such as a division by zero that its dialect lets pass.
    pub warnings: Vec<Diagnostic>,
}

/// An interpreter, and how far it has come.
#[derive(Clone, Debug)]
struct Processor {
    interpreter: Box<dyn AnyInterpreter>,
    state: State,
    environment: Environment,
    pc: Pc,
    step_limit: u64,
    stop: Option<Stop<FaultReport>>,
}

impl Processor {
    /// Executes up to `budget` more instructions, and says how many it did.
    fn advance(&mut self, budget: u32, tracing: Tracing<'_>) -> u32 {
        if self.stop.is_some() {
            return 0;
        }
        let budget = u64::from(budget).min(self.step_limit - self.executed());
        let turn = Turn { state: &mut self.state, environment: &mut self.environment, pc: self.pc, budget };
        let progress = self.interpreter.run(turn, tracing);
        self.pc = progress.pc;
        self.stop = progress.stop;
        self.environment.executed += progress.executed;
        if let Err(fault) = self.environment.host.flush()
            && !matches!(self.stop, Some(Stop::Fault(_)))
        {
            self.stop = Some(Stop::Fault(FaultReport::of(&fault)));
        }
        progress.executed as u32
    }

    fn executed(&self) -> u64 {
        self.environment.executed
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
            environment: Environment::default(),
            pc: program.entry(),
            step_limit: options.max_steps.unwrap_or(u64::MAX),
            stop: None,
        };
        Ok(Self { set, header, options: options.clone(), recorder: Recorder::new(&program), processor })
    }

    /// The same run, with `host` to answer its system calls. Without one it has no input, and its output is dropped.
    pub fn with_host(mut self, host: Host) -> Self {
        self.processor.environment.host = host;
        self
    }

    /// What answers its system calls.
    pub fn host(&self) -> &Host {
        &self.processor.environment.host
    }

    /// Runs a copy to its end, untraced, to learn how this run will end. The copy does all the reading and writing, and
    /// this run is then answered from a record of that. So the program's effects happen once.
    pub fn run_ahead(&mut self) -> Finished {
        self.processor.environment.host.start_recording();
        let mut finished = self.clone().finish();
        let host = &mut self.processor.environment.host;
        host.rewind();
        finished.host_error = finished.host_error.or(host.failure());
        finished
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
            Some(Stop::Halt | Stop::Exit(_)) => (Outcome::Halted, None),
            Some(Stop::Return) => (Outcome::Returned, None),
            Some(Stop::Fault(fault)) => (Outcome::Faulted(self.fault_reason(fault)), Some(self.fault_error(fault))),
            None if is_past_the_end => (Outcome::RanOffEnd, None),
            None => (Outcome::StepLimit, Some(self.step_limit_error())),
        };
        let mut end = End::new(self.processor.executed(), outcome);
        end.exit_status = self.exit_status(&end.outcome);
        let host_error = self.host().failure();
        Finished { end, error, host_error, warnings: self.warnings(), state: self.processor.state }
    }

    /// A program that could have chosen a status, and ends well without doing so, has 0.
    fn exit_status(&self, outcome: &Outcome) -> Option<i32> {
        match self.processor.stop {
            Some(Stop::Exit(status)) => Some(status),
            _ if outcome.is_success() && self.set.has_host() => Some(0),
            _ => None,
        }
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for slip in &self.processor.environment.slips {
            let warning = self.header.program().error(slip.pc, slip.message.clone()).into_warning();
            warnings.push(slip.advice.into_iter().fold(warning, Diagnostic::help));
        }
        warnings
    }

    fn fault_message(&self, fault: &FaultReport) -> String {
        format!("{}, at instruction {} of the run", fault.message, self.processor.executed() + 1)
    }

    /// The instruction that the run stopped at; if it ran into a gap in the code, the last one before that.
    fn place_of_stop(&self) -> Pc {
        let (program, pc) = (self.header.program(), self.processor.pc);
        (0..=pc.0).rev().map(Pc).find(|&pc| program.instruction(pc).is_some()).unwrap_or(pc)
    }

    /// The fault in one line, as a trace holds it.
    fn fault_reason(&self, fault: &FaultReport) -> String {
        let (program, pc) = (self.header.program(), self.place_of_stop());
        let place = program.instruction(pc).map(|instruction| program.place_of(instruction)).unwrap_or_default();
        format!("{place}: {}", self.fault_message(fault))
    }

    fn fault_error(&self, fault: &FaultReport) -> Diagnostic {
        self.error(self.fault_message(fault), fault.advice)
    }

    fn step_limit_error(&self) -> Diagnostic {
        let message = format!("still running at the step limit of {} instructions", self.processor.executed());
        self.error(message, Some("if the loop is meant to be this long, raise `--max-steps`; 0 lifts the limit"))
    }

    /// An error at the instruction where the run stopped, with `advice` and any that the interpreter has.
    fn error(&self, message: String, advice: Option<&str>) -> Diagnostic {
        let program = self.header.program();
        let mut error = program.error(self.place_of_stop(), message);
        if let Some(advice) = advice {
            error = error.help(advice);
        }
        if let Some(advice) = self.processor.interpreter.advice(program) {
            error = error.help(advice);
        }
        error
    }
}
