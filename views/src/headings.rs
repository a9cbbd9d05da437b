//! The text of each row, and the user's line above the rows of its expansion, each time that the run comes to it.

use tandem_shared::Pc;

use crate::expansion::{INDENT, are_of_one_expansion};
use crate::record::Record;
use crate::subject::Subject;

/// What names a row.
pub(crate) struct Label<'a> {
    /// What goes above the row.
    pub(crate) heading: Option<&'a str>,
    pub(crate) indent: &'static str,
    pub(crate) text: &'a str,
}

#[derive(Debug, Default)]
pub(crate) struct Headings {
    /// The instruction of the last row.
    last: Option<Pc>,
}

impl Headings {
    /// The label of the next row, which is that of `record`.
    #[inline]
    pub(crate) fn label<'a>(&mut self, subject: Subject<'a>, record: &Record) -> Label<'a> {
        let pc = record.who.pc;
        let last = self.last.replace(pc);
        let written = subject.text(record);
        let Some(expansion) = subject.expansion(record) else {
            return Label { heading: None, indent: "", text: written };
        };
        let goes_on = last.is_some_and(|last| last < pc && are_of_one_expansion(subject.program(), last, pc));
        Label { heading: if goes_on { None } else { Some(written) }, indent: INDENT, text: expansion }
    }
}
