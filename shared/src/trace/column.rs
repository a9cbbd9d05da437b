//! A column of numbers that are mostly small: a byte each, and four more for each that does not fit.
//!
//! Random data thus stays apart from the regular rest, and zstd passes over it quickly.

use serde::{Deserialize, Serialize};

use super::TraceError;
use super::encoding::MALFORMED;
use crate::vector::ones;

/// Stands in the narrow part for a value that is in the wide part.
const ESCAPE: i8 = i8::MIN;

#[derive(Serialize, Deserialize)]
pub(super) struct Column<'a> {
    #[serde(with = "serde_bytes")]
    narrow: &'a [u8],
    #[serde(with = "serde_bytes")]
    wide: &'a [u8],
}

/// Storage for encoding a [`Column`], kept from block to block.
#[derive(Default)]
pub(super) struct ColumnBuffer {
    narrow: Vec<u8>,
    wide: Vec<[u8; 4]>,
}

impl ColumnBuffer {
    pub(super) fn column(&mut self, values: &[i32]) -> Column<'_> {
        self.narrow.clear();
        self.narrow.extend(values.iter().map(|&value| i8::try_from(value).unwrap_or(ESCAPE) as u8));
        self.wide.clear();
        for_each_escape(&self.narrow, |position| self.wide.push(values[position].to_le_bytes()));
        Column { narrow: &self.narrow, wide: self.wide.as_flattened() }
    }
}

impl Column<'_> {
    /// Makes `values` its numbers.
    pub(super) fn expand(&self, values: &mut Vec<i32>) -> Result<(), TraceError> {
        values.clear();
        values.extend(self.narrow.iter().map(|&byte| i32::from(byte as i8)));
        let (wide, odd_bytes) = self.wide.as_chunks();
        let mut escapes = 0;
        for_each_escape(self.narrow, |position| {
            values[position] = wide.get(escapes).map_or(0, |&bytes| i32::from_le_bytes(bytes));
            escapes += 1;
        });
        if escapes == wide.len() && odd_bytes.is_empty() { Ok(()) } else { Err(MALFORMED) }
    }
}

/// Calls `visit` with the position of each escape in `narrow`. The host cannot guess which those are, so it tests 64 at once.
#[inline(always)]
fn for_each_escape(narrow: &[u8], mut visit: impl FnMut(usize)) {
    let escapes =
        |bytes: &[u8]| (0..).zip(bytes).fold(0, |bits, (bit, &byte)| bits | u16::from(byte == ESCAPE as u8) << bit);
    for (first, bytes) in (0..).step_by(64).zip(narrow.chunks(64)) {
        let mut all = [0; 64];
        all[..bytes.len()].copy_from_slice(bytes);
        let bits = all.as_chunks::<16>().0.iter().rev().fold(0, |bits, part| bits << 16 | u64::from(escapes(part)));
        ones(bits).for_each(|offset| visit(first + offset));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_on_both_sides_of_a_bytes_range_come_back() {
        let values = [0, 127, 128, -127, -128, -129, i32::MIN, i32::MAX, 1];
        let (mut buffer, mut expanded) = (ColumnBuffer::default(), Vec::new());
        let column = buffer.column(&values);
        // Five of them are outside -127 to 127.
        assert_eq!((column.narrow.len(), column.wide.len()), (9, 5 * 4));
        column.expand(&mut expanded).unwrap();
        assert_eq!(expanded, values);
    }

    #[test]
    fn escapes_and_wide_numbers_must_pair_off() {
        for (narrow, wide) in [(&[0x80][..], &[][..]), (&[1], &[0; 4]), (&[0x80], &[0; 5])] {
            assert!(Column { narrow, wide }.expand(&mut Vec::new()).is_err());
        }
    }
}
