//! A dump by value, whatever form it came in.

use tandem_shared::state::join_words;
use tandem_shared::{Diagnostic, State};

use super::listed::Listed;
use crate::part::{Contents, Part};

/// The values of one dump.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Values {
    /// Those that are not zero, by rising position.
    pub nonzero: Vec<PlacedValue>,
    /// How many were given, zeros included.
    pub given: usize,
    /// Where its file may not mean what it was read as.
    pub warnings: Vec<Diagnostic>,
}

/// One value of a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlacedValue {
    /// A register number, an element counted through the registers, or an address. [`DumpFile::place`](super::DumpFile::place) names it.
    pub position: u32,
    /// A word, or the bits of a double. [`DumpFile::show`](super::DumpFile::show) prints it.
    pub value: i64,
}

impl Values {
    pub(super) fn push(&mut self, position: u32, value: i64) {
        self.given += 1;
        if value != 0 {
            self.nonzero.push(PlacedValue { position, value });
        }
    }

    /// `values`, from position 0 up.
    pub(super) fn in_order(values: impl IntoIterator<Item = i64>) -> Self {
        let mut all = Self::default();
        for (position, value) in (0..).zip(values) {
            all.push(position, value);
        }
        all
    }
}

impl Listed {
    pub(super) fn values(&self, state: &State) -> Option<Values> {
        Some(match self.part.contents(state)? {
            Contents::Words(words) if self.holds_doubles() => {
                let (doubles, _) = words.as_chunks();
                Values::in_order(doubles.iter().map(|&[low, high]| join_words(low, high) as i64))
            }
            Contents::Words(words) => Values::in_order(words.iter().map(|&word| word.into())),
            Contents::Memory(memory) => {
                let mut values = Values::default();
                for (address, word) in memory.words() {
                    values.push(address.0, word.into());
                }
                values
            }
        })
    }

    pub(super) fn follows(&self, position: u32, next: u32) -> bool {
        let is_next = u64::from(position) + self.part.positions().step == u64::from(next);
        let elements = self.part.elements();
        let begins_a_vector = elements > 1 && (next as usize).is_multiple_of(elements);
        is_next && !begins_a_vector
    }

    pub(super) fn show(&self, value: i64) -> String {
        if !self.holds_doubles() {
            return value.to_string();
        }
        let double = f64::from_bits(value as u64);
        if double.is_nan() { format!("NaN ({value:#x})") } else { format!("{double:?}") }
    }

    fn holds_doubles(&self) -> bool {
        matches!(self.part, Part::Doubles { .. })
    }
}
