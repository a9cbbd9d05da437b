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
    pub(super) fn named_machine(&self) -> Option<Machine> {
        Machine::named_in(&self.text).ok().flatten()
    }

    /// The machine that it chooses: by its name, or by lines that an instruction set's own machine would refuse.
    pub(super) fn machine(&self) -> Option<Machine> {
        self.named_machine().or_else(|| Machine::implied_by(&self.text).filter(|machine| !is_default(*machine)))
    }

    /// The machine that it is written for, if that can be told.
    pub(super) fn intended_machine(&self) -> Option<Machine> {
        self.named_machine().or_else(|| Machine::implied_by(&self.text))
    }
}

/// Whether `machine` is the one that its instruction set runs on unless another is chosen.
pub(crate) fn is_default(machine: Machine) -> bool {
    machine == Machine::for_isa(machine.isa())
}
