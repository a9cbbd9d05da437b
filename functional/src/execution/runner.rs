//! An interpreter, and how far it has come.

use std::sync::Arc;

use tandem_shared::{Pc, Program, State};

use crate::interpreter::{AnyInterpreter, Environment, FaultReport, Stop, Tracing, Turn};
use crate::isa::Launched;

/// An untraced run goes on this many instructions at a time. What it has printed is passed on in between.
const UNTRACED_BUDGET: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub(super) struct Runner {
    pub(super) program: Arc<Program>,
    pub(super) interpreter: Box<dyn AnyInterpreter>,
    pub(super) state: State,
    pub(super) environment: Environment,
    pub(super) pc: Pc,
    pub(super) stop: Option<Stop<FaultReport>>,
    /// It is told how many instructions have run, after each turn.
    pub(super) show_progress: fn(u64),
    step_limit: u64,
}

impl Runner {
    pub(super) fn new(Launched { program, start, interpreter }: Launched, step_limit: Option<u64>) -> Self {
        Self {
            pc: program.entry(),
            program,
            interpreter,
            state: start,
            environment: Environment::default(),
            stop: None,
            show_progress: |_| {},
            step_limit: step_limit.unwrap_or(u64::MAX),
        }
    }

    /// Executes up to `budget` more instructions, and says how many it did.
    pub(super) fn advance(&mut self, budget: u64, tracing: Tracing<'_>) -> u64 {
        if self.stop.is_some() || budget == 0 {
            return 0;
        }
        let budget = budget.min(self.step_limit - self.executed());
        let Self { program, state, environment, .. } = self;
        let progress = self.interpreter.run(Turn { program, state, environment, pc: self.pc, budget }, tracing);
        self.pc = progress.pc;
        self.stop = progress.stop;
        self.environment.executed += progress.executed;
        if let Err(fault) = self.environment.host.flush()
            && !matches!(self.stop, Some(Stop::Fault(_)))
        {
            self.stop = Some(Stop::Fault(FaultReport::of(&fault)));
        }
        (self.show_progress)(self.executed());
        progress.executed
    }

    /// Executes untraced until something stops it, or `end` instructions have run in all.
    pub(super) fn run_until(&mut self, end: u64) {
        while self.advance((end - self.executed()).min(UNTRACED_BUDGET), Tracing::Off) > 0 {}
    }

    /// Whether it has stopped at what its interpreter was watching for. If so, it can now go on.
    pub(super) fn pass_watch(&mut self) -> bool {
        self.stop.take_if(|stop| *stop == Stop::Watch).is_some()
    }

    pub(super) fn executed(&self) -> u64 {
        self.environment.executed
    }

    pub(super) fn is_past_the_end(&self) -> bool {
        self.pc.index() == self.program.size()
    }

    /// Whether the program has an instruction to execute next.
    pub(super) fn can_go_on(&self) -> bool {
        self.stop.is_none() && !self.is_past_the_end()
    }
}
