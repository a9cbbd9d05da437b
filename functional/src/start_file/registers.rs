//! A file of registers: lines such as `R1 = 0x100` in any order, and in the MIPS course's file words from R0 on.

use std::collections::BTreeMap;

use tandem_shared::architecture::RegisterFile;
use tandem_shared::text::{Line, quote};
use tandem_shared::{Architecture, Diagnostic, Diagnostics, RegisterId, State, Text};

use super::assignment::{Assignment, SIGNS};
use super::names::Convention;
use crate::part::Part;
use crate::words::{self, Layout};

/// How an instruction set's file of registers is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Registers {
    /// The name of its architecture.
    pub(crate) set: &'static str,
    pub(crate) convention: Convention,
    /// The registers that words with no name fill in order, if the file may have such words.
    pub(crate) in_order: Option<Part>,
}

impl Registers {
    /// Puts the values of `text` into `state`, which is of its set. Gives the warnings.
    pub(super) fn load(self, text: &Text, state: &mut State) -> Result<Vec<Diagnostic>, Diagnostics> {
        let architecture = state.architecture().clone();
        let mut errors = Diagnostics::default();
        let mut warnings = Vec::new();

        // The line that gave each register, by the register's place in the architecture.
        let mut given: BTreeMap<usize, Line<'_>> = BTreeMap::new();
        let unnamed = || text.statements().map(|(line, _)| line).filter(|&line| !self.is_named(line, &architecture));
        if let Some(part) = self.in_order {
            let words = self.without_named_lines(text, &architecture);
            warnings = errors.keep(load_in_order(&words, part, state)).unwrap_or_default();
            let registers = part.file().map(|file| architecture.file(file)).unwrap_or_default();
            given.extend(registers.iter().map(|id| id.index()).zip(unnamed()));
        }

        for line in text.lines() {
            if errors.is_full() {
                break;
            }
            if line.code().is_empty() && self.in_order.is_none() {
                errors.keep(line.check_error_cell());
            }
            if !self.is_named(line, &architecture) {
                continue;
            }
            let Some(assignment) = errors.keep(Assignment::read(line, &architecture, self.convention)) else {
                continue;
            };
            for &id in &assignment.filled {
                if let Some(other) = given.insert(id.index(), line) {
                    errors.push(self.given_twice(line, id, other, &architecture));
                    break;
                }
            }
            store(&assignment, state);
        }
        errors.keep(self.check_order(text, &architecture));
        errors.sorted().or(warnings)
    }

    /// Whether `line` names a register, or must.
    fn is_named(self, line: Line<'_>, architecture: &Architecture) -> bool {
        let code = line.code();
        if self.in_order.is_none() {
            return !code.is_empty();
        }
        code.contains(SIGNS) || self.file_named(line, architecture).is_some()
    }

    /// The file of the register that `line` begins with.
    fn file_named(self, line: Line<'_>, architecture: &Architecture) -> Option<RegisterFile> {
        let name = line.code().split([' ', '\t', ',', '=', ':']).next()?;
        Some(architecture.definition(self.convention.find(architecture, name)?)?.file)
    }

    /// After `R4 = 1`, a word with no name could be for R5, or for the first register that has no word yet.
    fn check_order(self, text: &Text, architecture: &Architecture) -> Result<(), Diagnostic> {
        let Some(file) = self.in_order.and_then(Part::file) else { return Ok(()) };
        let mut lines = text.statements().map(|(line, _)| line);
        let Some(named) = lines.find(|&line| self.file_named(line, architecture) == Some(file)) else { return Ok(()) };
        let Some(word) = lines.find(|&line| !self.is_named(line, architecture)) else { return Ok(()) };
        let message = format!("it is unclear which register this word is for, since line {} names one", named.number);
        Err(word.error(word.code(), message).help("name its register too, or put the words with no name first"))
    }

    /// `text` with those lines blank, so that the others keep their numbers.
    fn without_named_lines(self, text: &Text, architecture: &Architecture) -> Text {
        let lines = text.lines().map(|line| if self.is_named(line, architecture) { "" } else { line.text });
        Text::new(text.name(), &lines.flat_map(|line| [line, "\n"]).collect::<String>())
    }

    /// The error for `line`, which fills the register `id` although the line `other` does.
    fn given_twice(self, line: Line<'_>, id: RegisterId, other: Line<'_>, architecture: &Architecture) -> Diagnostic {
        let message = format!("{} is given twice: here and on line {}", quote(architecture.name_of(id)), other.number);
        let error = line.error(line.code(), message);
        if !self.is_named(other, architecture) {
            return error.help("words with no name fill the registers in order, from the first");
        }
        match architecture.definition(id) {
            Some(register) if register.file == RegisterFile::Float && register.words == 1 => {
                error.help("a single takes one register, and a double that and the next")
            }
            _ => error,
        }
    }
}

fn load_in_order(text: &Text, part: Part, state: &mut State) -> Result<Vec<Diagnostic>, Diagnostics> {
    let registers = part.file().map_or(&mut [][..], |file| state.file_mut(file));
    words::read(text, part, Layout::Column, |number, word| {
        registers[number as usize] = word;
        Ok(())
    })
}

fn store(assignment: &Assignment, state: &mut State) {
    let words_each = state.register(assignment.filled[0]).len();
    let first = usize::from(assignment.register.number()) * words_each;
    let file = state.file_mut(RegisterFile::of(assignment.register));
    file[first..][..assignment.words.len()].copy_from_slice(&assignment.words);
}
