//! Records as bytes. This is the only module that knows bincode.
//!
//! Text and columns are borrowed from the record, so a false length cannot cause an allocation.

use std::io;

use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use serde::{Deserialize, Serialize};

use super::TraceError;

const CONFIG: Configuration<LittleEndian, Varint, Limit<{ 1 << 30 }>> = bincode::config::standard().with_limit();

pub(super) const MALFORMED: TraceError = TraceError::Damaged("a record is malformed");

/// Makes `bytes` the encoding of `record`.
pub(super) fn encode(record: &impl Serialize, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    append(record, bytes)
}

/// Adds one more part of a record to `bytes`.
pub(super) fn append(part: &impl Serialize, bytes: &mut Vec<u8>) -> io::Result<()> {
    bincode::serde::encode_into_std_write(part, bytes, CONFIG).map(drop).map_err(io::Error::other)
}

/// The record that is all of `bytes`.
pub(super) fn decode<'a, T: Deserialize<'a>>(mut bytes: &'a [u8]) -> Result<T, TraceError> {
    let record = decode_part(&mut bytes)?;
    if bytes.is_empty() { Ok(record) } else { Err(MALFORMED) }
}

/// Takes one part of a record from the front of `bytes`.
pub(super) fn decode_part<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, TraceError> {
    let (part, length) = bincode::serde::borrow_decode_from_slice(bytes, CONFIG).map_err(|_| MALFORMED)?;
    *bytes = &bytes[length..];
    Ok(part)
}
