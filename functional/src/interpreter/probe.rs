//! The sink that runs fast until it comes to something that is looked out for.

use tandem_shared::effects::Filled;
use tandem_shared::state::{Cell, Space, Span};
use tandem_shared::{Instruction, Pc, Program, Register, RegisterSet, Section};

use super::Sink;

/// A footprint has a bit for each of so many words. Those that are this far apart share one.
const FOOTPRINT_WORDS: usize = 1 << 20;

/// What may be worth a stop. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lookout {
    /// The run's coming to any of these instructions.
    pub positions: Vec<Pc>,
    /// A write to any of these registers.
    pub registers: RegisterSet,
    /// A write to any of this memory.
    pub memory: Vec<Span>,
}

/// Gives an integer register, or on a vector machine a scalar one, by its number.
pub type Integers<'a> = &'a dyn Fn(u8) -> i64;

/// What a [`Lookout`] makes of one instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Mark {
    pauses_before: bool,
    pauses_after: bool,
}

/// A [`Lookout`], in the form that is quickest to ask.
pub(crate) struct Marks {
    lookout: Lookout,
    /// By position.
    marks: Vec<Mark>,
}

impl Marks {
    pub(crate) fn new(mut lookout: Lookout, program: &Program) -> Self {
        lookout.positions.retain(|pc| pc.index() < program.size());
        let mut marks = Self { marks: vec![Mark::default(); program.size()], lookout };
        marks.lookout.positions.iter().for_each(|pc| marks.marks[pc.index()].pauses_before = true);
        if !marks.lookout.registers.is_empty() {
            program.instructions().for_each(|(pc, instruction)| marks.learn(pc, instruction, program));
        }
        marks
    }

    /// A description may name only the first register of a double.
    fn learn(&mut self, pc: Pc, instruction: &Instruction, program: &Program) {
        let seconds = instruction.writes.iter().filter_map(|register| program.architecture().pair_of(register));
        self.marks[pc.index()].pauses_after = (instruction.writes | seconds.collect()).overlaps(self.lookout.registers);
    }

    pub(crate) fn pauses_before(&self, pc: Pc) -> bool {
        self.marks.get(pc.index()).is_some_and(|mark| mark.pauses_before)
    }

    /// Whether the part of a run that left `footprint` may have anything that is looked out for.
    pub(crate) fn may_be_in(&self, footprint: &Footprint) -> bool {
        let mut run = self.marks.iter().zip(&footprint.has_run).filter(|&(_, &has_run)| has_run);
        run.any(|(&mark, _)| mark != Mark::default()) || self.lookout.memory.iter().any(|span| footprint.may_have(span))
    }
}

/// The instructions that a part of a run executed, and the memory that it may have written.
#[derive(Clone, Debug)]
pub(crate) struct Footprint {
    /// By position.
    has_run: Vec<bool>,
    written: Vec<u64>,
}

/// The words that `span` has any of, numbered so that the two memories of a vector machine lie apart.
#[inline(always)]
fn words_of(span: &Span) -> impl Iterator<Item = usize> + use<> {
    let (start, end) = (span.addresses.start as usize, span.addresses.end as usize);
    let words = match span.space {
        Space::Bytes => start / 4..end.div_ceil(4),
        Space::VectorWords => start..end,
        Space::ScalarWords => FOOTPRINT_WORDS / 2 + start..FOOTPRINT_WORDS / 2 + end,
    };
    words.take(FOOTPRINT_WORDS).map(|word| word % FOOTPRINT_WORDS)
}

impl Footprint {
    pub(crate) fn new(program: &Program) -> Self {
        Self { has_run: vec![false; program.size()], written: vec![0; FOOTPRINT_WORDS / 64] }
    }

    #[inline(always)]
    pub(crate) fn note_run(&mut self, pc: Pc) {
        self.has_run[pc.index()] = true;
    }

    #[inline(always)]
    pub(crate) fn note_write(&mut self, span: &Span) {
        words_of(span).for_each(|word| self.written[word / 64] |= 1 << (word % 64));
    }

