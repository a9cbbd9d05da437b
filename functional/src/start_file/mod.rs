//! The files from which a start state is read.

#[cfg(test)]
mod tests;

use tandem_shared::{Address, Diagnostic, Diagnostics, State, Text};

use crate::part::{ContentsMut, Part};
use crate::words::{self, Layout};

/// A file that gives part of a start state, one word a line. Each [`InstructionSet`](crate::InstructionSet) declares
/// its own.
#[derive(Debug, PartialEq, Eq)]
pub struct StartFile {
    pub(crate) file_name: &'static str,
    pub(crate) option: &'static str,
    pub(crate) option_aliases: &'static [&'static str],
    pub(crate) help: &'static str,
    pub(crate) part: Part,
}

impl StartFile {
    /// Its name in a program's folder.
    pub fn file_name(&self) -> &'static str {
        self.file_name
    }

    /// The command line's option for naming another file in its place, without the `--`.
    pub fn option(&self) -> &'static str {
        self.option
    }

    /// Other names of that option, which help does not list.
    pub fn option_aliases(&self) -> &'static [&'static str] {
        self.option_aliases
    }

    /// That option's line of help.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// Puts the words of `text` into `state`, and gives a warning for each kind of doubt about what they mean.
    pub fn load(&self, text: &Text, state: &mut State) -> Result<Vec<Diagnostic>, Diagnostics> {
        match self.part.contents_mut(state) {
            Some(ContentsMut::Words(words)) => words::read(text, self.part, Layout::Column, |position, word| {
                words[position as usize] = word;
                Ok(())
            }),
            Some(ContentsMut::Memory(memory)) => words::read(text, self.part, Layout::Column, |address, word| {
                memory.write(Address(address), word).map_err(|full| format!("the data is {full}"))
            }),
            None => {
                Err(Diagnostic::new(format!("a {} program has no {}", state.architecture(), self.file_name)).into())
            }
        }
    }
}
