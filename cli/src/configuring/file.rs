//! A settings file that has been read. It may be a pipe, so that is done once.

use std::path::{Path, PathBuf};

use tandem_shared::{Diagnostic, Text};
use tandem_timing::Machine;

#[derive(Clone, Debug)]
pub(super) struct ConfigFile {
    pub(super) path: PathBuf,
    pub(super) text: Text,
}

impl ConfigFile {
    pub(super) fn read(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self { path: path.to_owned(), text: Text::read(path)? })
    }

    /// The machine that it names, if it does. A name that is no machine's gets its warning when the keys are read.
    pub(super) fn machine(&self) -> Option<Machine> {
        Machine::named_in(&self.text).ok().flatten()
    }
}