    fn may_have(&self, span: &Span) -> bool {
        words_of(span).any(|word| self.written[word / 64] >> (word % 64) & 1 == 1)
    }

    /// Adds all of `other`.
    pub(crate) fn join(&mut self, other: &Self) {
        self.has_run.iter_mut().zip(&other.has_run).for_each(|(ours, theirs)| *ours |= theirs);
        self.written.iter_mut().zip(&other.written).for_each(|(ours, theirs)| *ours |= theirs);
    }
}

pub(crate) struct Probe<'a> {
    program: &'a Program,
    marks: &'a mut Marks,
    footprint: &'a mut Footprint,
    /// Rules out a pause before an instruction from the integer registers alone, which is far quicker than the pause.
    pub(crate) may_stop: &'a dyn Fn(Pc, Integers<'_>) -> bool,
    /// The first instruction, until it has run. It makes no pause, or the run could never leave one.
    resumes_at: Option<Pc>,
    /// Whether the latest instruction has written what is looked out for.
    pub(crate) has_written: bool,
    /// Whether it will have done so only if its condition holds.
    is_conditional: bool,
}

impl<'a> Probe<'a> {
    /// For a turn that begins at `first`, and adds to `footprint`.
    pub(crate) fn new(program: &'a Program, marks: &'a mut Marks, footprint: &'a mut Footprint, first: Pc) -> Self {
        let (may_stop, resumes_at) = (&|_: Pc, _: Integers<'_>| true, Some(first));
        Self { program, marks, footprint, may_stop, resumes_at, has_written: false, is_conditional: false }
    }

    #[inline(never)]
    fn looks_out_for_any(&self, registers: &[Register]) -> bool {
        self.program.architecture().set_of(registers.iter().copied()).overlaps(self.marks.lookout.registers)
    }

    #[inline(always)]
    fn note_write(&mut self, span: &Span) {
        self.footprint.note_write(span);
        self.has_written |= self.marks.lookout.memory.iter().any(|watched| watched.overlaps(span));
    }

    #[inline(never)]
    fn pauses_at_mark(&mut self, pc: Pc, mark: Mark, integers: Integers<'_>) -> bool {
        let is_resuming = self.resumes_at.take_if(|first| *first == pc).is_some();
        if self.has_written || (mark.pauses_before && !is_resuming && (self.may_stop)(pc, integers)) {
            return true;
        }
        self.has_written = mark.pauses_after;
        self.is_conditional = mark.pauses_after && self.program.instruction(pc).is_some_and(|it| it.is_conditional);
        false
    }
}

impl Sink for &mut Probe<'_> {
    const NEEDS_DESCRIPTIONS: bool = true;
    const IS_DEBUGGING: bool = true;

    fn section(&mut self, section: Section) {
        for (pc, instruction) in self.program.instructions_in(section) {
            self.marks.learn(pc, instruction, self.program);
        }
    }

    #[inline(always)]
    fn branch(&mut self, taken: bool) {
        if self.has_written && self.is_conditional {
            self.has_written = taken;
        }
    }

    #[inline(always)]
    fn writes_only(&mut self, registers: &[Register]) {
        if self.has_written {
            self.has_written = self.looks_out_for_any(registers);
        }
    }

    #[inline(always)]
    fn pauses_before(&mut self, pc: Pc, integer: impl Fn(u8) -> i64) -> bool {
        self.footprint.note_run(pc);
        let mark = self.marks.marks[pc.index()];
        (self.has_written || mark != Mark::default()) && self.pauses_at_mark(pc, mark, &integer)
    }

    #[inline(always)]
    fn store(&mut self, cell: Cell, _: u64, _: impl FnOnce() -> u64) {
        self.note_write(&cell.span());
    }

    fn served(&mut self, filled: &mut Vec<Filled>) {
        filled.drain(..).for_each(|filled| self.note_write(&filled.span()));
    }
}
