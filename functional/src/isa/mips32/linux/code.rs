//! A program's code, each word of which is decoded, and described for the trace, when the run first comes to it.

use std::sync::Arc;

use tandem_shared::instruction::Origins;
use tandem_shared::{Address, Pc, Program, Section};

use super::fault::Fault;
use crate::executable::{Executable, Provenance};
use crate::interpreter::Sink;
use crate::isa::declaration::CompiledCode;
use crate::isa::mips32::field::FloatRegisters;
use crate::isa::mips32::memory_map::Code;
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::{Decoded, Word};

/// The code as the program's file has it.
#[derive(Clone, Debug)]
pub(super) struct CodeInFile {
    pub(super) executable: Arc<Executable>,
    pub(super) extent: Code,
    pub(super) floats: FloatRegisters,
}

impl CodeInFile {
    fn word(&self, pc: Pc) -> Option<Word> {
        let bits = self.executable.word_at(self.extent.address_of(pc)).filter(|_| pc.0 < self.extent.size)?;
        Some(Word::compiled(bits, pc, self.extent, self.floats))
    }

    fn describe_word(&self, word: Word, pc: Pc, program: &Program, origins: &mut Origins) {
        // A copy of the run may have come here first.
        if program.instruction(pc).is_some() {
            return;
        }
        let mut instruction = word.describe(program.architecture());
        let Provenance { origin, line } = self.executable.provenance(instruction.address);
        instruction.origin = Some(origins.share(origin));
        instruction.line = line;
        instruction.text = word.to_string().into();
        // This fails only if such a copy has just given the same description.
        let _ = program.describe(pc, [instruction]);
    }
}

impl CompiledCode for CodeInFile {
    fn address_of(&self, pc: Pc) -> Address {
        self.extent.address_of(pc)
    }

    fn position_at(&self, address: Address) -> Option<Pc> {
        self.extent.position_at(address).filter(|pc| pc.0 < self.extent.size)
    }

    fn describe(&self, pc: Pc, program: &Program, origins: &mut Origins) {
        if let Some(word) = self.word(pc) {
            self.describe_word(word, pc, program, origins);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct DecodedCode {
    pub(super) file: CodeInFile,
    /// These two are by position.
    pub(super) decoded: Vec<Decoded>,
    is_in_trace: Vec<bool>,
    origins: Origins,
    /// How often it has forgotten everything. What was made of it before that is out of date.
    pub(super) edition: u64,
}

impl DecodedCode {
    pub(super) fn new(file: CodeInFile) -> Self {
        let positions = file.extent.size as usize + 1;
        let (decoded, is_in_trace) = (vec![Decoded::UNDECODED; positions], vec![false; positions]);
        Self { file, decoded, is_in_trace, origins: Origins::default(), edition: 0 }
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
        self.edition += 1;
    }

    /// Decodes the instruction at `pc`, and describes it in `program` if `sink` keeps a trace that lacks it.
    #[cold]
    pub(super) fn decode<S: Sink>(&mut self, pc: Pc, program: &Program, sink: &mut S) -> Result<(), Fault> {
        let Some(word) = self.file.word(pc) else {
            self.decoded[pc.index()] = Decoded::ABSENT;
            return Ok(());
        };
        if word.is_transfer() && self.file.word(pc.plus(1)).is_some_and(|slot| !slot.suits_a_delay_slot()) {
            return Err(Fault::BadSlot);
        }
        self.decoded[pc.index()] = word.decoded();
        if S::NEEDS_DESCRIPTIONS && !self.is_in_trace[pc.index()] {
            self.is_in_trace[pc.index()] = true;
            self.file.describe_word(word, pc, program, &mut self.origins);
            sink.section(Section::of(pc));
        }
        Ok(())
    }
}
