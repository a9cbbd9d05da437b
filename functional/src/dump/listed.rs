//! The courses' dumps: bare lists, in which a value is known by its position.

use crate::part::Part;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Listed {
    /// A file with one of these words in its name holds this dump.
    pub(crate) name_words: &'static [&'static str],
    /// If a name has words of several dumps, the lowest rank wins. A more telling word has a lower rank.
    pub(crate) name_rank: u8,
    pub(crate) format: Format,
    pub(crate) part: Part,
}

/// How a list is written.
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
