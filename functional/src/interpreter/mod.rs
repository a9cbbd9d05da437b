//! What every instruction set's interpreter promises.

mod sink;

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use tandem_shared::trace::Recorder;
use tandem_shared::{Pc, Program, State};

pub(crate) use self::sink::Sink;
use self::sink::{FullTrace, LeanTrace, NoTrace};

/// Why an instruction cannot be executed. Each instruction set has its own.
pub(crate) trait Fault: Display {
    /// What the user might try.
    fn advice(&self) -> Option<&'static str>;
}

/// A [`Fault`] of any instruction set, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FaultReport {
    pub(crate) message: String,
    pub(crate) advice: Option<&'static str>,
}

/// Why an interpreter cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop<F> {
    Halt,
    Fault(F),
}

impl<F> From<F> for Stop<F> {
    #[inline]
    fn from(fault: F) -> Self {
        Self::Fault(fault)
    }
}

/// How far an interpreter got on its budget.
pub(crate) struct Progress<F> {
    /// The next instruction, or the one that stopped it.
    pub(crate) pc: Pc,
    /// A halt counts, and an instruction that faults does not.
    pub(crate) executed: u64,
    pub(crate) stop: Option<Stop<F>>,
}

/// A decoded program, with whatever it keeps that is no part of the [`State`].
pub(crate) trait Interpreter: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    type Fault: Fault;

    /// Executes from `pc` until the program stops, passes its last instruction, or has done `budget` instructions.
    /// `state` is of its own instruction set, and is up to date when this returns.
    fn run(&mut self, state: &mut State, pc: Pc, budget: u64, sink: impl Sink) -> Progress<Self::Fault>;

    /// What the user might try after a run of `program` that faulted, or reached the step limit.
    fn advice(&self, _program: &Program) -> Option<String> {
        None
    }
}

/// What is kept of a run.
pub(crate) enum Tracing<'a> {
    Off,
    /// All but register results.
    Lean(&'a mut Recorder),
    Full(&'a mut Recorder),
}

/// An [`Interpreter`] of any instruction set. The set and the sink are chosen once for each call, so the loop inside
/// tests for neither.
pub(crate) trait AnyInterpreter: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn run(&mut self, state: &mut State, pc: Pc, budget: u64, tracing: Tracing<'_>) -> Progress<FaultReport>;
    fn advice(&self, program: &Program) -> Option<String>;
    fn duplicate(&self) -> Box<dyn AnyInterpreter>;
}

impl<I: Interpreter> AnyInterpreter for I {
    fn run(&mut self, state: &mut State, pc: Pc, budget: u64, tracing: Tracing<'_>) -> Progress<FaultReport> {
        let progress = match tracing {
            Tracing::Off => Interpreter::run(self, state, pc, budget, NoTrace),
            Tracing::Lean(recorder) => Interpreter::run(self, state, pc, budget, LeanTrace::new(recorder)),
            Tracing::Full(recorder) => Interpreter::run(self, state, pc, budget, FullTrace::new(recorder)),
        };
        let stop = progress.stop.map(|stop| match stop {
            Stop::Halt => Stop::Halt,
            Stop::Fault(fault) => Stop::Fault(FaultReport { message: fault.to_string(), advice: fault.advice() }),
        });
        Progress { pc: progress.pc, executed: progress.executed, stop }
    }

    fn advice(&self, program: &Program) -> Option<String> {
        Interpreter::advice(self, program)
    }

    fn duplicate(&self) -> Box<dyn AnyInterpreter> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn AnyInterpreter> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
