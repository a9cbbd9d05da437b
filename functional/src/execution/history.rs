//! What led to a fault. A run keeps none of that; one that has gone wrong is repeated, and the end of it watched.

use std::sync::Arc;

use tandem_shared::effects::Executed;
use tandem_shared::instruction::Link;
use tandem_shared::{Pc, Program};

use super::Execution;
use super::runner::{Earlier, Runner};
use crate::debug_info::DebugInfo;
use crate::host::Need;
use crate::interpreter::{AnySink, Backtrace, Footprint, Lookout, Marks, Probe, Tracing};

const LAST_INSTRUCTIONS: u64 = 8;

/// The end of a run that has gone wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct History {
    /// Its last few instructions, the earliest first.
    pub last: Vec<Executed>,
    /// The instruction that has faulted, or that the step limit has kept from running.
    pub next: Pc,
    /// The calls that have led there.
    pub backtrace: Backtrace,
    /// What is known of all those instructions.
    pub debug_info: DebugInfo,
}

impl Execution {
    /// The same run, which must have its host and not have begun. If it faults or reaches the step limit, it gives a
    /// [`Finished::history`](super::Finished::history), unless it has read more than 64 MiB.
    pub fn with_history(mut self) -> Self {
        let runner = &mut self.runner;
        runner.environment.host.record(Need::Spare);
        match self.compiled {
            Some(_) => runner.earlier = Some(Earlier::Launch(Box::new(runner.environment.host.clone()))),
            None => runner.keep_a_copy(),
        }
        self
    }

    pub(super) fn history(&self) -> Option<History> {
        if !self.host().has_whole_record() {
            return None;
        }
        let mut runner = self.earlier_runner()?;
        runner.environment.host.seal();
        let end = self.runner.executed();
        fast_forward(&mut runner, end.saturating_sub(LAST_INSTRUCTIONS));

        let mut last = Vec::new();
        while runner.executed() < end {
            match runner.step(Tracing::Off) {
                Some(executed) => last.push(executed),
                None if runner.pass_watch() => {}
                None => return None,
            }
        }
        let debug_info = DebugInfo::new(runner.program.clone(), self.set, self.symbols.clone(), self.compiled.clone());
        Some(History { last, next: runner.pc, backtrace: runner.backtrace(), debug_info })
    }

    fn earlier_runner(&self) -> Option<Runner> {
        match self.runner.earlier.as_ref()? {
            Earlier::Launch(host) => {
                let launched =
                    (self.set.compiled()?.launch)(&self.compiled.as_ref()?.executable, &self.options).ok()?;
                let mut runner = Runner::new(launched, None);
                runner.environment.host = host.as_ref().clone();
                Some(runner)
            }
            Earlier::Copy(copy) => {
                let mut runner = Runner::clone(copy);
                if runner.program.is_compiled() {
                    // What is described now must not turn up in a trace of the run.
                    runner.program = Arc::new(Program::clone(&self.runner.program));
                }
                Some(runner)
            }
        }
    }
}

/// Runs on until `end` instructions have run in all, as fast as can be done without losing sight of the calls.
fn fast_forward(runner: &mut Runner, end: u64) {
    let program = runner.program.clone();
    let end = end.max(runner.executed());
    if program.is_compiled() || program.instructions().all(|(_, instruction)| instruction.link != Link::Call) {
        runner.run_past_watches_until(end);
    } else {
        let (mut marks, mut footprint) = (Marks::new(Lookout::default(), &program), Footprint::new(&program));
        let mut probe = Probe::new(&program, &mut marks, &mut footprint, runner.pc);
        runner.take_turn(end - runner.executed(), AnySink::Probe(&mut probe));
    }
}
