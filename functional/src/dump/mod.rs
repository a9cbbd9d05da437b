//! The files in which a final state is written.

mod read;
mod shape;
#[cfg(test)]
mod tests;
mod values;
mod write;

pub(crate) use self::shape::Shape;
pub use self::values::{PlacedValue, Values};
use crate::part::Part;

/// One file of a final state. Each [`InstructionSet`](crate::InstructionSet) declares its own.
#[derive(Debug, PartialEq, Eq)]
pub struct DumpFile {
    pub(crate) file_name: &'static str,
    /// A file with one of these words in its name holds this dump.
    pub(crate) name_words: &'static [&'static str],
    /// If a name has words of several dumps, the lowest rank wins. A more telling word has a lower rank.
    pub(crate) name_rank: u8,
    pub(crate) format: Format,
    pub(crate) part: Part,
}

/// How a dump is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// A word a line, in decimal.
    DecimalWords,
    /// A word a line, in 32 binary digits.
    BinaryWords,
    /// The same for a memory of bytes, with `@address` in place of a run of more than `least_words` zeros.
    /// The first `least_words` words are always written.
    SparseBinaryWords { least_words: u32 },
    /// A double a line, in 64 binary digits.
    BinaryDoubles,
    /// A register a line, under a row of element numbers and a rule.
    RegisterTable,
}

impl DumpFile {
    /// The name that it is written under.
    pub fn file_name(&self) -> &'static str {
        self.file_name
    }

    /// Whether it leaves out zeros, so that the number of its values says nothing.
    pub fn is_sparse(&self) -> bool {
        matches!(self.format, Format::SparseBinaryWords { .. })
    }
}
