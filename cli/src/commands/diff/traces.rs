//! Two traces, instruction by instruction.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use tandem_shared::architecture::RegisterFile;
use tandem_shared::effects::{Effects, Store};
use tandem_shared::trace::{Access, Detail, RegisterValue, Step, Stepper};
use tandem_shared::{Address, Block, Pc, Program};
use tandem_views::layout::count;
use tandem_views::{resolved, results, values};

use super::findings::Findings;
use super::input::check_finished;
use super::states::{self, FinalState};
use crate::failure::{Failure, Result};
use crate::traces::{TraceFile, unreadable};

/// A trace, a step at a time. The blocks of two traces need not end at the same steps.
struct StepReader {
    trace: TraceFile,
    program: Arc<Program>,
    stepper: Stepper,
    block: Block,
    /// The rest of the block, from the current step on.
    steps: VecDeque<StoredStep>,
    lists: Lists,
}

/// A step that borrows nothing from its block.
struct StoredStep {
    /// All but its access and its results.
    step: Step<'static>,
    /// Its part of [`Lists::addresses`], if it accesses memory.
    addresses: Option<Range<usize>>,
    /// Its part of [`Lists::results`].
    results: Range<usize>,
}

/// What the steps of one block borrow.
#[derive(Default)]
struct Lists {
    addresses: Vec<Address>,
    results: Vec<RegisterValue>,
}

impl Lists {
    fn store(&mut self, step: &Step<'_>) -> StoredStep {
        let addresses = append(&mut self.addresses, step.access.addresses());
        StoredStep {
            step: step.bare(),
            addresses: if step.access == Access::None { None } else { Some(addresses) },
            results: append(&mut self.results, step.results.iter().copied()),
        }
    }

    fn restore(&self, stored: &StoredStep) -> Step<'_> {
        let mut step: Step<'_> = stored.step;
        step.results = &self.results[stored.results.clone()];
        if let Some(range) = stored.addresses.clone() {
            step.access = match &self.addresses[range] {
                &[address] => Access::At(address),
                addresses => Access::Listed(addresses),
            };
        }
        step
    }
}

/// Adds `items` to `list`, and says where they are.
fn append<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) -> Range<usize> {
    let first = list.len();
    list.extend(items);
    first..list.len()
}

impl StepReader {
    fn new(trace: TraceFile, detail: Detail) -> Self {
        let program = trace.header().program().clone();
        let stepper = Stepper::new(trace.header(), detail);
        Self { trace, program, stepper, block: Block::default(), steps: VecDeque::new(), lists: Lists::default() }
    }

    /// Moves to the next step, or at first to the first.
    fn advance(&mut self) -> Result {
        self.steps.pop_front();
        if self.steps.is_empty() && self.trace.read_block(&mut self.block)? {
            self.lists = Lists::default();
            let store = |step: &Step<'_>| self.steps.push_back(self.lists.store(step));
            self.stepper.walk(&self.block, store).map_err(|error| unreadable(&self.trace.name, error))?;
        }
        Ok(())
    }

    /// The current step; `None` once the trace has ended.
    fn step(&self) -> Option<Step<'_>> {
        self.steps.front().map(|stored| self.lists.restore(stored))
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let Some(ours) = self.step() else { return false };
        let Some(theirs) = other.step() else { return false };
        let values_agree = self.effects().zip(other.effects()).is_none_or(|(ours, theirs)| are_alike(ours, theirs));
        ours == theirs && self.encoding(ours.pc) == other.encoding(ours.pc) && values_agree
    }

    /// The values of the current step, if they are being read.
    fn effects(&self) -> Option<&Effects> {
        let effects = &self.block.values()?.effects;
        effects.get(effects.len().checked_sub(self.steps.len())?)
    }

    fn encoding(&self, pc: Pc) -> Option<u64> {
        self.program.instruction(pc).map(|instruction| instruction.encoding)
    }

    /// The current step, with its vector length and mask if the `other` trace's differ.
    fn describe(&self, other: &Self) -> String {
        let Some(step) = self.step() else { return format!("  {} has ended", self.trace.name) };
        let program = &self.program;

        let place = program.instruction(step.pc).map(|instruction| program.place_of(instruction)).unwrap_or_default();
        let mut text = format!("  {}, {place}: ", self.trace.name);
        if let (Some(effects), Some(instruction)) = (self.effects(), program.instruction(step.pc)) {
            let values = values::effects(program.architecture(), instruction, effects);
            let outcome =
                if values.is_empty() { resolved(program, &step) } else { format!("{}: {values}", instruction.text) };
            return text + &outcome;
        }
        // The resolved form of a vector instruction leaves some of its operands out.
        if program.architecture().is_vector() {
            text += &format!("{}  =>  ", program.text(step.pc));
        }
        text += &resolved(program, &step);
        if !step.results.is_empty() {
            text += &format!(", {}", results(program, &step));
        }
        if let Some(other) = other.step()
            && (other.length != step.length || other.mask != step.mask)
        {
            text += &format!(", VL = {}, VM = {:#018x}", step.length, step.mask);
        }
        text
    }
}

