//! Two traces, instruction by instruction.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use tandem_functional::Dump;
use tandem_shared::trace::{Access, Step, Stepper};
use tandem_shared::{Address, Block, Program};
use tandem_views::layout::count;
use tandem_views::resolved;

use super::dumps::{self, Side};
use super::findings::Findings;
use super::input::check_finished;
use crate::failure::{Failure, Result};
use crate::instruction_sets::{have_same_instruction, register_prefix, resolving_hides_operands};
use crate::traces::{TraceFile, unreadable};

/// Whether register results are compared, which they can be only if both traces hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RegisterResults {
    Compared,
    Ignored,
}

/// A trace, a step at a time. The blocks of two traces need not end at the same steps.
struct StepReader {
    trace: TraceFile,
    program: Arc<Program>,
    stepper: Stepper,
    block: Block,
    /// The rest of the block, from the current step on.
    steps: VecDeque<StoredStep>,
    /// The addresses of all the block's steps.
    addresses: Vec<Address>,
}

/// A step that borrows nothing from its block.
struct StoredStep {
    /// All but its access.
    step: Step<'static>,
    /// Its part of [`StepReader::addresses`], if it accesses memory.
    addresses: Option<Range<usize>>,
}

impl StoredStep {
    fn new(step: &Step<'_>, all_addresses: &mut Vec<Address>) -> Self {
        let first = all_addresses.len();
        all_addresses.extend(step.access.addresses());
        let addresses = if step.access == Access::None { None } else { Some(first..all_addresses.len()) };

        let Step { pc, next, taken, result, length, mask, .. } = *step;
        Self { step: Step { pc, next, taken, access: Access::None, result, length, mask }, addresses }
    }
}

impl StepReader {
    fn new(trace: TraceFile, results: RegisterResults) -> Self {
        let program = trace.header().program().clone();
        let stepper = Stepper::new(trace.header(), results == RegisterResults::Compared);
        Self { trace, program, stepper, block: Block::default(), steps: VecDeque::new(), addresses: Vec::new() }
    }

    /// Moves to the next step, or at first to the first.
    fn advance(&mut self) -> Result {
        self.steps.pop_front();
        if self.steps.is_empty() && self.trace.read_block(&mut self.block)? {
            self.addresses.clear();
            let store = |step: &Step<'_>| self.steps.push_back(StoredStep::new(step, &mut self.addresses));
            self.stepper.walk(&self.block, store).map_err(|error| unreadable(&self.trace.name, error))?;
        }
        Ok(())
    }

    /// The current step; `None` once the trace has ended.
    fn step(&self) -> Option<Step<'_>> {
        let stored = self.steps.front()?;
        let Some(range) = stored.addresses.clone() else { return Some(stored.step) };
        let access = match &self.addresses[range] {
            &[address] => Access::At(address),
            addresses => Access::Listed(addresses),
        };
        Some(Step { access, ..stored.step })
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let Some(ours) = self.step() else { return false };
        let Some(theirs) = other.step() else { return false };
        ours == theirs && have_same_instruction(&self.program, &other.program, ours.pc)
    }

    /// The current step, with its vector length and mask if the `other` trace's differ.
    fn describe(&self, other: &Self) -> String {
        let Some(step) = self.step() else { return format!("  {} has ended", self.trace.name) };
        let program = &self.program;

        let mut text = format!("  {}, {}:{}: ", self.trace.name, program.file_name(), program.line(step.pc));
        if resolving_hides_operands(program.isa()) {
            text += &format!("{}  =>  ", program.text(step.pc));
        }
        text += &resolved(program, &step);
        if let Some((register, value)) = step.result {
            text += &format!(", {}{register} = {value}", register_prefix(program.isa()));
        }
        if let Some(other) = other.step()
            && (other.length != step.length || other.mask != step.mask)
        {
            text += &format!(", VL = {}, VM = {:#018x}", step.length, step.mask);
        }
        text
    }
}

pub(super) fn compare(ours: TraceFile, theirs: TraceFile, findings: &mut Findings) -> Result {
    let our_isa = ours.header().program().isa();
    let their_isa = theirs.header().program().isa();
    if our_isa != their_isa {
        return Err(Failure::new(format!(
            "{} is a {our_isa} trace and {} a {their_isa} one, which cannot be compared",
            ours.name, theirs.name
        )));
    }

    let mut results = RegisterResults::Compared;
    if let Some(lean) = [&ours, &theirs].into_iter().find(|trace| trace.header().is_lean()) {
        findings.note(format!("{} is lean, so register results are not compared on the way", lean.name));
        results = RegisterResults::Ignored;
    }

    let mut ours = StepReader::new(ours, results);
    let mut theirs = StepReader::new(theirs, results);
    compare_steps(&mut ours, &mut theirs, findings)?;
    compare_final_states(ours.trace, theirs.trace, findings)
}

fn compare_steps(ours: &mut StepReader, theirs: &mut StepReader, findings: &mut Findings) -> Result {
    let mut agreed = 0;
    loop {
        ours.advance()?;
        theirs.advance()?;
        if !ours.agrees_with(theirs) {
            break;
        }
        agreed += 1;
    }

    let have_both_ended = ours.step().is_none() && theirs.step().is_none();
    if !have_both_ended {
        findings.different(format!("The traces diverge at instruction {} of the run:", agreed + 1));
        findings.note(ours.describe(theirs));
        findings.note(theirs.describe(ours));
    } else if agreed > 0 {
        findings.same(format!("The traces agree through all {}", count(agreed, "instruction")));
        findings.note("(A trace holds vector and floating-point values only in its final state.)");
    }
    Ok(())
}

fn compare_final_states(ours: TraceFile, theirs: TraceFile, findings: &mut Findings) -> Result {
    let our_name = ours.name.clone();
    let their_name = theirs.name.clone();
    let (our_end, our_state) = ours.finish_with_state()?;
    let (their_end, their_state) = theirs.finish_with_state()?;
    check_finished(&our_name, &our_end)?;
    check_finished(&their_name, &their_end)?;

    for &dump in Dump::of(our_state.isa()) {
        if let Some(ours) = Side::of_state(dump, &our_name, &our_state)
            && let Some(theirs) = Side::of_state(dump, &their_name, &their_state)
        {
            dumps::compare(dump, &ours, &theirs, findings);
        }
    }
    Ok(())
}
