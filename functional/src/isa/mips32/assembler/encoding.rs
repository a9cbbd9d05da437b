//! From a real instruction to its machine word.

use tandem_shared::{Address, Diagnostic};

use super::expansion::RealInstruction;
use super::operand::{Operand, Value};
use crate::isa::mips32::field::Field;
use crate::isa::mips32::memory_map::{Code, INSTRUCTION_BYTES};
use crate::standard::{Labels, Token};

/// A word, and the label that has still to go into one of its fields.
#[derive(Debug)]
pub(super) struct Unlinked {
    word: u32,
    pending: Option<Pending>,
}

#[derive(Debug)]
struct Pending {
    /// `None` if the value is the whole word.
    field: Option<Field>,
    value: Value,
}

impl Unlinked {
    pub(super) fn of(real: RealInstruction) -> Self {
        let mut unlinked = Self { word: real.row.pattern, pending: None };
        for (&field, operand) in real.row.fields.iter().zip(real.operands) {
            unlinked.put(field, operand);
        }
        unlinked
    }

    /// The word that `.word` puts among the code.
    pub(super) fn bare(value: Value) -> Self {
        Self { word: 0, pending: Some(Pending { field: None, value }) }
    }

    fn put(&mut self, field: Field, operand: Operand) {
        let in_second = |register: u8| field.second_bits().map_or(0, |bits| bits.holding(register.into()));
        match operand {
            Operand::Register(number) | Operand::FloatRegister(number) => {
                self.word |= field.bits().holding(number.into()) | in_second(number);
            }
            Operand::Value(value) => match value.known() {
                Some(number) => self.word |= field.bits().holding(number as u32),
                None => self.pending = Some(Pending { field: Some(field), value }),
            },
            Operand::Indexed { offset, base } => {
                self.word |= in_second(base);
                self.put(field, Operand::Value(offset.unwrap_or(Value::of(0))));
            }
            Operand::Skip => self.word |= field.bits().holding(1),
            // No real instruction takes one.
            Operand::Real(_) => {}
        }
    }

    /// The finished word, if it lies at `address` of `code`.
    pub(super) fn link(&self, address: Address, code: Code, labels: &Labels) -> Result<u32, Diagnostic> {
        let Some(Pending { field, value }) = &self.pending else { return Ok(self.word) };
        let Some(label) = &value.label else { return Ok(value.number as u32) };
        let number = value.given(labels.resolve(label)?.0);
        let Some(field) = field else { return Ok(number as u32) };
        let number = match field {
            Field::Near | Field::Far if code.position_at(Address(number as u32)).is_none() => {
                return Err(label.error(format!("{} is not among the instructions", label.quoted())));
            }
            Field::Near => distance(address, number, label)?.into(),
            Field::Far => number / INSTRUCTION_BYTES as i32,
            _ => number,
        };
        Ok(self.word | field.bits().holding(number as u32))
    }
}

/// How many instructions `target`, which is `label`, lies from the one after the branch at `address`.
fn distance(address: Address, target: i32, label: &Token) -> Result<i16, Diagnostic> {
    let distance = (target - address.plus(INSTRUCTION_BYTES).0 as i32) / INSTRUCTION_BYTES as i32;
    distance.try_into().map_err(|_| {
        let error = label.error(format!("{} is over a branch's limit of 32,768 instructions away", label.quoted()));
        error.help("branch round a `j` instead")
    })
}
