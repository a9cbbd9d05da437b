//! The files in which a final state is written.

mod listed;
mod named;
mod read;
mod shape;
#[cfg(test)]
mod tests;
mod values;
mod write;

use std::io::{self, Write};
use std::sync::Arc;

use tandem_shared::{Architecture, Diagnostics, State, Text};

pub(crate) use self::listed::{Format, Listed};
use self::named::{Holds, Named};
pub(crate) use self::shape::Shape;
pub use self::values::{PlacedValue, Values};

/// One file of a final state. Each [`InstructionSet`](crate::InstructionSet) declares its own.
#[derive(Debug, PartialEq, Eq)]
pub struct DumpFile {
    pub(crate) file_name: &'static str,
    pub(crate) form: Form,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Listed(Listed),
    Named(Named),
}

impl DumpFile {
    pub(crate) const fn all_registers(file_name: &'static str, architecture: fn() -> Arc<Architecture>) -> Self {
        Self { file_name, form: Form::Named(Named { architecture, holds: Holds::Registers }) }
    }

    pub(crate) const fn all_memory(file_name: &'static str, architecture: fn() -> Arc<Architecture>) -> Self {
        Self { file_name, form: Form::Named(Named { architecture, holds: Holds::Memory }) }
    }

    /// The name that it is written under.
    pub fn file_name(&self) -> &'static str {
        self.file_name
    }

    /// Whether it leaves out zeros, so that the number of its values says nothing.
    pub fn is_sparse(&self) -> bool {
        match &self.form {
            Form::Listed(listed) => matches!(listed.format, Format::SparseBinaryWords { .. }),
            Form::Named(_) => true,
        }
    }

    /// Writes its part of `state`, in many small pieces: give it a buffered `out`.
    pub fn write(&self, state: &State, out: &mut impl Write) -> io::Result<()> {
        let written = match &self.form {
            Form::Listed(listed) => listed.write(state, out),
            Form::Named(named) => named.write(state, out),
        };
        written.unwrap_or_else(|| Err(io::Error::other(format!("{} has no {}", state.architecture(), self.file_name))))
    }

    /// The values in `text`, which Tandem or another simulator wrote.
    pub fn read(&self, text: &Text) -> Result<Values, Diagnostics> {
        match &self.form {
            Form::Listed(listed) => listed.read(text),
            Form::Named(named) => named.read(text),
        }
    }

    /// Its part of `state`, if that has one.
    pub fn values(&self, state: &State) -> Option<Values> {
        match &self.form {
            Form::Listed(listed) => listed.values(state),
            Form::Named(named) => named.values(state),
        }
    }

    /// Whether `next` comes just after `position`, in the same vector or memory.
    pub fn follows(&self, position: u32, next: u32) -> bool {
        match &self.form {
            Form::Listed(listed) => listed.follows(position, next),
            Form::Named(named) => named.follows(position, next),
        }
    }

    /// What people call `position`, such as `R4` or `VR1[63]`.
    pub fn place(&self, position: u32) -> String {
        match &self.form {
            Form::Listed(listed) => listed.part.place(position),
            Form::Named(named) => named.place(position),
        }
    }

    /// The `value` at `position`, as people read it.
    pub fn show(&self, position: u32, value: i64) -> String {
        match &self.form {
            Form::Listed(listed) => listed.show(value),
            Form::Named(named) => named.show(position, value),
        }
    }

    pub(crate) fn listed(&self) -> Option<&Listed> {
        match &self.form {
            Form::Listed(listed) => Some(listed),
            Form::Named(_) => None,
        }
    }

    /// Whether `text` says in its first line that it is this dump.
    pub(crate) fn is_title_of(&self, text: &Text) -> bool {
        match &self.form {
            Form::Listed(_) => false,
            Form::Named(named) => text.body().starts_with(&named.title()),
        }
    }
}
