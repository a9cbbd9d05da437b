//! What the layout of a file says about which dump it is.

use tandem_shared::Text;

use super::listed::{Format, Listed};
use crate::words::cells;

/// The digits of a double in binary.
pub(super) const DOUBLE_DIGITS: usize = 64;

/// The layout of a file that may be a dump.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape<'a> {
    text: &'a Text,
    first_row: &'a str,
    has_rule: bool,
}

/// What a file has in common with a dump. The most telling comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Its first row is as long as a vector, or as a whole file of scalar registers.
    RowLength,
    /// It has a table's rule.
    Rule,
    /// Its first word is as long as a double in binary.
    WordLength,
    /// It has a line for each word of the memory.
    WordCount,
}

impl<'a> Shape<'a> {
    /// `None` if `text` is empty.
    pub(crate) fn of(text: &'a Text) -> Option<Self> {
        let (_, first_row) = text.statements().next()?;
        Some(Self { text, first_row, has_rule: rule_position(text).is_some() })
    }

    /// The best reason to think that the file is `dump`, if there is any.
    pub(crate) fn evidence_for(&self, dump: &Listed) -> Option<Evidence> {
        let columns = cells(self.first_row).count();
        let values = dump.part.positions().count() as usize;
        let elements = dump.part.elements();
        match dump.format {
            Format::RegisterTable if elements > 1 => (columns == elements).then_some(Evidence::RowLength),
            Format::RegisterTable if columns == values => Some(Evidence::RowLength),
            Format::RegisterTable => self.has_rule.then_some(Evidence::Rule),
            Format::BinaryDoubles if columns == 1 && self.first_row.len() == DOUBLE_DIGITS => {
                Some(Evidence::WordLength)
            }
            Format::DecimalWords if columns == 1 && self.text.statements().count() == values => {
                Some(Evidence::WordCount)
            }
            Format::BinaryDoubles | Format::DecimalWords | Format::BinaryWords | Format::SparseBinaryWords { .. } => {
                None
            }
        }
    }
}

/// Which of the first two statements is a rule of hyphens, if either is.
pub(super) fn rule_position(text: &Text) -> Option<usize> {
    text.statements().take(2).position(|(_, code)| code.bytes().all(|byte| byte == b'-'))
}
