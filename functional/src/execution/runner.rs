//! An interpreter, and how far it has come.

use std::sync::Arc;

use tandem_shared::effects::{Executed, Passage};
use tandem_shared::{Pc, Program, State};

use crate::host::Host;
use crate::interpreter::{AnyInterpreter, AnySink, Backtrace, Environment, FaultReport, Stepping, Stop, Tracing, Turn};
use crate::isa::Launched;

/// An untraced run goes on this many instructions at a time. What it has printed is passed on in between.
const UNTRACED_BUDGET: u64 = 1 << 24;
/// A compiled program whose history may be wanted is copied this often, unless its memory is larger than this.
const COPYING_INTERVAL: u64 = 1 << 28;
const MOST_BYTES_COPIED: usize = 32 << 20;

/// A point that a run can be repeated from.
#[derive(Clone, Debug)]
pub(super) enum Earlier {
    /// The start of a compiled program. Copying one would slow every run, so it is launched again if the need comes.
    Launch(Box<Host>),
    Copy(Arc<Runner>),
}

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
    pub(super) step_limit: u64,
    pub(super) earlier: Option<Earlier>,
}

impl Runner {
    pub(super) fn new(Launched { program, start, interpreter, .. }: Launched, step_limit: Option<u64>) -> Self {
        Self {
            pc: program.entry(),
            program,
            interpreter,
            state: start,
            environment: Environment::default(),
            stop: None,
            show_progress: |_| {},
            step_limit: step_limit.unwrap_or(u64::MAX),
            earlier: None,
        }
    }

    /// Executes up to `budget` more instructions, and says how many it did.
    pub(super) fn advance(&mut self, budget: u64, tracing: Tracing<'_>) -> u64 {
        let executed = self.take_turn(budget, AnySink::Tracing(tracing));
        (self.show_progress)(self.executed());
        executed
    }

    /// Executes one more instruction, if it can, and says what that did.
    pub(super) fn step(&mut self, tracing: Tracing<'_>) -> Option<Executed> {
        let (pc, mut stepping) = (self.pc, Stepping::new(tracing));
        self.environment.host.printed = Some(Passage::default());
        let executed = self.take_turn(1, AnySink::Stepping(&mut stepping));
        let printed = self.environment.host.printed.take();

        let instruction = self.program.instruction(pc).filter(|_| executed > 0)?;
        let is_taken = stepping.is_taken(instruction);
        let mut effects = stepping.into_effects(instruction, &self.state);
        effects.printed = printed.unwrap_or_default();
        Some(Executed { number: self.executed(), pc, is_taken, effects })
    }

    pub(super) fn take_turn(&mut self, budget: u64, sink: AnySink<'_, '_>) -> u64 {
        let budget = budget.min(self.step_limit - self.executed());
        if self.stop.is_some() || budget == 0 {
            return 0;
        }
        self.renew_earlier();
        self.environment.is_debugging = !matches!(sink, AnySink::Tracing(_));
        let Self { program, state, environment, .. } = self;
        let progress = self.interpreter.run(Turn { program, state, environment, pc: self.pc, budget }, sink);
        self.pc = progress.pc;
        self.stop = progress.stop;
        self.environment.executed += progress.executed;
        if let Err(fault) = self.environment.host.flush()
            && !self.has_faulted()
        {
            self.stop = Some(Stop::Fault(FaultReport::of(&fault)));
        }
        progress.executed
    }

    /// Keeps what would have to be repeated short. Only a compiled program's calls are known without repeating it all.
    fn renew_earlier(&mut self) {
        let copied_at = match &self.earlier {
            None => return,
            Some(Earlier::Launch(_)) => 0,
            Some(Earlier::Copy(copy)) => copy.executed(),
        };
        let is_due = self.executed() - copied_at >= COPYING_INTERVAL && self.program.is_compiled();
        if is_due && self.memory_bytes() <= MOST_BYTES_COPIED {
            self.keep_a_copy();
        }
    }

    pub(super) fn keep_a_copy(&mut self) {
        // Or each copy would hold on to the one before.
        self.earlier = None;
        self.earlier = Some(Earlier::Copy(Arc::new(self.clone())));
    }

    /// What the pages of the program's memory take.
    pub(super) fn memory_bytes(&self) -> usize {
        self.state.memory().map_or(0, |memory| memory.bytes())
    }

    /// The next instruction, if it is in the delay slot of a transfer that was taken.
    pub(super) fn slot(&self) -> Option<Pc> {
        self.interpreter.after_slot().map(|_| self.pc)
    }

    pub(super) fn backtrace(&self) -> Backtrace {
        self.environment.calls.backtrace(self.slot())
    }

    /// Executes untraced until something stops it, or `end` instructions have run in all.
    pub(super) fn run_until(&mut self, end: u64) {
        while self.advance((end - self.executed()).min(UNTRACED_BUDGET), Tracing::Off) > 0 {}
    }

    /// The same, but not for what its interpreter is watching for.
    pub(super) fn run_past_watches_until(&mut self, end: u64) {
        self.run_until(end);
        while self.pass_watch() {
            self.run_until(end);
        }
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

    pub(super) fn has_faulted(&self) -> bool {
        matches!(self.stop, Some(Stop::Fault(_)))
    }

    /// Whether the program has an instruction to execute next.
    pub(super) fn can_go_on(&self) -> bool {
        self.stop.is_none() && !self.is_past_the_end()
    }
}
