//! A run that can go backwards as well as forwards.
//!
//! Nothing is undone. A run does the same again if its host tells it the same, so going back is going on from an earlier
//! copy, with the host's replies from a record. `checkpoints` keeps the copies, and `search` finds where to stop.

mod checkpoints;
mod search;
#[cfg(test)]
mod tests;

use tandem_shared::effects::{Executed, Filled};
use tandem_shared::{Diagnostic, Pc, State};

use self::checkpoints::Checkpoints;
pub use self::search::{Event, Pause, Search};
use super::runner::Runner;
use super::{Ending, Execution};
use crate::debug_info::DebugInfo;
use crate::host::Need;
use crate::interpreter::{AnySink, Backtrace, Frame, Integers, Lookout, Marks, Probe, Tracing};

/// The instructions between the first copies, and how far back the recent past reaches.
const RECENT: u64 = 1 << 16;
/// An interrupt is noticed after no more instructions than these.
const LONGEST_TURN: u64 = 1 << 20;

/// A run that can go backwards as well as forwards. The program reads and writes only the first time that it comes to
/// any point.
///
/// ```
/// use std::sync::Arc;
/// use tandem_functional::{Execution, Options, Timeline, load};
/// use tandem_shared::Text;
///
/// let options = Options::default();
/// let assembled = load(Text::new("count.s", "again: DADDI R1, R1, 1\nJ again"), &options)?;
/// let mut timeline = Timeline::new(Execution::new(Arc::new(assembled.program), assembled.start, &options)?);
/// timeline.go_to(1000);
/// timeline.go_to(10);
/// assert_eq!(timeline.now().state.registers()[1], 5);
/// # Ok::<(), tandem_shared::Diagnostics>(())
/// ```
#[derive(Debug)]
pub struct Timeline {
    /// As it is now.
    execution: Execution,
    checkpoints: Checkpoints,
    /// The most instructions that it has had executed.
    furthest: u64,
    /// Why it cannot go beyond those, once that is known.
    ending: Option<Ending>,
    is_interrupted: fn() -> bool,
    /// Whether the latest turn has ended because the program's input had nothing to give yet.
    is_waiting: bool,
}

/// A run between two of its instructions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Moment<'a> {
    /// How many instructions have run.
    pub executed: u64,
    /// The next instruction. After one that has ended the run, it is still that one.
    pub pc: Pc,
    /// The registers and memories.
    pub state: &'a State,
    /// How many calls have not returned.
    pub depth: u64,
    /// The innermost of those.
    pub frame: Option<Frame>,
}

impl Timeline {
    /// The timeline of `execution`, which has its host, and has no [`Region`](super::Region).
    pub fn new(execution: Execution) -> Self {
        Self::with_interval(execution, RECENT)
    }

    fn with_interval(mut execution: Execution, interval: u64) -> Self {
        execution.runner.environment.host.record(Need::Essential);
        execution.runner.earlier = None;
        let (checkpoints, furthest) = (Checkpoints::new(&execution.runner, interval), execution.runner.executed());
        Self { execution, checkpoints, furthest, ending: None, is_interrupted: || false, is_waiting: false }
    }

    /// The same timeline, which asks now and then whether it `is_interrupted`, and if so stops what it is doing.
    pub fn with_interrupt(self, is_interrupted: fn() -> bool) -> Self {
        Self { is_interrupted, ..self }
    }

    fn runner(&self) -> &Runner {
        &self.execution.runner
    }

    fn executed(&self) -> u64 {
        self.runner().executed()
    }

