//! The records of format 1 that say what a run did: memory, blocks, results and the end.
//!
//! Format 2 has all but the end as they are, so those are still written.
//! A format that needs them changed declares its own.

use std::io;

use serde::{Deserialize, Serialize};

use crate::architecture::Architecture;
use crate::hardware::Address;
use crate::state::State;
use crate::text::printable;
use crate::trace::block::Block;
use crate::trace::column::{Column, ColumnBuffer};
use crate::trace::encoding::{MALFORMED, decode, encode};
use crate::trace::{End, Outcome, TraceError};

const EXTENT_WORDS: usize = 1024;

/// Which memory a record is of.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Space {
    Bytes,
    ScalarWords,
    VectorWords,
}

#[derive(Serialize, Deserialize)]
struct MemoryRecord<'a> {
    space: Space,
    start: u32,
    #[serde(with = "serde_bytes")]
    words: &'a [u8],
}

/// Consecutive words of one memory, as many as a record holds.
pub(in crate::trace) struct Extent<'a> {
    space: Space,
    start: Address,
    words: &'a [i32],
}

/// The parts of the memories that are not all zero.
pub(in crate::trace) fn extents(state: &State) -> Vec<Extent<'_>> {
    let mut extents = Vec::new();
    if let Some(memory) = state.memory() {
        extents.extend(memory.pages().map(|(start, words)| Extent { space: Space::Bytes, start, words }));
    }
    if let Some(memories) = state.vector_memories() {
        for (space, memory) in [(Space::ScalarWords, &memories.scalar[..]), (Space::VectorWords, &memories.vector[..])]
        {
            for (index, words) in memory.chunks(EXTENT_WORDS).enumerate() {
                extents.push(Extent { space, start: Address((index * EXTENT_WORDS) as u32), words });
            }
        }
    }
    extents.retain(|extent| extent.words.iter().any(|&word| word != 0));
    extents
}

pub(in crate::trace) fn encode_memory(extent: &Extent<'_>, bytes: &mut Vec<u8>) -> io::Result<()> {
    let words: Vec<[u8; 4]> = extent.words.iter().map(|word| word.to_le_bytes()).collect();
    encode(&MemoryRecord { space: extent.space, start: extent.start.0, words: words.as_flattened() }, bytes)
}

pub(in crate::trace) fn decode_memory(bytes: &[u8], state: &mut State) -> Result<(), TraceError> {
    let record: MemoryRecord<'_> = decode(bytes)?;
    if record.words.len() != 4 * EXTENT_WORDS {
        return Err(MALFORMED);
    }
    let words: Vec<i32> = record.words.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)).collect();
    let start = record.start as usize;
    let memory = match record.space {
        Space::Bytes => return write_bytes(Address(record.start), &words, state),
        Space::ScalarWords => &mut state.vector_memories_mut().ok_or(MALFORMED)?.scalar[..],
        Space::VectorWords => &mut state.vector_memories_mut().ok_or(MALFORMED)?.vector[..],
    };
    memory.get_mut(start..start.saturating_add(EXTENT_WORDS)).ok_or(MALFORMED)?.copy_from_slice(&words);
    Ok(())
}

fn write_bytes(start: Address, words: &[i32], state: &mut State) -> Result<(), TraceError> {
    let memory = state.memory_mut().ok_or(MALFORMED)?;
    if !(start.0 as usize).is_multiple_of(4 * EXTENT_WORDS) {
        return Err(MALFORMED);
    }
    for (index, &word) in words.iter().enumerate() {
        memory.write(start.plus(4 * index as u32), word).map_err(|_| MALFORMED)?;
    }
    Ok(())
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

/// Storage for encoding blocks, kept from one to the next.
#[derive(Default)]
pub(in crate::trace) struct BlockEncoder {
    /// Serves for the results too.
    addresses: ColumnBuffer,
    operands: ColumnBuffer,
}

impl BlockEncoder {
    pub(in crate::trace) fn encode_block(&mut self, block: &Block, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (eights, rest) = block.taken.as_chunks::<8>();
        let mut taken: Vec<u8> = eights.iter().map(|eight| pack_bits(eight)).collect();
        if !rest.is_empty() {
            taken.push(pack_bits(rest));
        }
        let record = BlockRecord {
            instructions: block.instructions,
            branches: block.taken.len() as u32,
            taken: &taken,
            addresses: self.addresses.column(&block.addresses),
            operands: self.operands.column(&block.operands),
        };
        encode(&record, bytes)
    }

    pub(in crate::trace) fn encode_results(&mut self, block: &Block, bytes: &mut Vec<u8>) -> io::Result<()> {
        encode(&self.addresses.column(&block.results), bytes)
    }
}

/// Up to eight `bits` in a byte, the first in the lowest.
#[inline]
fn pack_bits(bits: &[bool]) -> u8 {
    bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit))
}

/// Fills the columns of `block`, and leaves it with no results.
pub(in crate::trace) fn decode_block(
    bytes: &[u8],
    architecture: &Architecture,
    block: &mut Block,
) -> Result<(), TraceError> {
    let record: BlockRecord<'_> = decode(bytes)?;
    let is_plausible = (1..=Block::capacity(architecture)).contains(&record.instructions)
        && record.branches <= record.instructions
        && record.taken.len() == record.branches.div_ceil(8) as usize;
    if !is_plausible {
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

pub(in crate::trace) fn decode_results(bytes: &[u8], block: &mut Block) -> Result<(), TraceError> {
    decode::<Column<'_>>(bytes)?.expand(&mut block.results)
}

#[derive(Deserialize)]
struct EndRecord<'a> {
    instructions: u64,
    #[serde(borrow)]
    outcome: OutcomeRecord<'a>,
}

#[derive(Deserialize)]
enum OutcomeRecord<'a> {
    Halted,
    RanOffEnd,
    Faulted(&'a str),
    StepLimit,
}

pub(in crate::trace) fn decode_end(bytes: &[u8]) -> Result<End, TraceError> {
    let record: EndRecord<'_> = decode(bytes)?;
    let outcome = match record.outcome {
        OutcomeRecord::Halted => Outcome::Halted,
        OutcomeRecord::RanOffEnd => Outcome::RanOffEnd,
        OutcomeRecord::Faulted(reason) => Outcome::Faulted(printable(reason)),
        OutcomeRecord::StepLimit => Outcome::StepLimit,
    };
    Ok(End::new(record.instructions, outcome))
}
