//! A program's code, each word of which is decoded, and described for the trace, when the run first comes to it.

use std::sync::Arc;

use tandem_shared::instruction::Origins;
use tandem_shared::{Pc, Program, Section};

use super::fault::Fault;
use crate::executable::{Executable, Provenance};
use crate::interpreter::Sink;
use crate::isa::mips32::field::FloatRegisters;
use crate::isa::mips32::memory_map::Code;
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::{Decoded, Word};

#[derive(Clone, Debug)]
pub(super) struct DecodedCode {
    pub(super) executable: Arc<Executable>,
    pub(super) extent: Code,
    floats: FloatRegisters,
    /// These two are by position.
    pub(super) decoded: Vec<Decoded>,
    is_in_trace: Vec<bool>,
    origins: Origins,
}

impl DecodedCode {
    pub(super) fn new(executable: Arc<Executable>, extent: Code, floats: FloatRegisters) -> Self {
        let positions = extent.size as usize + 1;
        let (decoded, is_in_trace) = (vec![Decoded::UNDECODED; positions], vec![false; positions]);
        Self { executable, extent, floats, decoded, is_in_trace, origins: Origins::default() }
    }

    pub(super) fn is_decoded(&self, pc: Pc) -> bool {
        self.decoded[pc.index()].op != Op::Undecoded
    }

    /// Makes the run stop at `pc` again, as it did when it first came there.
    pub(super) fn forget(&mut self, pc: Pc) {
        self.decoded[pc.index()] = Decoded::UNDECODED;
    }

    pub(super) fn forget_all(&mut self) {
        self.decoded.fill(Decoded::UNDECODED);
    }

    fn word(&self, pc: Pc) -> Option<Word> {
        let bits = self.executable.word_at(self.extent.address_of(pc)).filter(|_| pc.0 < self.extent.size)?;
        Some(Word::compiled(bits, pc, self.extent, self.floats))
    }

    /// Decodes the instruction at `pc`, and describes it in `program` if `sink` keeps a trace that lacks it.
    #[cold]
    pub(super) fn decode<S: Sink>(&mut self, pc: Pc, program: &Program, sink: &mut S) -> Result<(), Fault> {
        let Some(word) = self.word(pc) else {
            self.decoded[pc.index()] = Decoded::ABSENT;
            return Ok(());
        };
        if word.is_transfer() && self.word(pc.plus(1)).is_some_and(|slot| !slot.suits_a_delay_slot()) {
            return Err(Fault::BadSlot);
        }
        self.decoded[pc.index()] = word.decoded();
        if S::KEEPS_TRACE && !self.is_in_trace[pc.index()] {
            self.is_in_trace[pc.index()] = true;
            self.describe(word, pc, program);
            sink.section(Section::of(pc));
        }
        Ok(())
    }

    fn describe(&mut self, word: Word, pc: Pc, program: &Program) {
        let mut instruction = word.describe(program.architecture());
        let Provenance { origin, line } = self.executable.provenance(instruction.address);
        instruction.origin = Some(self.origins.share(origin));
        instruction.line = line;
        instruction.text = word.to_string().into();
        // This fails only if a copy of the run has come here first, and has given the same description.
        let _ = program.describe(pc, [instruction]);
    }
}
