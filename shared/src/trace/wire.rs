//! The records of a trace as bytes. This is the only module that knows bincode.
//!
//! Text and columns are borrowed from the record, so a false length cannot cause an allocation.

use std::io;
use std::sync::Arc;

use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;

use super::{Block, End, Header, Outcome, TraceError};
use crate::isa::{mips, vmips};
use crate::program::{Code, Origin};
use crate::state::{MipsState, VmipsState};
use crate::text::printable;
use crate::{Address, Isa, Program, State, Text};

const CONFIG: Configuration<LittleEndian, Varint, Limit<{ 1 << 30 }>> = bincode::config::standard().with_limit();
const MALFORMED: TraceError = TraceError::Damaged("a record is malformed");

fn encode(record: &impl Serialize, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    bincode::serde::encode_into_std_write(record, bytes, CONFIG).map(drop).map_err(io::Error::other)
}

fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, TraceError> {
    match bincode::serde::borrow_decode_from_slice(bytes, CONFIG) {
        Ok((record, length)) if length == bytes.len() => Ok(record),
        _ => Err(MALFORMED),
    }
}

#[derive(Serialize, Deserialize)]
enum CodeRecord {
    Mips(Vec<mips::Instruction>),
    Vmips(Vec<vmips::Instruction>),
}

#[derive(Serialize, Deserialize)]
struct HeaderRecord<'a> {
    lean: bool,
    registers: [i32; 32],
    file: &'a str,
    source: &'a str,
    code: CodeRecord,
    lines: Vec<u32>,
    /// Each instruction's text, on a line of its own.
    texts: &'a str,
}

pub(super) fn encode_header(header: &Header, bytes: &mut Vec<u8>) -> io::Result<()> {
    let program = header.program();
    let record = HeaderRecord {
        lean: header.lean,
        registers: header.registers,
        file: program.file_name(),
        source: program.source().body(),
        code: match program.code().clone() {
            Code::Mips(code) => CodeRecord::Mips(code),
            Code::Vmips(code) => CodeRecord::Vmips(code),
        },
        lines: program.origins().iter().map(|origin| origin.line).collect(),
        texts: &program.origins().iter().flat_map(|origin| [&origin.text, "\n"]).collect::<String>(),
    };
    encode(&record, bytes)
}

pub(super) fn decode_header(bytes: &[u8]) -> Result<Header, TraceError> {
    let record: HeaderRecord<'_> = decode(bytes)?;
    let code = match record.code {
        CodeRecord::Mips(code) => Code::Mips(code),
        CodeRecord::Vmips(code) => Code::Vmips(code),
    };
    let texts = record.texts.split_terminator('\n').take(crate::program::MOST_INSTRUCTIONS + 1);
    let origins = record.lines.iter().zip(texts).map(|(&line, text)| Origin { line, text: printable(text) });
    let program = Program::new(code, origins.collect(), Text::new(record.file, record.source));
    let program = program.ok_or(TraceError::Damaged("its program is not valid"))?;
    Ok(Header { program: Arc::new(program), registers: record.registers, lean: record.lean })
}

#[derive(Serialize, Deserialize)]
enum RegistersRecord {
    Mips { integers: Box<[i32; 32]>, floats: Box<[u64; 32]> },
    Vmips { scalars: [i32; 8], vectors: Vec<i32>, length: i32, mask: u64 },
}

pub(super) fn encode_registers(state: &State, memory_records: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    let record = match state {
        State::Mips(state) => RegistersRecord::Mips { integers: state.integers.into(), floats: state.floats.into() },
        State::Vmips(state) => {
            let VmipsState { scalars, length, mask, .. } = **state;
            RegistersRecord::Vmips { scalars, vectors: state.vectors.concat(), length, mask }
        }
    };
    encode(&(record, memory_records as u32), bytes)
}

/// A state whose memories are still empty, and how many memory records follow.
pub(super) fn decode_registers(bytes: &[u8], isa: Isa) -> Result<(State, u32), TraceError> {
    let (record, memory_records) = decode(bytes)?;
    let state = match (record, isa) {
        (RegistersRecord::Mips { integers, floats }, Isa::Mips) => {
            State::Mips(Box::new(MipsState { integers: *integers, floats: *floats, ..MipsState::default() }))
        }
        (RegistersRecord::Vmips { scalars, vectors, length, mask }, Isa::Vmips) => {
            let vectors = vectors.as_chunks().0.try_into().map_err(|_| MALFORMED)?;
            State::Vmips(Box::new(VmipsState { scalars, vectors, length, mask, ..VmipsState::default() }))
        }
        _ => return Err(MALFORMED),
    };
    Ok((state, memory_records))
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Space {
    MipsData,
    VmipsScalar,
    VmipsVector,
}

/// Consecutive words of one memory.
pub(super) type Extent<'a> = (Space, Address, &'a [i32]);