    /// Where the run is.
    pub fn now(&self) -> Moment<'_> {
        let Runner { pc, state, environment, .. } = self.runner();
        let (calls, slot) = (&environment.calls, self.runner().slot());
        Moment { executed: self.executed(), pc: *pc, state, depth: calls.depth(slot), frame: calls.innermost(slot) }
    }

    /// The calls that have led there.
    pub fn backtrace(&self) -> Backtrace {
        self.runner().backtrace()
    }

    /// Why the run cannot go on from there, if it has found that it cannot. An instruction that faults has changed nothing.
    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref().filter(|_| self.executed() == self.furthest)
    }

    /// The slips that the run has gone on after, up to there.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.execution.warnings()
    }

    /// The names and the lines of the program.
    pub fn debug_info(&self) -> DebugInfo {
        self.execution.debug_info()
    }

    /// The run from its start, with a step limit of at most `length`, for a trace. It reads and writes nothing, so it
    /// faults where it would first need something of its host that this has not had.
    pub fn rerun(&self, length: u64) -> Execution {
        let mut runner = self.checkpoints.first().clone();
        runner.step_limit = runner.step_limit.min(length.max(runner.executed()));
        runner.environment.host.seal();
        let Execution { set, header, options, recorder, stage, valued, symbols, compiled, .. } = &self.execution;
        Execution {
            set,
            header: header.clone(),
            options: options.clone(),
            recorder: recorder.clone(),
            runner,
            stage: stage.clone(),
            valued: valued.clone(),
            symbols: symbols.clone(),
            compiled: compiled.clone(),
        }
    }

    /// Executes one instruction, and says what it did. `None` at the [`Timeline::ending`], or if it must wait for input.
    pub fn step(&mut self) -> Option<Executed> {
        if self.ending().is_some() {
            return None;
        }
        let footprint = self.checkpoints.footprint_at(self.execution.runner.executed());
        let executed = self.execution.runner.step(Tracing::Off);
        if let Some(Executed { pc, effects, .. }) = &executed {
            footprint.note_run(*pc);
            let stored = effects.stores.iter().map(|store| store.cell.span());
            stored.chain(effects.filled.iter().map(Filled::span)).for_each(|span| footprint.note_write(&span));
        }
        self.settle();
        executed
    }

    /// Goes to where so many instructions have been `executed`. Going on stops short at the [`Timeline::ending`], and
    /// at an interrupt.
    pub fn go_to(&mut self, executed: u64) {
        let executed = executed.max(self.checkpoints.first().executed());
        let known = executed.min(self.furthest);
        if known < self.executed() || self.checkpoints.before(known).executed() > self.executed() {
            self.restore(known);
        }
        let mut marks = self.marks(Lookout::default());
        while self.executed() < executed && self.ending().is_none() {
            self.take_turn(executed, &mut marks, &|_, _| true);
            if self.executed() >= known && self.must_pause() {
                break;
            }
        }
    }

    fn marks(&self, lookout: Lookout) -> Marks {
        Marks::new(lookout, &self.runner().program)
    }

    fn must_pause(&self) -> bool {
        self.is_waiting || (self.is_interrupted)()
    }

    /// Goes to a moment that the run has been at, from the latest copy before that.
    fn restore(&mut self, executed: u64) {
        self.execution.runner = self.checkpoints.before(executed).clone();
        let mut marks = self.marks(Lookout::default());
        if executed - self.executed() > 2 * RECENT {
            self.repeat_until(executed - RECENT, &mut marks);
            self.checkpoints.keep_as_recent(&self.execution.runner);
        }
        self.repeat_until(executed, &mut marks);
    }

    fn repeat_until(&mut self, end: u64, marks: &mut Marks) {
        while self.executed() < end && self.runner().can_go_on() {
            self.probe(end, marks, &|_, _| true);
        }
    }

    /// Runs some way towards `end`. Says whether the last instruction has written what `marks` look out for.
    fn take_turn(&mut self, end: u64, marks: &mut Marks, may_stop: &dyn Fn(Pc, Integers<'_>) -> bool) -> bool {
        let end = if self.ending.is_some() { end.min(self.furthest) } else { end };
        let has_written = self.probe(end, marks, may_stop);
        self.settle();
        has_written
    }

    fn probe(&mut self, end: u64, marks: &mut Marks, may_stop: &dyn Fn(Pc, Integers<'_>) -> bool) -> bool {
        let runner = &mut self.execution.runner;
        let (program, executed) = (runner.program.clone(), runner.executed());
        let budget = (end.min(self.checkpoints.segment_at(executed).end) - executed).min(LONGEST_TURN);
        let mut probe = Probe::new(&program, marks, self.checkpoints.footprint_at(executed), runner.pc);
        probe.may_stop = may_stop;
        runner.take_turn(budget, AnySink::Probe(&mut probe));
        runner.pass_watch();
        probe.has_written && !runner.has_faulted()
    }

    /// Takes note of where a turn has left the run.
    fn settle(&mut self) {
        let runner = &self.execution.runner;
        let (executed, has_faulted) = (runner.executed(), runner.has_faulted());
        self.furthest = self.furthest.max(executed);
        self.is_waiting = has_faulted && self.execution.host().failure().is_some_and(|error| error.is_passing());
        let is_over = !runner.can_go_on() || executed == runner.step_limit;
        if is_over && !self.is_waiting {
            self.furthest = executed;
            self.ending = Some(self.execution.ending());
        }
        // The instruction may have done a part of its work.
        if has_faulted {
            self.restore(executed);
        }
        self.checkpoints.offer(&self.execution.runner);
    }
}
