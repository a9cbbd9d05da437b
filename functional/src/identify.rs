//! Telling which dump a file is, among those of every instruction set.

use tandem_shared::Text;

use crate::dump::{DumpFile, Format, Listed, Shape};
use crate::isa::InstructionSet;
use crate::words::BINARY_DIGITS;

impl DumpFile {
    /// The dumps of every instruction set.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        InstructionSet::all().iter().flat_map(|set| set.dumps()).copied()
    }

    /// The courses' dumps, which say nothing of themselves.
    fn all_listed() -> impl Iterator<Item = (&'static Self, &'static Listed)> {
        Self::all().filter_map(|dump| Some((dump, dump.listed()?)))
    }

    /// What a file holds, if its first line says.
    pub fn titled(text: &Text) -> Option<&'static Self> {
        Self::all().find(|dump| dump.is_title_of(text))
    }

    /// What a file holds, to judge by its name.
    pub fn named(file_name: &str) -> Option<&'static Self> {
        if let Some(dump) = Self::all().find(|dump| dump.file_name().eq_ignore_ascii_case(file_name)) {
            return Some(dump);
        }
        let name = file_name.to_lowercase();
        let words: Vec<&str> = name.split(|letter: char| !letter.is_alphabetic()).collect();
        let is_named = |listed: &Listed| listed.name_words.iter().any(|word| words.contains(word));
        let (dump, _) =
            Self::all_listed().filter(|(_, listed)| is_named(listed)).min_by_key(|(_, listed)| listed.name_rank)?;
        Some(dump)
    }

    /// What a file holds, to judge by its shape; `None` for a plain list of words, which could be several things.
    pub fn shaped_like(text: &Text) -> Option<&'static Self> {
        let shape = Shape::of(text)?;
        let candidates = Self::all_listed().filter_map(|(dump, listed)| Some((shape.evidence_for(listed)?, dump)));
        candidates.min_by_key(|&(evidence, _)| evidence).map(|(_, dump)| dump)
    }

    /// What to read plain `lists` of words as, when neither their names nor their shapes tell: the largest memory that
    /// is written as they are, in binary or in decimal.
    pub fn for_lists(lists: &[&Text]) -> Option<&'static Self> {
        let is_binary = lists.iter().any(|list| list.statements().any(|(_, code)| code.len() == BINARY_DIGITS));
        let is_written_alike = |listed: &Listed| match listed.format {
            Format::BinaryWords | Format::SparseBinaryWords { .. } => is_binary,
            Format::DecimalWords => !is_binary,
            Format::BinaryDoubles | Format::RegisterTable => false,
        };
        let alike = Self::all_listed().filter(|(_, listed)| is_written_alike(listed));
        alike.max_by_key(|(_, listed)| listed.part.positions().count()).map(|(dump, _)| dump)
    }
}
