//! A column of numbers that are mostly small: a byte each, and four more for each that does not fit.
//!
//! Random data thus stays apart from the regular rest, and zstd passes over it quickly.

use serde::{Deserialize, Serialize};

use super::TraceError;
use super::encoding::MALFORMED;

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
    /// Makes `values` its numbers.
    pub(super) fn expand(&self, values: &mut Vec<i32>) -> Result<(), TraceError> {
        values.clear();
        values.extend(self.narrow.iter().map(|&byte| i32::from(byte as i8)));
        let (wide, odd_bytes) = self.wide.as_chunks();
        let mut wide_used = 0;
        let mut passed = 0;
        while let (Some(&candidate), Some(value)) = (wide.get(wide_used), values.get_mut(passed)) {
            let is_escape = *value == ESCAPE.into();
            *value = std::hint::select_unpredictable(is_escape, i32::from_le_bytes(candidate), *value);
            wide_used += usize::from(is_escape);
            passed += 1;
        }
        let has_spare_escape = self.narrow[passed..].contains(&(ESCAPE as u8));
        if wide_used < wide.len() || !odd_bytes.is_empty() || has_spare_escape {
            return Err(MALFORMED);
        }
        Ok(())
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
