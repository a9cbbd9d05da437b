//! One argument of `tandem diff`, and the dumps and the table that it holds.

use std::path::{Path, PathBuf};

use tandem_functional::DumpFile;
use tandem_shared::{Diagnostic, End, Text};
use tandem_views::why_partial;

use super::dumps::Side;
use super::states::FinalState;
use super::table::is_table;
use crate::console;
use crate::failure::{Failure, Result};
use crate::lookalikes::{lookalikes, unread};
use crate::paths::{RESULT_TABLE, find};
use crate::traces::{TraceFile, is_trace};

pub(super) enum Input {
    Folder(PathBuf),
    Trace(Box<TraceFile>),
    FinalState(FinalState),
    File(Text),
}

impl Input {
    pub(super) fn open(path: &Path) -> Result<Self> {
        if is_trace(path) {
            Ok(Self::Trace(Box::new(TraceFile::open(path)?)))
        } else if path.is_dir() {
            Ok(Self::Folder(path.to_owned()))
        } else {
            Ok(Self::File(Text::read(path)?))
        }
    }

    /// Turns a trace into its final state, and leaves any other input as it is.
    pub(super) fn read_to_end(self) -> Result<Self> {
        let Self::Trace(trace) = self else { return Ok(self) };
        let (end, final_state) = FinalState::read(*trace)?;
        check_finished(&final_state.name, &end)?;
        Ok(Self::FinalState(final_state))
    }

    pub(super) fn is_folder(&self) -> bool {
        matches!(self, Self::Folder(_))
    }

    pub(super) fn file(&self) -> Option<&Text> {
        if let Self::File(text) = self { Some(text) } else { None }
    }

    /// Its `dump`, if it has one.
    pub(super) fn side(&self, dump: &DumpFile) -> Result<Option<Side>> {
        match self {
            Self::Folder(folder) => match read_in_folder(folder, dump.file_name())? {
                Some(text) => Ok(Some(Side::read(dump, &text)?)),
                None => Ok(None),
            },
            Self::FinalState(final_state) => Ok(final_state.side(dump)),
            Self::File(text) => Ok(Some(Side::read(dump, text)?)),
            Self::Trace(_) => Ok(None),
        }
    }

    /// Its table of results, if it has one.
    pub(super) fn table(&self) -> Result<Option<Text>> {
        match self {
            Self::Folder(folder) => read_in_folder(folder, RESULT_TABLE),
            Self::File(text) if is_table(text) => Ok(Some(text.clone())),
            Self::File(_) | Self::Trace(_) | Self::FinalState(_) => Ok(None),
        }
    }
}

/// The trace of a failed run is compared as far as it goes, with a warning. One that has no instructions is refused.
pub(super) fn check_finished(name: &str, end: &End) -> Result {
    match why_partial(&end.outcome) {
        Some(_) if end.instructions == 0 => {
            return Err(Failure::new(format!("{name} is of a run that did not finish")));
        }
        Some(why) => console::warn(Diagnostic::new(format!("{name} is partial: {why}"))),
        None => {}
    }
    Ok(())
}

fn read_in_folder(folder: &Path, name: &str) -> Result<Option<Text>> {
    let Some(path) = find(folder, name)? else {
        for lookalike in lookalikes(folder, name) {
            console::warn(unread(&lookalike, name, "it is not compared").help("rename it, or name the file itself"));
        }
        return Ok(None);
    };
    Ok(Some(Text::read(path)?))
}