const EXTENT_WORDS: usize = 1024;

/// The parts of the memories that are not all zero.
pub(super) fn extents(state: &State) -> Vec<Extent<'_>> {
    fn pieces(space: Space, words: &[i32]) -> impl Iterator<Item = Extent<'_>> {
        let starts = (0..).step_by(EXTENT_WORDS).map(Address);
        starts.zip(words.chunks(EXTENT_WORDS)).map(move |(start, words)| (space, start, words))
    }
    let mut extents: Vec<Extent<'_>> = match state {
        State::Mips(state) => state.memory.pages().map(|(start, words)| (Space::MipsData, start, words)).collect(),
        State::Vmips(state) => pieces(Space::VmipsScalar, &state.scalar_memory)
            .chain(pieces(Space::VmipsVector, &state.vector_memory))
            .collect(),
    };
    extents.retain(|(_, _, words)| words.iter().any(|&word| word != 0));
    extents
}

pub(super) fn encode_memory((space, start, words): Extent<'_>, bytes: &mut Vec<u8>) -> io::Result<()> {
    let words: Vec<[u8; 4]> = words.iter().map(|word| word.to_le_bytes()).collect();
    encode(&(space, start.0, Bytes::new(words.as_flattened())), bytes)
}

pub(super) fn decode_memory(bytes: &[u8], state: &mut State) -> Result<(), TraceError> {
    let (space, start, words): (Space, u32, &[u8]) = decode(bytes)?;
    if words.len() != 4 * EXTENT_WORDS {
        return Err(MALFORMED);
    }
    let words = words.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word));
    let memory = match (space, state) {
        (Space::MipsData, State::Mips(state)) if (start as usize).is_multiple_of(4 * EXTENT_WORDS) => {
            let mut placed = (0..).step_by(4).zip(words);
            let written = placed.try_for_each(|(offset, word)| state.memory.write(Address(start + offset), word));
            return written.map_err(|_| MALFORMED);
        }
        (Space::VmipsScalar, State::Vmips(state)) => &mut state.scalar_memory,
        (Space::VmipsVector, State::Vmips(state)) => &mut state.vector_memory,
        _ => return Err(MALFORMED),
    };
    let slots = memory.get_mut(start as usize..).and_then(|rest| rest.get_mut(..EXTENT_WORDS)).ok_or(MALFORMED)?;
    slots.iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
    Ok(())
}

/// Stands in the narrow part of a column for a value that is in the wide part.
const ESCAPE: i8 = i8::MIN;

/// Numbers that are mostly small: a byte each, and four more for each that does not fit.
/// Random data thus stays apart from the regular rest, and zstd passes over it quickly.
#[derive(Serialize, Deserialize)]
struct Column<'a> {
    #[serde(with = "serde_bytes")]
    narrow: &'a [u8],
    #[serde(with = "serde_bytes")]
    wide: &'a [u8],
}

/// Storage for encoding a [`Column`], kept from block to block.
#[derive(Default)]
pub(super) struct Scratch {
    narrow: Vec<u8>,
    wide: Vec<[u8; 4]>,
}

impl Scratch {
    fn column(&mut self, values: &[i32]) -> Column<'_> {
        self.narrow.clear();
        self.narrow.extend(values.iter().map(|&value| i8::try_from(value).unwrap_or(ESCAPE) as u8));
        self.wide.resize(self.wide.len().max(values.len()), [0; 4]);
        let mut wide = 0;
        // Which values are wide is unpredictable, so each is written, and only a wide one is kept.
        for (&value, &narrow) in values.iter().zip(&self.narrow) {
            self.wide[wide] = value.to_le_bytes();
            wide += usize::from(narrow == ESCAPE as u8);
        }
        Column { narrow: &self.narrow, wide: self.wide[..wide].as_flattened() }
    }
}

