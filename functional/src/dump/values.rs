//! A dump by value, whatever form it came in.

use tandem_shared::State;
use tandem_shared::isa::vmips::ELEMENTS;

use super::Dump;

/// The values of one dump, by position: a register number, an element counted through the registers, or an address.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values {
    /// Those that are not zero, by rising position. A double is its bits.
    pub nonzero: Vec<(u32, i64)>,
    /// How many were given, zeros included.
    pub given: usize,
}

impl Values {
    pub(super) fn push(&mut self, position: u32, value: i64) {
        self.given += 1;
        if value != 0 {
            self.nonzero.push((position, value));
        }
    }

    pub(super) fn in_order(values: impl IntoIterator<Item = i64>) -> Self {
        let mut all = Self::default();
        (0..).zip(values).for_each(|(position, value)| all.push(position, value));
        all
    }
}

#[doc(hidden)]
impl Dump {
    /// Its part of `state`, if that has one.
    pub fn values(self, state: &State) -> Option<Values> {
        let words = |words: &[i32]| Values::in_order(words.iter().map(|&word| word.into()));
        Some(match (self, state) {
            (Self::Registers, State::Mips(state)) => words(&state.integers),
            (Self::FloatRegisters, State::Mips(state)) => Values::in_order(state.floats.map(|bits| bits as i64)),
            (Self::Data, State::Mips(state)) => {
                let mut all = Values::default();
                state.memory.words().for_each(|(address, word)| all.push(address.0, word.into()));
                all
            }
            (Self::ScalarRegisters, State::Vmips(state)) => words(&state.scalars),
            (Self::VectorRegisters, State::Vmips(state)) => words(state.vectors.as_flattened()),
            (Self::ScalarMemory, State::Vmips(state)) => words(&state.scalar_memory),
            (Self::VectorMemory, State::Vmips(state)) => words(&state.vector_memory),
            _ => return None,
        })
    }

    /// Whether `next` is the neighbour of `position`, in the same vector or memory.
    pub fn follows(self, position: u32, next: u32) -> bool {
        match self {
            Self::Data => next - position == 4,
            Self::VectorRegisters => next - position == 1 && !(next as usize).is_multiple_of(ELEMENTS),
            _ => next - position == 1,
        }
    }

    /// What people call `position`.
    pub fn place(self, position: u32) -> String {
        match self {
            Self::Registers => format!("R{position}"),
            Self::FloatRegisters => format!("F{position}"),
            Self::Data => format!("memory[{position:#x}]"),
            Self::ScalarRegisters => format!("SR{position}"),
            Self::VectorRegisters => format!("VR{}[{}]", position as usize / ELEMENTS, position as usize % ELEMENTS),
            Self::ScalarMemory => format!("SDMEM[{position}]"),
            Self::VectorMemory => format!("VDMEM[{position}]"),
        }
    }

    /// `value` as people read it.
    pub fn show(self, value: i64) -> String {
        match (self, f64::from_bits(value as u64)) {
            (Self::FloatRegisters, double) if double.is_nan() => format!("NaN ({value:#x})"),
            (Self::FloatRegisters, double) => format!("{double:?}"),
            _ => value.to_string(),
        }
    }
}
