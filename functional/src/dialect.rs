//! The forms of assembly that Tandem reads.

use std::fmt;

use tandem_shared::Program;

/// One simulator's or course's form of assembly, with its rules for input and output. It displays as its name.
#[derive(Debug, PartialEq, Eq)]
pub struct Dialect {
    pub(crate) name: &'static str,
    pub(crate) starter: Option<&'static str>,
}

/// The dialect of both courses' instruction sets.
pub(crate) static COURSE: Dialect = Dialect { name: Program::COURSE_DIALECT, starter: None };

impl Dialect {
    /// Its name in commands, JSON and traces.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A small example program. The courses' have start files too, so their instruction sets give theirs.
    pub fn starter(&self) -> Option<&'static str> {
        self.starter
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
