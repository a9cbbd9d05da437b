//! Keys and their values, and the files that set them. Nothing here knows any machine.
//!
//! A [`Key`] is a constant with a type, so a misspelt one does not compile. A machine lists its keys in a [`Schema`],
//! and reads what the user chose from [`Values`].

mod comments;
mod key;
mod machine_line;
mod range;
mod reading;
mod schema;
#[cfg(test)]
mod tests;
mod values;
mod writing;

pub(crate) use key::{AnyKey, Choice, Key, Stored};
pub(crate) use machine_line::named_owner;
pub use range::Value;
pub(crate) use schema::{Contents, Notation, Owner, Preset, PresetKey, Schema, Shorthand, Structure, StructureSyntax};
pub(crate) use values::Values;
