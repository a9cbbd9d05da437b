//! What every instruction set's interpreter promises.

mod calls;
mod environment;
mod probe;
mod sink;
mod stepping;
mod straight_line;

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use tandem_shared::trace::Recorder;
use tandem_shared::{Address, Pc, Program, State};

pub(crate) use self::calls::CallStack;
pub use self::calls::{Backtrace, Frame};
pub(crate) use self::environment::Environment;
pub(crate) use self::probe::{Footprint, Marks, Probe};
pub use self::probe::{Integers, Lookout};
pub(crate) use self::sink::Sink;
use self::sink::{FullTrace, LeanTrace, NoTrace};
pub(crate) use self::stepping::Stepping;
pub(crate) use self::straight_line::{Transfer, run_code, run_code_with_slots};
use crate::host::HostFault;

/// What to tell someone whose program has run out of input.
pub(crate) const ADVICE_ON_INPUT: &str = "type its input, pipe it in, or name a file with `--stdin`";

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

impl FaultReport {
    pub(crate) fn of(fault: &impl Fault) -> Self {
        Self { message: fault.to_string(), advice: fault.advice() }
    }
}

impl Fault for HostFault {
    fn advice(&self) -> Option<&'static str> {
        HostFault::advice(*self)
    }
}

/// Why an interpreter cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop<F> {
    Halt,
    /// A system call has ended the run, with this status.
    Exit(i32),
    /// The function that the run began in has returned.
    Return,
    /// The run has come to what [`Interpreter::watch`] asked for, or its [`Sink`] pauses it. It can go on.
    Watch,
    Fault(F),
}

impl<F> Stop<F> {
    /// Whether the instruction that stopped the run counts as part of it.
    #[inline]
    pub(crate) fn has_executed(&self) -> bool {
        !matches!(self, Self::Watch | Self::Fault(_))
    }

    /// The same stop, unless it is a fault. Then it is what `handle` makes of that: `None` if the run goes on.
    pub(crate) fn or_handle<G>(self, handle: impl FnOnce(F) -> Option<Stop<G>>) -> Option<Stop<G>> {
        match self {
            Self::Halt => Some(Stop::Halt),
            Self::Exit(status) => Some(Stop::Exit(status)),
            Self::Return => Some(Stop::Return),
            Self::Watch => Some(Stop::Watch),
            Self::Fault(fault) => handle(fault),
        }
    }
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

/// The part of a run that one call of an interpreter is to do.
pub(crate) struct Turn<'a> {
    /// An interpreter that decodes as it goes puts its descriptions here.
    pub(crate) program: &'a Program,
    /// It is of the interpreter's own instruction set, and is up to date when the call returns.
    pub(crate) state: &'a mut State,
    pub(crate) environment: &'a mut Environment,
    /// The instruction to begin with.
    pub(crate) pc: Pc,
    /// The most instructions to execute.
    pub(crate) budget: u64,
}

/// A decoded program, with whatever it keeps that is no part of the [`State`].
pub(crate) trait Interpreter: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    type Fault: Fault;

    /// Executes until the program stops, passes its last instruction, or has used up the turn's budget.
    fn run(&mut self, turn: Turn<'_>, sink: impl Sink) -> Progress<Self::Fault>;

    /// What the user might try after a run of `program` that faulted, or reached the step limit.
    fn advice(&self, _program: &Program) -> Option<String> {
        None
    }

    /// Where control goes after the next instruction, if that is in the delay slot of a transfer that was taken.
    fn after_slot(&self) -> Option<Pc> {
        None
    }

    /// Makes a compiled program stop as it first comes to any of the functions at `starts`, and again as that returns.
    fn watch(&mut self, _starts: Vec<Address>) {}
}

/// What is kept of a run.
pub(crate) enum Tracing<'a> {
    Off,
    /// All but register results.
    Lean(&'a mut Recorder),
    Full(&'a mut Recorder),
}

/// The [`Sink`] that a turn is to report to.
pub(crate) enum AnySink<'a, 'b> {
    Tracing(Tracing<'a>),
    Stepping(&'a mut Stepping<'b>),
    Probe(&'a mut Probe<'b>),
}

/// An [`Interpreter`] of any instruction set. The set and the sink are chosen once for each call, so the loop inside
/// tests for neither.
pub(crate) trait AnyInterpreter: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn run(&mut self, turn: Turn<'_>, sink: AnySink<'_, '_>) -> Progress<FaultReport>;
    fn advice(&self, program: &Program) -> Option<String>;
    fn after_slot(&self) -> Option<Pc>;
    fn watch(&mut self, starts: Vec<Address>);
    fn duplicate(&self) -> Box<dyn AnyInterpreter>;
}

impl<I: Interpreter> AnyInterpreter for I {
    fn run(&mut self, turn: Turn<'_>, sink: AnySink<'_, '_>) -> Progress<FaultReport> {
        let progress = match sink {
            AnySink::Tracing(Tracing::Off) => Interpreter::run(self, turn, NoTrace),
            AnySink::Tracing(Tracing::Lean(recorder)) => Interpreter::run(self, turn, LeanTrace::new(recorder)),
            AnySink::Tracing(Tracing::Full(recorder)) => Interpreter::run(self, turn, FullTrace::new(recorder)),
            AnySink::Stepping(stepping) => Interpreter::run(self, turn, stepping),
            AnySink::Probe(probe) => Interpreter::run(self, turn, probe),
        };
        let stop = progress.stop.and_then(|stop| stop.or_handle(|fault| Some(Stop::Fault(FaultReport::of(&fault)))));
        Progress { pc: progress.pc, executed: progress.executed, stop }
    }

    fn advice(&self, program: &Program) -> Option<String> {
        Interpreter::advice(self, program)
    }

    fn after_slot(&self) -> Option<Pc> {
        Interpreter::after_slot(self)
    }

    fn watch(&mut self, starts: Vec<Address>) {
        Interpreter::watch(self, starts);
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
