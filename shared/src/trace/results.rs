//! The values that the instructions of a trace wrote to registers.

use std::slice::Iter;
use std::sync::Arc;

use super::walker::take;
use super::{Block, Detail, Header, MISFIT, TraceError};
use crate::hardware::Pc;
use crate::program::{Program, Section};
use crate::register_set::{RegisterId, RegisterSet};
use crate::state::join_words;

/// A value that an instruction wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterValue {
    /// The register.
    pub register: RegisterId,
    /// Its 32 or 64 bits, as a signed number.
    pub value: i64,
}

/// What an instruction has in the column of results each time that it runs.
#[derive(Clone, Copy, Debug, Default)]
enum Written {
    #[default]
    Nothing,
    /// The usual case: one register of one word.
    Word(RegisterId),
    /// The description says which.
    Several,
}

#[derive(Clone, Copy, Debug, Default)]
struct Writer {
    written: Written,
    /// The first word that it wrote when it last ran. The column has only how the next differs.
    previous: i32,
}

/// Reads a trace's results, for whoever knows from a [`Route`](super::Route) which instructions run.
#[derive(Clone, Debug)]
pub struct ResultReader {
    program: Arc<Program>,
    recorded: RegisterSet,
    two_words: RegisterSet,
    /// By position. There are none if no results are being read.
    writers: Vec<Writer>,
    latest: Box<[RegisterValue; RegisterId::COUNT]>,
}

impl ResultReader {
    /// A reader at the start of the trace. It gives results only if `detail` asks for them, and the trace has them.
    pub fn new(header: &Header, detail: Detail) -> Self {
        let program = header.program();
        let architecture = program.architecture();
        let positions = if detail == Detail::Full && !header.is_lean() { program.size() } else { 0 };
        let mut reader = Self {
            program: program.clone(),
            recorded: architecture.recorded(),
            two_words: architecture.registers().filter(|(_, register)| register.words == 2).map(|(id, _)| id).collect(),
            writers: vec![Writer::default(); positions],
            latest: Box::new([RegisterValue::default(); RegisterId::COUNT]),
        };
        reader.learn(header.sections());
        reader
    }

    fn learn(&mut self, sections: &[Section]) {
        for (pc, instruction) in sections.iter().flat_map(|&section| self.program.instructions_in(section)) {
            let Some(writer) = self.writers.get_mut(pc.index()) else { return };
            let recorded = instruction.writes & self.recorded;
            writer.written = match recorded.first() {
                None => Written::Nothing,
                Some(only) if recorded == RegisterSet::of(only) && !self.two_words.contains(only) => {
                    Written::Word(only)
                }
                Some(_) => Written::Several,
            };
        }
    }

    /// Begins on the next block of the trace.
    #[inline]
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> BlockResults<'a> {
        self.learn(block.sections());
        let column = if self.writers.is_empty() { &[] } else { &block.results[..] };
        BlockResults { reader: self, column: column.iter(), is_sound: true }
    }
}

/// The results of one block.
#[derive(Debug)]
pub struct BlockResults<'a> {
    reader: &'a mut ResultReader,
    column: Iter<'a, i32>,
    is_sound: bool,
}

impl BlockResults<'_> {
    /// Those of the block's next instruction, which is at `pc`.
    #[inline(always)]
    pub fn of(&mut self, pc: Pc) -> &[RegisterValue] {
        let ResultReader { program, recorded, two_words, writers, latest } = self.reader;
        let Some(writer) = writers.get_mut(pc.index()) else { return &[] };
        let mut next_word = || take(&mut self.column, &mut self.is_sound);
        match writer.written {
            Written::Nothing => &[],
            Written::Word(register) => {
                writer.previous = writer.previous.wrapping_add(next_word());
                latest[0] = RegisterValue { register, value: writer.previous.into() };
                &latest[..1]
            }
            Written::Several => {
                writer.previous = writer.previous.wrapping_add(next_word());
                let writes = program.instruction(pc).map_or(RegisterSet::EMPTY, |instruction| instruction.writes);
                let mut count = 0;
                for register in (writes & *recorded).iter() {
                    let low = if count == 0 { writer.previous } else { next_word() };
                    let value =
                        if two_words.contains(register) { join_words(low, next_word()) as i64 } else { low.into() };
                    latest[count] = RegisterValue { register, value };
                    count += 1;
                }
                &latest[..count]
            }
        }
    }

    /// Checks that the block held just the results that its instructions needed.
    #[inline]
    pub fn finish(self) -> Result<(), TraceError> {
        if !self.is_sound || self.column.len() > 0 { Err(MISFIT) } else { Ok(()) }
    }
}
