//! The part of a run that its trace covers.

use std::sync::Arc;

use tandem_shared::text::quote;
use tandem_shared::trace::Excerpt;
use tandem_shared::{Diagnostic, Header, Program};

use super::Execution;

/// The part of a run that is traced. The rest runs too, only untraced. The default is the whole run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Only from the first call of this function of a compiled program to that call's return.
    pub function: Option<String>,
    /// How many instructions are left out at the start: of the run, or of that call.
    pub skip: u64,
    /// The most instructions to trace.
    pub length: Option<u64>,
}

/// Where a run is, in relation to its region.
#[derive(Clone, Debug)]
pub(super) enum Stage {
    Before(Region),
    /// These count the instructions from the start of the run.
    Inside {
        start: u64,
        end: u64,
    },
    /// The region never began, for this reason.
    Missed(Diagnostic),
}

impl Stage {
    pub(super) const WHOLE_RUN: Self = Self::Inside { start: 0, end: u64::MAX };
}

impl Execution {
    /// The same run, which must not have begun, with a trace of only `region`.
    pub fn with_region(mut self, region: Region) -> Result<Self, Diagnostic> {
        if region == Region::default() {
            return Ok(self);
        }
        if self.processor.executed() > 0 || region.length == Some(0) {
            return Err(Diagnostic::new("a region must be chosen before the run begins, and must not be empty"));
        }
        if self.state().architecture().is_vector() {
            let error = Diagnostic::new("the trace of a vector program cannot be a part of its run");
            return Err(error.help("`--window` shows a part of the run"));
        }
        if let Some(name) = &region.function {
            let Some(executable) = &self.executable else {
                let error = Diagnostic::new("only a compiled program has functions to trace");
                return Err(error.help("`--skip` and `--length` choose a part of any run"));
            };
            self.processor.interpreter.watch(executable.functions_named(name)?);
        }
        Ok(Self { stage: Stage::Before(region), ..self })
    }

    /// Runs untraced to the start of its [`Region`], if it is not there yet. Only then are [`Execution::header`] and
    /// [`Execution::state`] those that its trace begins with. `false` if the run has ended without coming there.
    pub fn fast_forward(&mut self) -> bool {
        if let Stage::Before(region) = self.stage.clone() {
            self.stage = self.enter(&region).unwrap_or_else(Stage::Missed);
        }
        matches!(self.stage, Stage::Inside { .. })
    }

    fn enter(&mut self, region: &Region) -> Result<Stage, Diagnostic> {
        let processor = &mut self.processor;
        if let Some(name) = &region.function {
            processor.run_until(u64::MAX);
            if !processor.pass_watch() {
                let error = Diagnostic::new(format!("there is nothing to trace: {} is never called", quote(name)));
                return Err(error.help("if the compiler has inlined its calls, mark it `__attribute__((noinline))`"));
            }
        }

        let before_skip = processor.executed();
        processor.run_until(before_skip.saturating_add(region.skip));
        let start = processor.executed();
        let program = Program::clone(&processor.program).starting_at(processor.pc);
        let Some(program) = program.ok().filter(|_| processor.can_go_on() && start - before_skip == region.skip) else {
            return Err(all_is_skipped());
        };

        processor.program = Arc::new(program);
        let excerpt = Excerpt::new(start, processor.interpreter.after_slot());
        self.header =
            Header::new(processor.program.clone(), &processor.state, self.options.detail()).of_excerpt(excerpt);
        Ok(Stage::Inside { start, end: start.saturating_add(region.length.unwrap_or(u64::MAX)) })
    }

    /// If a run that has ended well had no `instructions` in its region, why not.
    pub(super) fn why_nothing_is_traced(&self, instructions: u64) -> Option<Diagnostic> {
        match &self.stage {
            Stage::Missed(reason) => Some(reason.clone()),
            // Only the next step shows that a call is over, if the skip ends just as the call does.
            _ if instructions == 0 && self.header.excerpt().is_some() => Some(all_is_skipped()),
            _ => None,
        }
    }
}

fn all_is_skipped() -> Diagnostic {
    let error = Diagnostic::new("there is nothing to trace: every instruction is skipped");
    error.help("give `--skip` a smaller number; `tandem functional` without it says how many there are")
}
