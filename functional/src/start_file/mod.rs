//! The files from which a start state is read.

mod assignment;
mod names;
mod registers;
#[cfg(test)]
mod tests;

use tandem_shared::{Address, Diagnostic, Diagnostics, State, Text};

pub(crate) use self::names::Convention;
pub(crate) use self::registers::Registers;
use crate::part::{ContentsMut, DataMemory, Part};
use crate::words::{self, Layout};

/// A file that gives part of a start state: a memory, or the registers. Each
/// [`InstructionSet`](crate::InstructionSet) declares its own.
#[derive(Debug, PartialEq, Eq)]
pub struct StartFile {
    pub(crate) file_name: &'static str,
    pub(crate) option: &'static str,
    pub(crate) option_aliases: &'static [&'static str],
    pub(crate) help: &'static str,
    pub(crate) holds: Holds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Memory(Part),
    Registers(Registers),
}

impl StartFile {
    /// The file of `--reg`. Every instruction set has one.
    pub(crate) const fn of_registers(registers: Registers) -> Self {
        Self {
            file_name: "reg.txt",
            option: "reg",
            option_aliases: &["registers"],
            help: "The registers at the start, in lines such as `R1 = 5`; in place of a MIPS folder's reg.txt",
            holds: Holds::Registers(registers),
        }
    }

    /// The file of `--data`. Every instruction set with a memory of bytes has one.
    pub(crate) const fn of_data(memory: &'static DataMemory) -> Self {
        Self {
            file_name: "data.txt",
            option: "data",
            option_aliases: &[],
            help: "Data memory at the start, in words or lines such as `.double 1.5`; in place of a MIPS folder's data.txt",
            holds: Holds::Memory(Part::Memory(memory)),
        }
    }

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

    /// Puts the values of `text` into `state`, and gives a warning for each kind of doubt about what they mean.
    pub fn load(&self, text: &Text, state: &mut State) -> Result<Vec<Diagnostic>, Diagnostics> {
        let absent = Diagnostic::new(format!("a {} program has no {}", state.architecture(), self.file_name));
        match self.holds {
            Holds::Registers(registers) if registers.set == state.architecture().name() => registers.load(text, state),
            Holds::Registers(_) => Err(absent.into()),
            Holds::Memory(part) => load_memory(text, part, part.contents_mut(state).ok_or(absent)?),
        }
    }
}

fn load_memory(text: &Text, part: Part, contents: ContentsMut<'_>) -> Result<Vec<Diagnostic>, Diagnostics> {
    match contents {
        ContentsMut::Words(words) => words::read(text, part, Layout::Column, |position, word| {
            words[position as usize] = word;
            Ok(())
        }),
        ContentsMut::Memory(memory) => words::read(text, part, Layout::Column, |address, word| {
            memory.write(Address(address), word).map_err(|full| format!("the data is {full}"))
        }),
    }
}
