//! The user's line above the rows of its expansion, each time that the run comes to it.

use tandem_shared::Pc;

use crate::expansion::are_of_one_expansion;
use crate::record::Record;
use crate::subject::Subject;

#[derive(Debug, Default)]
pub(crate) struct Headings {
    /// The instruction of the last row.
    last: Option<Pc>,
}

impl Headings {
    /// What goes above the next row, which is that of `record`.
    #[inline]
    pub(crate) fn above<'a>(&mut self, subject: Subject<'a>, record: &Record) -> Option<&'a str> {
        let pc = record.who.pc;
        let last = self.last.replace(pc);
        subject.expansion(record)?;
        let goes_on = last.is_some_and(|last| last < pc && are_of_one_expansion(subject.program(), last, pc));
        if goes_on { None } else { Some(subject.text(record)) }
    }
}
