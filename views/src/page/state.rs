//! The program's registers as the window opens, and what each of its instructions then does.
//!
//! A block's values say all of that. A block without them has only the results of the recorded registers.

use std::collections::VecDeque;

use tandem_shared::architecture::{RegisterDefinition, RegisterFile};
use tandem_shared::effects::{Effects, Values, Written};
use tandem_shared::state::ByteOrder;
use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Architecture, Block, Header, Instruction, RegisterId, RegisterSet};

use super::data::RegisterStart;
use crate::view::Window;

/// Follows the trace as far as the end of the window.
pub(super) struct ProgramState<'a> {
    header: &'a Header,
    stepper: Stepper,
    window: Window,
    /// How many instructions of the run have gone by.
    seen: u64,
    /// The registers before the window's first instruction.
    start: Registers<'a>,
    /// Those of the window's instructions that have no row yet.
    effects: VecDeque<Effects>,
    /// Whether every instruction of the window so far has come with its values.
    has_values: bool,
    byte_order: ByteOrder,
    /// The registers that the rows so far read or write.
    used: RegisterSet,
}

/// The words of every register in turn.
struct Registers<'a> {
    architecture: &'a Architecture,
    words: Vec<i32>,
    /// The narrow floating-point registers that were last written as the first half of a double.
    pairs: RegisterSet,
    /// Those that have been seen written.
    written: RegisterSet,
}

impl<'a> ProgramState<'a> {
    pub(super) fn new(header: &'a Header, window: Window) -> Self {
        Self {
            header,
            stepper: Stepper::new(header, Detail::Full),
            window,
            seen: 0,
            start: Registers::at_start(header),
            effects: VecDeque::new(),
            has_values: true,
            byte_order: ByteOrder::Little,
            used: RegisterSet::EMPTY,
        }
    }

    pub(super) fn block(&mut self, block: &Block) {
        if self.seen >= *self.window.end() {
            return;
        }
        let first = *self.window.start();
        let values = block.values();
        if let Some(values) = values.filter(|_| self.seen < first) {
            self.start.begin_block(values);
            self.byte_order = values.byte_order;
        }

        let architecture = self.start.architecture;
        let mut all_effects = values.into_iter().flat_map(|values| &values.effects);
        // The machine walks the same block next, and reports any damage.
        let _ = self.stepper.walk(block, |step| {
            self.seen += 1;
            let effects = all_effects.next();
            if self.seen < first {
                match effects {
                    Some(effects) => effects.registers.iter().for_each(|written| self.start.write(written)),
                    None => step.results.iter().for_each(|result| self.start.set(result.register, result.value)),
                }
            } else if self.window.contains(&self.seen) {
                self.has_values &= effects.is_some();
                self.effects.push_back(effects.cloned().unwrap_or_else(|| {
                    let mut effects = Effects::default();
                    for result in step.results {
                        let words = split(result.value).take(architecture.words_of(result.register).len());
                        effects.registers.push(Written { register: result.register, words: words.collect() });
                    }
                    effects
                }));
            }
        });
    }

    /// What the window's next instruction did. `instruction` describes it.
    pub(super) fn next_effects(&mut self, instruction: &Instruction) -> Effects {
        let effects = self.effects.pop_front().unwrap_or_default();
        self.start.guess_pairs(instruction.reads - self.used, instruction.reads);
        self.used |= instruction.reads | effects.registers.iter().map(|written| written.register).collect();
        effects
    }

    /// Whether the window has instructions, and all that they did is known.
    pub(super) fn has_values(&self) -> bool {
        self.has_values && self.seen >= *self.window.start()
    }

    pub(super) fn byte_order(&self) -> ByteOrder {
        self.byte_order
    }

    /// Each register as the window opened.
    pub(super) fn registers(&self) -> Vec<RegisterStart<'a>> {
        let architecture = self.start.architecture;
        let recorded = if self.header.is_lean() { RegisterSet::EMPTY } else { architecture.recorded() };
        let start = |(id, register): (RegisterId, &'a RegisterDefinition)| {
            let is_known = self.has_values() || recorded.contains(id);
            let words = self.start.words.get(architecture.words_of(id)).filter(|_| is_known);
            RegisterStart {
                name: &register.name,
                file: file_name(register.file),
                words: words.map(<[i32]>::to_vec),
                is_used: self.used.contains(id),
                is_pair: self.start.pairs.contains(id),
            }
        };
        architecture.registers().map(start).collect()
    }
}

impl<'a> Registers<'a> {
    fn at_start(header: &'a Header) -> Self {
        let architecture = header.program().architecture();
        let words = vec![0; architecture.registers().map(|(_, register)| register.words).sum()];
        let mut registers = Self { architecture, words, pairs: RegisterSet::EMPTY, written: RegisterSet::EMPTY };
        for id in architecture.recorded().iter() {
            registers.set(id, header.start_value(id));
        }
        registers
    }

    fn begin_block(&mut self, values: &Values) {
        self.words.clone_from(&values.registers);
    }

    fn set(&mut self, register: RegisterId, value: i64) {
        let words = self.words.get_mut(self.architecture.words_of(register)).unwrap_or_default();
        words.iter_mut().zip(split(value)).for_each(|(word, new)| *word = new);
    }

    fn write(&mut self, written: &Written) {
        let own = self.architecture.words_of(written.register);
        self.words.iter_mut().skip(own.start).zip(&written.words).for_each(|(word, &new)| *word = new);

        let mut covered = RegisterSet::of(written.register);
        let high = self.architecture.pair_of(written.register).filter(|_| written.words.len() > own.len());
        covered |= high.into_iter().collect();
        self.written |= covered;
        self.pairs -= covered;
        if high.is_some() {
            self.pairs |= RegisterSet::of(written.register);
        }
    }

    /// A register that nobody was seen to write holds a double if it is even, and its first reader `reads` the next too.
    fn guess_pairs(&mut self, first_read: RegisterSet, reads: RegisterSet) {
        for id in (first_read - self.written).iter() {
            let is_even = self.architecture.register(id).is_some_and(|register| register.number() % 2 == 0);
            if is_even && self.architecture.pair_of(id).is_some_and(|high| reads.contains(high)) {
                self.pairs |= RegisterSet::of(id);
            }
        }
    }
}

/// The two words of `value`, the low one first.
fn split(value: i64) -> impl Iterator<Item = i32> {
    [value as i32, (value >> 32) as i32].into_iter()
}

/// How the script reads the words of a register of `file`.
fn file_name(file: RegisterFile) -> &'static str {
    match file {
        RegisterFile::Float => "float",
        RegisterFile::Flag => "flag",
        RegisterFile::Vector => "vector",
        RegisterFile::Length => "length",
        RegisterFile::Mask => "mask",
        _ => "integer",
    }
}
