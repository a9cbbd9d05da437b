//! Two traces, instruction by instruction.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use tandem_functional::Dump;
use tandem_shared::program::Code;
use tandem_shared::trace::{Access, Step, Stepper};
use tandem_shared::{Address, Block, Isa, Program};
use tandem_views::layout::count;
use tandem_views::resolved;

use super::dumps::{self, Side};
use super::{Findings, check_finished};
use crate::failure::{Failure, Result};
use crate::traces::{TraceFile, unreadable};

/// A trace, a step at a time.
struct Reader {
    trace: TraceFile,
    program: Arc<Program>,
    stepper: Stepper,
    block: Block,
    /// The rest of the block: each step without its access, and where its addresses are.
    steps: VecDeque<(Step<'static>, Option<Range<usize>>)>,
    addresses: Vec<Address>,
}

impl Reader {
    fn new(trace: TraceFile, reads_results: bool) -> Self {
        let (program, stepper) = (trace.header().program().clone(), Stepper::new(trace.header(), reads_results));
        Self { trace, program, stepper, block: Block::default(), steps: VecDeque::new(), addresses: Vec::new() }
    }

    fn advance(&mut self) -> Result {
        self.steps.pop_front();
        if self.steps.is_empty() && self.trace.read_block(&mut self.block)? {
            self.addresses.clear();
            let walked = self.stepper.walk(&self.block, |step| {
                let first = self.addresses.len();
                self.addresses.extend(step.access.addresses());
                let Step { pc, next, taken, result, length, mask, .. } = *step;
                let addresses = (step.access != Access::None).then_some(first..self.addresses.len());
                self.steps.push_back((Step { pc, next, taken, access: Access::None, result, length, mask }, addresses));
            });
            walked.map_err(|error| unreadable(&self.trace.name, error))?;
        }
        Ok(())
    }

    fn step(&self) -> Option<Step<'_>> {
        let (step, addresses) = self.steps.front()?;
        let access = match addresses.clone().map(|range| &self.addresses[range]) {
            Some(&[address]) => Access::At(address),
            Some(addresses) => Access::Listed(addresses),
            None => Access::None,
        };
        Some(Step { access, ..*step })
    }

    fn describe(&self, other: &Self) -> String {
        let Some(step) = self.step() else { return format!("  {} has ended", self.trace.name) };
        let (file, line, isa) = (self.program.file_name(), self.program.line(step.pc), self.program.isa());
        let mut text = format!("  {}, {file}:{line}: ", self.trace.name);
        if isa == Isa::Vmips {
            text += &format!("{}  =>  ", self.program.text(step.pc));
        }
        text += &resolved(&self.program, &step);
        if let Some((register, value)) = step.result {
            text += &format!(", {}{register} = {value}", if isa == Isa::Vmips { "SR" } else { "R" });
        }
        if other.step().is_some_and(|other| (other.length, other.mask) != (step.length, step.mask)) {
            text += &format!(", VL = {}, VM = {:#018x}", step.length, step.mask);
        }
        text
    }
}

fn agree(a: &Reader, b: &Reader) -> bool {
    let (Some(ours), Some(theirs)) = (a.step(), b.step()) else { return false };
    ours == theirs
        && match (a.program.code(), b.program.code(), ours.pc.index()) {
            (Code::Mips(a), Code::Mips(b), pc) => a[pc] == b[pc],
            (Code::Vmips(a), Code::Vmips(b), pc) => a[pc] == b[pc],
            _ => false,
        }
}

pub(super) fn compare(a: TraceFile, b: TraceFile, findings: &mut Findings) -> Result {
    let (isa, other) = (a.header().program().isa(), b.header().program().isa());
    if isa != other {
        return Err(Failure::new(format!(
            "{} is a {isa} trace and {} a {other} one, which cannot be compared",
            a.name, b.name
        )));
    }
    let lean = [&a, &b].into_iter().find(|trace| trace.header().is_lean());
    findings
        .lines
        .extend(lean.map(|lean| format!("{} is lean, so register results are not compared on the way", lean.name)));
    let reads_results = lean.is_none();
    let (mut a, mut b, mut agreed) = (Reader::new(a, reads_results), Reader::new(b, reads_results), 0);
    loop {
        a.advance()?;
        b.advance()?;
        if !agree(&a, &b) {
            break;
        }
        agreed += 1;
    }
    if a.step().or(b.step()).is_some() {
        findings.different(format!("The traces diverge at instruction {} of the run:", agreed + 1));
        findings.lines.extend([a.describe(&b), b.describe(&a)]);
    } else if agreed > 0 {
        findings.same(format!("The traces agree through all {}", count(agreed, "instruction")));
        findings.lines.push("(A trace holds vector and floating-point values only in its final state.)".to_owned());
    }
    let names = [a.trace.name.clone(), b.trace.name.clone()];
    let ((end, state), (other_end, other_state)) = (a.trace.finish_with_state()?, b.trace.finish_with_state()?);
    check_finished(&names[0], &end)?;
    check_finished(&names[1], &other_end)?;
    for &dump in Dump::of(isa) {
        if let (Some(a), Some(b)) = (Side::of(dump, &names[0], &state), Side::of(dump, &names[1], &other_state)) {
            dumps::compare(dump, &a, &b, findings);
        }
    }
    Ok(())
}
