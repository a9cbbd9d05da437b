//! The dumps of standard programs: a title, and then a line such as `$t0 = 0x0000002a  # 42` for each value.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use tandem_shared::architecture::RegisterFile;
use tandem_shared::text::{integer, quote};
use tandem_shared::{Address, Architecture, Diagnostics, RegisterId, State, Text};

use super::read::check_cells;
use super::values::Values;

/// All the registers of an instruction set, or all of its memory that is not zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    pub(super) architecture: fn() -> Arc<Architecture>,
    pub(super) holds: Holds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    /// A position is a register's number in its architecture.
    Registers,
    /// A position is the address of a word.
    Memory,
}

impl PartialEq for Named {
    fn eq(&self, other: &Self) -> bool {
        self.title() == other.title()
    }
}

impl Eq for Named {}

impl Named {
    /// Its first line, by which it is known under any name.
    pub(super) fn title(&self) -> String {
        let holds = match self.holds {
            Holds::Registers => "registers",
            Holds::Memory => "memory",
        };
        format!("# {} {holds}", (self.architecture)())
    }

    /// Each of its values in `state`, if that is of its instruction set.
    fn contents(&self, state: &State) -> Option<Vec<(u32, i64)>> {
        if *state.architecture() != (self.architecture)() {
            return None;
        }
        Some(match self.holds {
            Holds::Registers => {
                let registers = state.architecture().registers();
                registers.filter_map(|(id, _)| Some((id.index() as u32, state.value(id)?))).collect()
            }
            Holds::Memory => state.memory()?.words().map(|(address, word)| (address.0, word.into())).collect(),
        })
    }

    pub(super) fn values(&self, state: &State) -> Option<Values> {
        Some(values_of(self.contents(state)?))
    }

    pub(super) fn write(&self, state: &State, out: &mut impl Write) -> Option<io::Result<()>> {
        let contents = self.contents(state)?;
        let written = writeln!(out, "{}", self.title()).and_then(|()| {
            contents.into_iter().try_for_each(|(position, value)| {
                let digits = 8 * self.words_at(position);
                let bits = value as u64 & u64::MAX >> (64 - 4 * digits);
                writeln!(out, "{} = 0x{bits:0digits$x}  # {}", self.place(position), self.show(position, value))
            })
        });
        Some(written)
    }

    pub(super) fn read(&self, text: &Text) -> Result<Values, Diagnostics> {
        let mut errors = Diagnostics::default();
        let mut values = BTreeMap::new();
        errors.keep(check_cells(text));
        for (line, code) in text.statements() {
            let (place, value) = code.split_once('=').map_or((code, ""), |(place, value)| (place.trim(), value.trim()));
            let Some(position) = self.position_of(place) else {
                errors.push(line.error(place, format!("{} is no place in {}", quote(place), &self.title()[2..])));
                continue;
            };
            let bits = 32 * self.words_at(position) as u32;
            match signed_value(value, bits) {
                None => errors.push(line.error(code, format!("expected `=` and a number of {bits} bits"))),
                Some(value) if values.insert(position, value).is_some() => {
                    errors.push(line.error(place, format!("{} has been given already", quote(place))));
                }
                Some(_) => {}
            }
        }
        let mut values = values_of(values);
        // A memory of zeros is its title alone.
        values.given += usize::from(text.body().starts_with(&self.title()));
        errors.or(values)
    }

    pub(super) fn place(&self, position: u32) -> String {
        match (self.holds, RegisterId::new(position as usize)) {
            (Holds::Registers, Some(id)) => (self.architecture)().name_of(id).to_owned(),
            (Holds::Registers, None) | (Holds::Memory, _) => format!("{position:#010x}"),
        }
    }

    fn position_of(&self, place: &str) -> Option<u32> {
        match self.holds {
            Holds::Registers => {
                let architecture = (self.architecture)();
                let (id, _) =
                    architecture.registers().find(|(_, register)| register.name.eq_ignore_ascii_case(place))?;
                Some(id.index() as u32)
            }
            Holds::Memory => u32::try_from(integer(place).ok()?).ok().filter(|address| address.is_multiple_of(4)),
        }
    }

    pub(super) fn follows(&self, position: u32, next: u32) -> bool {
        self.holds == Holds::Memory && Address(position).plus(4) == Address(next)
    }

    /// `value` as people read it: that of a floating-point register as a real number.
    pub(super) fn show(&self, position: u32, value: i64) -> String {
        match self.register_at(position) {
            Some((RegisterFile::Float, 1)) => format!("{:?}", f32::from_bits(value as u32)),
            Some((RegisterFile::Float, _)) => format!("{:?}", f64::from_bits(value as u64)),
            _ => value.to_string(),
        }
    }

    fn words_at(&self, position: u32) -> usize {
        self.register_at(position).map_or(1, |(_, words)| words)
    }

    /// The file and the width of the register at `position`.
    fn register_at(&self, position: u32) -> Option<(RegisterFile, usize)> {
        let id = RegisterId::new(position as usize).filter(|_| self.holds == Holds::Registers)?;
        (self.architecture)().definition(id).map(|register| (register.file, register.words))
    }
}

fn values_of(contents: impl IntoIterator<Item = (u32, i64)>) -> Values {
    let mut values = Values::default();
    for (position, value) in contents {
        values.push(position, value);
    }
    values
}

/// The number of so many `bits` that `text` gives, signed or unsigned, in decimal or after `0x`.
fn signed_value(text: &str, bits: u32) -> Option<i64> {
    let value = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok()?.into(),
        None => text.parse::<i128>().ok()?,
    };
    let spare = 64 - bits;
    (-(1 << (bits - 1))..1 << bits).contains(&value).then_some((value as i64) << spare >> spare)
}
