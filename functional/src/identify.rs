//! Telling which dump a file is, among those of every instruction set.

use tandem_shared::Text;

use crate::dump::{DumpFile, Format, Shape};
use crate::isa::InstructionSet;
use crate::words::BINARY_DIGITS;

impl DumpFile {
    /// The dumps of every instruction set.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        InstructionSet::all().iter().flat_map(|set| set.dumps()).copied()
    }

    /// What a file holds, to judge by its name.
    pub fn named(file_name: &str) -> Option<&'static Self> {
        let name = file_name.to_lowercase();
        let words: Vec<&str> = name.split(|letter: char| !letter.is_alphabetic()).collect();
        let is_named = |dump: &&Self| dump.name_words.iter().any(|word| words.contains(word));
        Self::all().filter(is_named).min_by_key(|dump| dump.name_rank)
    }

    /// What a file holds, to judge by its shape; `None` for a plain list of words, which could be several things.
    pub fn shaped_like(text: &Text) -> Option<&'static Self> {
        let shape = Shape::of(text)?;
        let candidates = Self::all().filter_map(|dump| Some((shape.evidence_for(dump)?, dump)));
        candidates.min_by_key(|&(evidence, _)| evidence).map(|(_, dump)| dump)
    }

    /// What to read plain `lists` of words as, when neither their names nor their shapes tell: the largest memory that
    /// is written as they are, in binary or in decimal.
    pub fn for_lists(lists: &[&Text]) -> Option<&'static Self> {
        let is_binary = lists.iter().any(|list| list.statements().any(|(_, code)| code.len() == BINARY_DIGITS));
        let is_written_alike = |dump: &&Self| match dump.format {
            Format::BinaryWords | Format::SparseBinaryWords { .. } => is_binary,
            Format::DecimalWords => !is_binary,
            Format::BinaryDoubles | Format::RegisterTable => false,
        };
        Self::all().filter(is_written_alike).max_by_key(|dump| dump.part.positions().count())
    }
}