impl Column<'_> {
    fn expand(&self, values: &mut Vec<i32>) -> Result<(), TraceError> {
        values.clear();
        values.extend(self.narrow.iter().map(|&byte| i32::from(byte as i8)));
        let ((wide, odd_bytes), mut next, mut passed) = (self.wide.as_chunks(), 0, 0);
        while let (Some(&candidate), Some(value)) = (wide.get(next), values.get_mut(passed)) {
            let escaped = *value == ESCAPE.into();
            *value = std::hint::select_unpredictable(escaped, i32::from_le_bytes(candidate), *value);
            (next, passed) = (next + usize::from(escaped), passed + 1);
        }
        let is_matched = odd_bytes.is_empty() && next == wide.len() && !self.narrow[passed..].contains(&(ESCAPE as u8));
        is_matched.then_some(()).ok_or(MALFORMED)
    }
}

#[derive(Serialize, Deserialize)]
struct BlockRecord<'a> {
    instructions: u32,
    branches: u32,
    /// One bit a branch, the first in the lowest.
    #[serde(with = "serde_bytes")]
    taken: &'a [u8],
    #[serde(borrow)]
    addresses: Column<'a>,
    #[serde(borrow)]
    operands: Column<'a>,
}

pub(super) fn encode_block(block: &Block, scratch: &mut [Scratch; 2], bytes: &mut Vec<u8>) -> io::Result<()> {
    let pack = |eight: &[bool]| eight.iter().rev().fold(0, |byte: u8, &bit| byte << 1 | u8::from(bit));
    let (whole, rest) = block.taken.as_chunks::<8>();
    let mut taken: Vec<u8> = whole.iter().map(|eight| pack(eight)).collect();
    taken.extend(rest.chunks(8).map(pack));
    let [addresses, operands] = scratch;
    let record = BlockRecord {
        instructions: block.instructions,
        branches: block.taken.len() as u32,
        taken: &taken,
        addresses: addresses.column(&block.addresses),
        operands: operands.column(&block.operands),
    };
    encode(&record, bytes)
}

/// Fills all of `block` but its results.
pub(super) fn decode_block(bytes: &[u8], isa: Isa, block: &mut Block) -> Result<(), TraceError> {
    let record: BlockRecord<'_> = decode(bytes)?;
    let plausible = (1..=Block::capacity(isa)).contains(&record.instructions)
        && record.branches <= record.instructions
        && record.taken.len() == record.branches.div_ceil(8) as usize;
    if !plausible {
        return Err(MALFORMED);
    }
    block.instructions = record.instructions;
    block.taken.resize(8 * record.taken.len(), false);
    for (eight, byte) in block.taken.as_chunks_mut::<8>().0.iter_mut().zip(record.taken) {
        *eight = std::array::from_fn(|bit| byte >> bit & 1 == 1);
    }
    block.taken.truncate(record.branches as usize);
    block.results.clear();
    record.addresses.expand(&mut block.addresses)?;
    record.operands.expand(&mut block.operands)
}

pub(super) fn encode_results(block: &Block, scratch: &mut Scratch, bytes: &mut Vec<u8>) -> io::Result<()> {
    encode(&scratch.column(&block.results), bytes)
}

pub(super) fn decode_results(bytes: &[u8], block: &mut Block) -> Result<(), TraceError> {
    decode::<Column<'_>>(bytes)?.expand(&mut block.results)
}

#[derive(Serialize, Deserialize)]
enum OutcomeRecord<'a> {
    Halted,
    RanOffEnd,
    Faulted(&'a str),
    StepLimit,
}

pub(super) fn encode_end(end: &End, bytes: &mut Vec<u8>) -> io::Result<()> {
    let outcome = match &end.outcome {
        Outcome::Halted => OutcomeRecord::Halted,
        Outcome::RanOffEnd => OutcomeRecord::RanOffEnd,
        Outcome::Faulted(reason) => OutcomeRecord::Faulted(reason),
        Outcome::StepLimit => OutcomeRecord::StepLimit,
    };
    encode(&(end.instructions, outcome), bytes)
}

pub(super) fn decode_end(bytes: &[u8]) -> Result<End, TraceError> {
    let (instructions, outcome) = decode(bytes)?;
    let outcome = match outcome {
        OutcomeRecord::Halted => Outcome::Halted,
        OutcomeRecord::RanOffEnd => Outcome::RanOffEnd,
        OutcomeRecord::Faulted(reason) => Outcome::Faulted(printable(reason)),
        OutcomeRecord::StepLimit => Outcome::StepLimit,
    };
    Ok(End { instructions, outcome })
}
