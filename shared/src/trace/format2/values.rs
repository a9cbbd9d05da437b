//! The Values record, which follows each block of a trace that was asked to keep every value.

use std::io;

use serde::{Deserialize, Serialize};

use super::{choice_of, code_of, register};
use crate::architecture::Architecture;
use crate::effects::{Effects, Filled, Load, Passage, Store, Values, Written};
use crate::hardware::Address;
use crate::state::{ByteOrder, Cell, Space};
use crate::trace::TraceError;
use crate::trace::encoding::{MALFORMED, append, decode_part, encode};

const BYTE_ORDERS: &[ByteOrder] = &[ByteOrder::Little, ByteOrder::Big];
const SPACES: &[Space] = &[Space::Bytes, Space::ScalarWords, Space::VectorWords];

/// One [`EffectsRecord`] follows for each instruction of the block.
#[derive(Serialize, Deserialize)]
struct StartRecord {
    registers: Vec<i32>,
    byte_order: u32,
}

#[derive(Serialize, Deserialize)]
struct EffectsRecord<'a> {
    registers: Vec<WrittenRecord>,
    loads: Vec<LoadRecord>,
    stores: Vec<StoreRecord>,
    #[serde(borrow)]
    filled: Vec<FilledRecord<'a>>,
    #[serde(borrow)]
    printed: PassageRecord<'a>,
}

#[derive(Serialize, Deserialize)]
struct WrittenRecord {
    register: u8,
    words: Vec<i32>,
}

#[derive(Serialize, Deserialize)]
struct CellRecord {
    space: u32,
    address: u32,
    bytes: u8,
}

#[derive(Serialize, Deserialize)]
struct LoadRecord {
    cell: CellRecord,
    value: u64,
}

#[derive(Serialize, Deserialize)]
struct StoreRecord {
    cell: CellRecord,
    old: u64,
    new: u64,
}

#[derive(Serialize, Deserialize)]
struct FilledRecord<'a> {
    address: u32,
    #[serde(borrow)]
    bytes: PassageRecord<'a>,
}

#[derive(Serialize, Deserialize)]
struct PassageRecord<'a> {
    #[serde(with = "serde_bytes")]
    kept: &'a [u8],
    length: u64,
}

pub(in crate::trace) fn encode_values(values: &Values, bytes: &mut Vec<u8>) -> io::Result<()> {
    let byte_order = code_of(BYTE_ORDERS, values.byte_order)?;
    encode(&StartRecord { registers: values.registers.clone(), byte_order }, bytes)?;
    values.effects.iter().try_for_each(|effects| append(&effects_record(effects)?, bytes))
}

fn effects_record(effects: &Effects) -> io::Result<EffectsRecord<'_>> {
    let cell = |Cell { space, address, bytes }| -> io::Result<CellRecord> {
        Ok(CellRecord { space: code_of(SPACES, space)?, address: address.0, bytes })
    };
    let written = |it: &Written| WrittenRecord { register: it.register.index() as u8, words: it.words.clone() };
    let load = |load: &Load| Ok(LoadRecord { cell: cell(load.cell)?, value: load.value });
    let store = |store: &Store| Ok(StoreRecord { cell: cell(store.cell)?, old: store.old, new: store.new });
    let filled =
        effects.filled.iter().map(|it| FilledRecord { address: it.address.0, bytes: passage_record(&it.bytes) });
    Ok(EffectsRecord {
        registers: effects.registers.iter().map(written).collect(),
        loads: effects.loads.iter().map(load).collect::<io::Result<_>>()?,
        stores: effects.stores.iter().map(store).collect::<io::Result<_>>()?,
        filled: filled.collect(),
        printed: passage_record(&effects.printed),
    })
}

fn passage_record(passage: &Passage) -> PassageRecord<'_> {
    PassageRecord { kept: &passage.kept, length: passage.length }
}

/// The values of a block of so many `instructions`.
pub(in crate::trace) fn decode_values(
    mut bytes: &[u8],
    instructions: u32,
    architecture: &Architecture,
) -> Result<Values, TraceError> {
    let StartRecord { registers, byte_order } = decode_part(&mut bytes)?;
    let effects = (0..instructions).map(|_| effects(decode_part(&mut bytes)?, architecture));
    let effects = effects.collect::<Result<_, _>>()?;
    if registers.len() != architecture.words() || !bytes.is_empty() {
        return Err(MALFORMED);
    }
    Ok(Values { registers, byte_order: choice_of(BYTE_ORDERS, byte_order)?, effects })
}

fn effects(record: EffectsRecord<'_>, architecture: &Architecture) -> Result<Effects, TraceError> {
    let load = |load: LoadRecord| Ok(Load { cell: cell(&load.cell, architecture)?, value: load.value });
    let store = |it: StoreRecord| Ok(Store { cell: cell(&it.cell, architecture)?, old: it.old, new: it.new });
    let filled = |it: FilledRecord<'_>| Ok(Filled { address: Address(it.address), bytes: passage(&it.bytes)? });
    Ok(Effects {
        registers: record.registers.into_iter().map(|it| written(it, architecture)).collect::<Result<_, _>>()?,
        loads: record.loads.into_iter().map(load).collect::<Result<_, TraceError>>()?,
        stores: record.stores.into_iter().map(store).collect::<Result<_, TraceError>>()?,
        filled: record.filled.into_iter().map(filled).collect::<Result<_, TraceError>>()?,
        printed: passage(&record.printed)?,
    })
}

fn written(record: WrittenRecord, architecture: &Architecture) -> Result<Written, TraceError> {
    let written = Written { register: register(record.register)?, words: record.words };
    let width = architecture.definition(written.register).map(|definition| definition.words);
    let is_a_pair = written.words.len() == 2 && architecture.pair_of(written.register).is_some();
    if width == Some(written.words.len()) || is_a_pair { Ok(written) } else { Err(MALFORMED) }
}

fn cell(record: &CellRecord, architecture: &Architecture) -> Result<Cell, TraceError> {
    let space = choice_of(SPACES, record.space)?;
    let is_sound = match space {
        Space::Bytes => !architecture.is_vector() && matches!(record.bytes, 1 | 2 | 4 | 8),
        Space::ScalarWords | Space::VectorWords => architecture.is_vector() && record.bytes == 4,
    };
    if is_sound { Ok(Cell { space, address: Address(record.address), bytes: record.bytes }) } else { Err(MALFORMED) }
}

fn passage(record: &PassageRecord<'_>) -> Result<Passage, TraceError> {
    if record.kept.len() as u64 != record.length.min(Passage::MOST_KEPT as u64) || record.length > u32::MAX.into() {
        return Err(MALFORMED);
    }
    Ok(Passage { kept: record.kept.to_vec(), length: record.length })
}
