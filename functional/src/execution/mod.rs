//! Running a program, all at once or a block of its trace at a time.

mod fault;
mod mips;
mod sink;
mod vector;
mod vmips;

use std::sync::Arc;

use tandem_shared::program::Code;
use tandem_shared::trace::Recorder;
use tandem_shared::{Block, Diagnostic, End, Header, Outcome, Pc, Program, State};

use self::fault::Fault;
use self::sink::{Quiet, Recording, Sink};
use crate::{BranchOffsets, Options};

/// Why an interpreter cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    Halt,
    Fault(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// How far an interpreter got on its budget.
struct Progress {
    /// The next instruction, or the one that stopped it.
    pc: Pc,
    executed: u64,
    stop: Option<Stop>,
}

/// A program that is running.
#[derive(Clone, Debug)]
pub struct Execution {
    header: Header,
    state: State,
    options: Options,
    recorder: Recorder,
    /// For VMIPS, whether each branch has been taken.
    ever_taken: Vec<bool>,
    pc: Pc,
    instructions: u64,
    stop: Option<Stop>,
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

impl Execution {
    /// Readies `program` to run from `start`, which must be of its instruction set.
    pub fn new(program: Arc<Program>, start: State, options: &Options) -> Result<Self, Diagnostic> {
        if program.isa() != start.isa() {
            return Err(Diagnostic::new(format!("a {} program cannot run on {} state", program.isa(), start.isa())));
        }
        Ok(Self {
            recorder: Recorder::new(&program),
            ever_taken: vec![false; program.size()],
            header: Header::new(program, start.registers(), options.lean),
            state: start,
            options: options.clone(),
            pc: Pc(0),
            instructions: 0,
            stop: None,
        })
    }

    /// The header of this run's trace.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The options that it runs under.
    #[doc(hidden)]
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The registers and memories as they are now.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Runs on, and fills `block` with the next part of the trace; `false` if the run was already over.
    pub fn next_block(&mut self, block: &mut Block) -> bool {
        let budget = Block::capacity(self.state.isa()).into();
        let mut recorder = std::mem::take(&mut self.recorder);
        let executed = if self.header.is_lean() {
            self.advance(budget, Recording::<false>(&mut recorder))
        } else {
            self.advance(budget, Recording::<true>(&mut recorder))
        };
        recorder.finish_block(executed as u32, block);
        self.recorder = recorder;
        executed > 0
    }

    /// Runs whatever is left, without tracing it.
    pub fn finish(mut self) -> Finished {
        while self.advance(u32::MAX.into(), Quiet) > 0 {}
        let (outcome, error) = self.outcome();
        Finished { end: End::new(self.instructions, outcome), state: self.state, error }
    }

    fn advance(&mut self, budget: u64, sink: impl Sink) -> u64 {
        let budget = budget.min(self.options.max_steps.unwrap_or(u64::MAX) - self.instructions);
        let progress = match (self.header.program().code(), &mut self.state) {
            _ if self.stop.is_some() => return 0,
            (Code::Mips(code), State::Mips(state)) => mips::run(code, state, self.pc, budget, &self.options, sink),
            (Code::Vmips(code), State::Vmips(state)) => {
                let core = vmips::Core { state, division: self.options.division, sink };
                vmips::run(core, code, self.pc, budget, &mut self.ever_taken)
            }
            _ => return 0,
        };
        (self.pc, self.stop) = (progress.pc, progress.stop);
        self.instructions += progress.executed;
        progress.executed
    }

    fn outcome(&self) -> (Outcome, Option<Diagnostic>) {
        let program = self.header.program();
        let (outcome, error) = match self.stop {
            Some(Stop::Halt) => return (Outcome::Halted, None),
            None if self.pc.index() == program.size() => return (Outcome::RanOffEnd, None),
            Some(Stop::Fault(fault)) => {
                let message = format!("{fault}, at instruction {} of the run", self.instructions + 1);
                let reason = format!("{}:{}: {message}", program.file_name(), program.line(self.pc));
                let error = fault.advice().into_iter().fold(program.error(self.pc, message), Diagnostic::help);
                (Outcome::Faulted(reason), error)
            }
            None => {
                let message = format!("still running at the step limit of {} instructions", self.instructions);
                let advice = "if the loop is meant to be this long, raise `--max-steps`; 0 lifts the limit";
                (Outcome::StepLimit, program.error(self.pc, message).help(advice))
            }
        };
        (outcome, Some(self.offsets_advice().into_iter().fold(error, Diagnostic::help)))
    }

    /// Programs written for the other way of counting offsets go astray at their first branch across a gap.
    fn offsets_advice(&self) -> Option<String> {
        let program = self.header.program();
        let Code::Vmips(code) = program.code() else { return None };
        let crosses_gap = |&pc: &Pc| {
            let has_offset = program.text(pc).rsplit([' ', ',']).next().map(tandem_shared::text::integer);
            let target = Pc(code[pc.index()].imm.clamp(0, code.len() as i32 - 1) as u32);
            matches!(has_offset, Some(Ok(_)))
                && program.line(pc).abs_diff(program.line(target)) != pc.0.abs_diff(target.0)
        };
        let branch = program.pcs().filter(|pc| self.ever_taken[pc.index()]).find(crosses_gap)?;
        let other = if self.options.branch_offsets == BranchOffsets::Lines { "instructions" } else { "lines" };
        Some(format!(
            "the branch on line {} crosses a blank or comment line; \
             if its offset counts {other}, use `--branch-offsets {other}`",
            program.line(branch)
        ))
    }
}