pub(super) fn compare(mut ours: TraceFile, mut theirs: TraceFile, findings: &mut Findings) -> Result {
    let our_isa = ours.header().program().architecture();
    let their_isa = theirs.header().program().architecture();
    if our_isa.name() == their_isa.name() && our_isa != their_isa {
        let message =
            format!("{} and {} give {our_isa} different registers, and cannot be compared", ours.name, theirs.name);
        return Err(Failure::new(message));
    }
    if our_isa != their_isa {
        return Err(Failure::new(format!(
            "{} is a {our_isa} trace and {} a {their_isa} one, which cannot be compared",
            ours.name, theirs.name
        )));
    }

    let mut detail = Detail::Full;
    if let Some(lean) = [&ours, &theirs].into_iter().find(|trace| trace.header().is_lean()) {
        findings.note(format!("{} is lean, so register results are not compared on the way", lean.name));
        detail = Detail::Lean;
    }

    if !ours.header().has_values() || !theirs.header().has_values() {
        ours.skip_values();
        theirs.skip_values();
    }

    let mut ours = StepReader::new(ours, detail);
    let mut theirs = StepReader::new(theirs, detail);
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
        if let Some(element) =
            ours.effects().zip(theirs.effects()).and_then(|(a, b)| first_element(a, b, &ours.program))
        {
            findings.note(element);
        }
    } else if agreed > 0 {
        findings.same(format!("The traces agree through all {}", count(agreed, "instruction")));
        let architecture = ours.program.architecture();
        let have_values = ours.trace.header().has_values() && theirs.trace.header().has_values();
        if !have_values && architecture.registers().any(|(id, _)| !architecture.recorded().contains(id)) {
            findings.note("(Vector and floating-point values are compared on the way only with `--values`.)");
        }
    }
    Ok(())
}

/// What a store has written over is no value of its own.
fn are_alike(ours: &Effects, theirs: &Effects) -> bool {
    let stored = |store: &Store| (store.cell, store.new);
    ours.registers == theirs.registers
        && ours.loads == theirs.loads
        && ours.filled == theirs.filled
        && ours.printed == theirs.printed
        && ours.stores.iter().map(stored).eq(theirs.stores.iter().map(stored))
}

/// The first element that differs, if both have written one vector register.
fn first_element(ours: &Effects, theirs: &Effects, program: &Program) -> Option<String> {
    let (ours, theirs) = (ours.registers.first()?, theirs.registers.first()?);
    let vector = program.architecture().definition(ours.register).filter(|it| it.file == RegisterFile::Vector)?;
    let mut pairs = ours.words.iter().zip(&theirs.words).enumerate().filter(|_| ours.register == theirs.register);
    let (element, (ours, theirs)) = pairs.find(|(_, (ours, theirs))| ours != theirs)?;
    Some(format!("  The first element to differ is {}[{element}]: {ours} and {theirs}", vector.name))
}

fn compare_final_states(ours: TraceFile, theirs: TraceFile, findings: &mut Findings) -> Result {
    let (our_end, ours) = FinalState::read(ours)?;
    let (their_end, theirs) = FinalState::read(theirs)?;
    check_finished(&ours.name, &our_end)?;
    check_finished(&theirs.name, &their_end)?;
    states::compare(&ours, &theirs, findings);
    Ok(())
}
