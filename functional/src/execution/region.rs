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
    Inside {
        /// These two count the instructions from the start of the run.
        start: u64,
        end: u64,
        /// That of the [`Region`].
        skip: u64,
    },
    /// The region never began, for this reason.
    Missed(Diagnostic),
}

impl Stage {
    pub(super) const WHOLE_RUN: Self = Self::Inside { start: 0, end: u64::MAX, skip: 0 };
}

impl Execution {
    /// The same run, which must not have begun, with a trace of only `region`.
    pub fn with_region(mut self, region: Region) -> Result<Self, Diagnostic> {
        if region == Region::default() {
            return Ok(self);
        }
        if self.runner.executed() > 0 || region.length == Some(0) {
            return Err(Diagnostic::new("a region must be chosen before the run begins, and must not be empty"));
        }
        if self.state().architecture().is_vector() {
            let error = Diagnostic::new("the trace of a vector program cannot be a part of its run");
            return Err(error.help("`--window` shows a part of the run"));
        }
        if let Some(name) = &region.function {
            let Some(compiled) = &self.compiled else {
                let error = Diagnostic::new("only a compiled program has functions to trace");
                return Err(error.help("`--skip` and `--length` choose a part of any run"));
            };
            self.runner.interpreter.watch(compiled.executable.functions_named(name)?);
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
        let runner = &mut self.runner;
        if let Some(name) = &region.function {
            runner.run_until(u64::MAX);
            if !runner.pass_watch() {
                let error = Diagnostic::new(format!("there is nothing to trace: {} is never called", quote(name)));
                return Err(error.help("if the compiler has inlined its calls, mark it `__attribute__((noinline))`"));
            }
        }

        let before_skip = runner.executed();
        runner.run_until(before_skip.saturating_add(region.skip));
        let start = runner.executed();
        let program = Program::clone(&runner.program).starting_at(runner.pc);
        let Some(program) = program.ok().filter(|_| runner.can_go_on() && start - before_skip == region.skip) else {
            return Err(all_is_skipped(start - before_skip));
        };

        runner.program = Arc::new(program);
        let excerpt = Excerpt::new(start, runner.interpreter.after_slot());
        let header = Header::new(runner.program.clone(), &runner.state, self.options.detail()).of_excerpt(excerpt);
        self.header = if self.header.has_values() { header.with_values() } else { header };
        let end = start.saturating_add(region.length.unwrap_or(u64::MAX));
        Ok(Stage::Inside { start, end, skip: region.skip })
    }

    /// If a run that has ended well had no `instructions` in its region, why not.
    pub(super) fn why_nothing_is_traced(&self, instructions: u64) -> Option<Diagnostic> {
        match &self.stage {
            Stage::Missed(reason) => Some(reason.clone()),
            // Only the next step shows that a call is over, if the skip ends just as the call does.
            &Stage::Inside { skip, .. } if instructions == 0 && skip > 0 => Some(all_is_skipped(skip)),
            _ => None,
        }
    }
}

/// The run, or the call that is to be traced, has only so many `instructions`.
fn all_is_skipped(instructions: u64) -> Diagnostic {
    let error = Diagnostic::new("there is nothing to trace: every instruction is skipped");
    error.help(format!("give `--skip` a number under {instructions}"))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use pretty_assertions::assert_eq;
    use tandem_shared::trace::{Detail, Stepper};
    use tandem_shared::{Block, Outcome};
    use tandem_testing::elf::{Order, executable};
    use tandem_testing::testcase;

    use super::*;
    use crate::testing::{says, start};
    use crate::{Finished, Options};

    /// One instruction of a trace.
    #[derive(Clone, Debug, PartialEq)]
    struct Traced {
        text: String,
        function: String,
        /// What it loaded or stored, and what it wrote to registers.
        effects: String,
    }

    fn trace(execution: Execution, region: Region) -> (Vec<Traced>, Finished) {
        let mut execution = execution.with_region(region).unwrap();
        execution.fast_forward();
        let header = execution.header().clone();
        let (mut stepper, mut block, mut steps) = (Stepper::new(&header, Detail::Full), Block::default(), Vec::new());
        while execution.next_block(&mut block) {
            let walked = stepper.walk(&block, |step| {
                let instruction = header.program().instruction(step.pc).unwrap();
                steps.push(Traced {
                    text: instruction.text.to_string(),
                    function: instruction.origin.as_ref().map(|it| it.function.to_string()).unwrap_or_default(),
                    effects: format!("{:?} {:?}", step.access, step.results),
                });
            });
            walked.unwrap();
        }
        (steps, execution.finish())
    }

    fn compiled(name: &str) -> Execution {
        Execution::of_executable(name, fs::read(testcase("compiled").join(name)).unwrap(), &Options::default()).unwrap()
    }

    fn call_of(function: &str) -> Region {
        Region { function: Some(function.to_owned()), ..Region::default() }
    }

    #[test]
    fn any_part_of_a_run_is_that_part_of_its_whole_trace() {
        let code = "li $s0, 3|again: jal f|addiu $s0, $s0, -1|bnez $s0, again|sw $s0, ($sp)|li $v0, 4001|syscall|\
                    f: jr $ra|lw $t0, ($sp)";
        let with_slots = Execution::of_executable("a.out", executable(Order::Big, code, &[]), &Options::default());
        let without = start("LI R1, 3\nL: DSUBI R1, R1, 1\nSW R1, 256(R0)\nBNEZ R1, L\nHLT", &[], &Options::default());
        for execution in [with_slots.unwrap(), without] {
            let (whole, ended) = trace(execution.clone(), Region::default());
            for skip in 0..whole.len() {
                for length in [1, 2, whole.len() - skip] {
                    let region = Region { function: None, skip: skip as u64, length: Some(length as u64) };
                    let (part, finished) = trace(execution.clone(), region);
                    let end = whole.len().min(skip + length);
                    assert_eq!(part, whole[skip..end], "{skip} {length}");
                    assert_eq!(finished.end.outcome == Outcome::Cut, end < whole.len());
                    assert_eq!((finished.end.instructions, finished.executed), (part.len() as u64, whole.len() as u64));
                    assert!(finished.state == ended.state);
                }
            }
            let (_, finished) = trace(execution, Region { skip: whole.len() as u64, ..Region::default() });
            says(finished.error.unwrap().to_string(), &["every instruction is skipped"]);
        }
    }

    #[test]
    fn a_function_is_traced_from_its_first_call_to_that_calls_return() {
        // The sort calls itself, and `schedule` is called again and again. Neither calls anything else.
        for (file, function) in [("quicksort.elf", "quicksort"), ("events.elf", "schedule")] {
            let (whole, _) = trace(compiled(file), Region::default());
            let is_inside = |step: &Traced| step.function == function;
            let first_call: Vec<Traced> =
                whole.into_iter().skip_while(|it| !is_inside(it)).take_while(is_inside).collect();
            assert!(trace(compiled(file), call_of(function)).0 == first_call, "{function}");

            let (part, _) = trace(compiled(file), Region { skip: 2, length: Some(3), ..call_of(function) });
            assert_eq!(part, first_call[2..5]);
        }
    }

    #[test]
    fn a_function_that_the_run_starts_in_is_traced_to_the_end() {
        let (_, finished) = trace(compiled("sieve.elf"), call_of("__start"));
        assert_eq!((finished.end.instructions, finished.end.outcome), (finished.executed, Outcome::Halted));
    }

    #[test]
    fn a_region_that_a_program_cannot_have_is_refused() {
        let refusal =
            |source, region| start(source, &[], &Options::default()).with_region(region).unwrap_err().to_string();
        says(refusal("NOP\nHLT", call_of("main")), &["only a compiled program"]);
        says(refusal("CVM\nHALT", Region { skip: 1, ..Region::default() }), &["vector program", "--window"]);
    }
}
