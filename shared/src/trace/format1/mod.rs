//! Trace format 1, frozen: its records, and their conversion to the types in use. Nothing here may change.
//!
//! It could hold only the two courses' programs, and held them as opcodes, which [`opcodes`] describes. The records
//! that format 2 has too are in [`run`].

mod opcodes;
pub(super) mod run;

use std::sync::Arc;

use serde::Deserialize;

use self::opcodes::InstructionRecord;
use super::encoding::{MALFORMED, decode};
use super::{Detail, Header, TraceError};
use crate::architecture::{Architecture, Isa, RegisterFile};
use crate::hardware::Pc;
use crate::program::Program;
use crate::state::{State, split_words};
use crate::text::{Text, printable};

const INVALID_PROGRAM: TraceError = TraceError::Damaged("its program is not valid");

#[derive(Deserialize)]
enum CodeRecord {
    Mips(Vec<InstructionRecord>),
    Vmips(Vec<InstructionRecord>),
}

#[derive(Deserialize)]
struct HeaderRecord<'a> {
    lean: bool,
    /// The integer or scalar registers at the start, padded with zeros.
    registers: [i32; 32],
    file: &'a str,
    source: &'a str,
    code: CodeRecord,
    lines: Vec<u32>,
    /// Each instruction's text, on a line of its own.
    texts: &'a str,
}

pub(super) fn decode_header(bytes: &[u8]) -> Result<Header, TraceError> {
    let record: HeaderRecord<'_> = decode(bytes)?;
    let program = program(&record).ok_or(INVALID_PROGRAM)?;
    let architecture = program.architecture();
    let mut start_values = vec![0; architecture.registers().count()];
    for (register, value) in architecture.recorded().iter().zip(record.registers) {
        start_values[register.index()] = value.into();
    }
    let detail = if record.lean { Detail::Lean } else { Detail::Full };
    Ok(Header {
        sections: program.sections(),
        program: Arc::new(program),
        start_values,
        contents: detail.into(),
        excerpt: None,
        may_stop_short: false,
    })
}

/// `None` unless the record holds something that an assembler makes.
fn program(record: &HeaderRecord<'_>) -> Option<Program> {
    let (isa, code, describe): (Isa, &[InstructionRecord], opcodes::Describe) = match &record.code {
        CodeRecord::Mips(code) => (Isa::Mips, code, opcodes::mips),
        CodeRecord::Vmips(code) => (Isa::Vmips, code, opcodes::vmips),
    };
    let source = Text::new(record.file, record.source);
    let source_lines = 1..=source.lines().count() as u32;
    let has_valid_lines = record.lines.len() == code.len()
        && record.lines.is_sorted_by(|earlier, later| earlier < later)
        && record.lines.iter().all(|line| source_lines.contains(line));
    if !has_valid_lines {
        return None;
    }

    let program = Program::new(Architecture::of(isa), source, code.len()).ok()?;
    let program = program.in_dialect(Program::COURSE_DIALECT).ok()?;
    let mut texts = record.texts.split_terminator('\n');
    for (index, stored) in code.iter().enumerate() {
        let pc = Pc(index as u32);
        let mut instruction = describe(stored, pc, &program)?;
        instruction.line = record.lines[index];
        instruction.text = printable(texts.next()?).into();
        program.describe(pc, [instruction]).ok()?;
    }
    Some(program)
}

#[derive(Deserialize)]
enum RegistersRecord {
    Mips { integers: Box<[i32; 32]>, floats: Box<[u64; 32]> },
    Vmips { scalars: [i32; 8], vectors: Vec<i32>, length: i32, mask: u64 },
}

/// Puts the registers into `state`, and gives the number of memory records that follow.
pub(super) fn decode_registers(bytes: &[u8], state: &mut State) -> Result<u32, TraceError> {
    let (record, memory_records) = decode(bytes)?;
    let mut fill = |file: RegisterFile, words: &[i32]| {
        let registers = state.file_mut(file);
        if registers.len() != words.len() {
            return Err(MALFORMED);
        }
        registers.copy_from_slice(words);
        Ok(())
    };
    match record {
        RegistersRecord::Mips { integers, floats } => {
            fill(RegisterFile::Integer, &*integers)?;
            fill(RegisterFile::Float, floats.map(split_words).as_flattened())?;
        }
        RegistersRecord::Vmips { scalars, vectors, length, mask } => {
            fill(RegisterFile::Scalar, &scalars)?;
            fill(RegisterFile::Vector, &vectors)?;
            fill(RegisterFile::Length, &[length])?;
            fill(RegisterFile::Mask, &split_words(mask))?;
        }
    }
    Ok(memory_records)
}
