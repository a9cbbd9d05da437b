//! A two-pass assembler for any instruction set that has an opcode table.
//!
//! The first pass reads each line, and notes where the labels are. The second fills in where each branch goes.

mod doubt;
mod hint;
mod likeness;
mod mistake;
mod scanner;
mod statement;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use tandem_shared::text::{Line, quote};
use tandem_shared::{Architecture, Diagnostic, Diagnostics, Instruction, Pc, Program, State, Text, Warnings};

pub(crate) use self::likeness::likeness;
use self::scanner::Scanner;
use self::statement::Target;
use crate::assembled::Assembled;
use crate::missing_label::{KnownLabel, no_such_label};
use crate::options::{BranchOffsets, Options};
use crate::symbols::{Meaning, Symbol, SymbolTable};
use crate::table::{Decoded, Opcode, address_of};

/// An instruction set's description of the instruction at some position, but for its line and its text.
pub(crate) type Describe<O> = fn(&Decoded<O>, Pc, &Architecture) -> Instruction;

/// Assembles `source` by the table of `O`, or gives all its errors.
pub(crate) fn assemble<O: Opcode>(
    source: Text,
    options: &Options,
    describe: Describe<O>,
) -> Result<Assembled, Diagnostics> {
    let mut assembly = Assembly::<O>::read(&source);
    let warnings = std::mem::take(&mut assembly.warnings).into_vec();
    let symbols = assembly.symbols();
    let code = assembly.link(options.branch_offsets)?;
    if code.is_empty() {
        return Err(Diagnostic::new(format!("{} holds no instructions", source.name())).into());
    }

    let invalid = |error| Diagnostic::new(format!("cannot assemble the program: {error}"));
    let program = Program::new(Architecture::of(O::ISA), source, code.len()).map_err(invalid)?;
    let program = program.in_dialect(Program::COURSE_DIALECT).map_err(invalid)?;
    let descriptions = (0..).map(Pc).zip(code).map(|(pc, placed)| {
        let mut instruction = describe(&placed.decoded, pc, program.architecture());
        instruction.line = placed.line;
        instruction.text = placed.text.into();
        instruction
    });
    program.describe(Pc(0), descriptions).map_err(invalid)?;
    let start = State::of(program.architecture().clone());
    Ok(Assembled { program, start, symbols, includes: Vec::new(), warnings })
}

/// An instruction, and where it was written.
struct Placed<O> {
    decoded: Decoded<O>,
    line: u32,
    /// With its label, without its comment, and with single spaces.
    text: String,
}

struct Label<'a> {
    name: &'a str,
    line: u32,
    position: usize,
}

/// A branch or jump that waits for the second pass.
struct Reference<'a> {
    position: usize,
    line: Line<'a>,
    target: Target<'a>,
}

/// A program between its two passes.
struct Assembly<'a, O> {
    code: Vec<Placed<O>>,
    /// By name in lower case.
    labels: HashMap<String, Label<'a>>,
    /// The label that the next instruction will carry, as it is printed.
    pending_label: String,
    references: Vec<Reference<'a>>,
    last_line: u32,
    errors: Diagnostics,
    warnings: Warnings,
}

impl<'a, O: Opcode> Assembly<'a, O> {
    /// The first pass.
    fn read(source: &'a Text) -> Self {
        let mut assembly = Self {
            code: Vec::new(),
            labels: HashMap::new(),
            pending_label: String::new(),
            references: Vec::new(),
            last_line: 0,
            errors: Diagnostics::default(),
            warnings: Warnings::default(),
        };
        for line in source.lines() {
            assembly.read_line(line);
            if assembly.is_too_long() {
                let message = "the program is over the limit of 2^20 instructions, or as many labels";
                assembly.errors.push(line.error(line.code(), message));
            }
            if assembly.is_too_long() || assembly.errors.is_full() {
                // Labels further on are unknown, so none can be called missing.
                assembly.references.clear();
                break;
            }
        }
        assembly
    }

    /// Of several labels of one instruction, the first in the text comes last.
    fn symbols(&self) -> SymbolTable {
        let mut labels: Vec<&Label<'_>> = self.labels.values().collect();
        labels.sort_unstable_by_key(|label| (label.line, label.name));
        let symbol = |label: &&Label<'_>| Symbol {
            name: label.name.to_owned(),
            address: address_of(Pc(label.position as u32)),
            meaning: Meaning::Code,
            is_global: true,
        };
        SymbolTable::new(labels.iter().rev().map(symbol).collect())
    }

    fn is_too_long(&self) -> bool {
        self.code.len().max(self.labels.len()) > Program::MOST_INSTRUCTIONS
    }

    fn read_line(&mut self, line: Line<'a>) {
        self.last_line = line.number;
        let mut scanner = Scanner::new(line);
        while let Some(name) = scanner.label() {
            let defined = self.define(name, line);
            self.errors.keep(defined);
            if self.is_too_long() || self.errors.is_full() {
                return;
            }
        }

        let start = scanner;
        let Some(mnemonic) = scanner.word() else {
            self.errors.keep(line.check_error_cell());
            return;
        };
        let mut text = std::mem::take(&mut self.pending_label);
        let parsed = statement::parse(mnemonic, &mut scanner);
        let parsed = parsed.unwrap_or_else(|| Err(hint::unknown_mnemonic::<O>(mnemonic, scanner)));
        let Some(statement) = self.errors.keep(parsed) else { return };
        self.warnings.extend(doubt::lost_bits(&statement, line));
        self.warnings.extend(doubt::padded_number(&statement, line));
        self.warnings.extend(doubt::second_instruction::<O>(scanner));

        for word in scanner.since(&start).split_ascii_whitespace() {
            text.push_str(word);
            text.push(' ');
        }
        text.pop();

        if let Some(target) = statement.target {
            self.references.push(Reference { position: self.code.len(), line, target });
        }
        self.code.push(Placed { decoded: statement.decoded, line: line.number, text });
    }

    fn define(&mut self, name: &'a str, line: Line<'a>) -> Result<(), Diagnostic> {
        if !statement::is_name(name) {
            let error = line.error(name, format!("{} cannot be a label", quote(name)));
            return Err(error.help("a label is a name of at most 255 letters, digits, `_`, `.` and `$`"));
        }
        match self.labels.entry(name.to_lowercase()) {
            Entry::Occupied(first) => {
                Err(line.error(name, format!("the label {} is already on line {}", quote(name), first.get().line)))
            }
            Entry::Vacant(entry) => {
                entry.insert(Label { name, line: line.number, position: self.code.len() });
                // Only the nearest label is shown, so that a row stays short.
                self.pending_label = format!("{name}: ");
                Ok(())
            }
        }
    }

    /// The second pass.
    fn link(mut self, offsets: BranchOffsets) -> Result<Vec<Placed<O>>, Diagnostics> {
        for reference in std::mem::take(&mut self.references) {
            if self.errors.is_full() {
                break;
            }
            match self.resolve(&reference, offsets) {
                Ok(target) => self.code[reference.position].decoded.imm = target,
                Err(error) => self.errors.push(error),
            }
        }
        self.errors.sorted().or(self.code)
    }

    /// The position that `reference` goes to. An offset may lead outside the program.
    fn resolve(&self, reference: &Reference<'_>, offsets: BranchOffsets) -> Result<i32, Diagnostic> {
        match reference.target {
            Target::Label(name) => self.position_of_label(name, reference.line),
            Target::Offset(offset) => Ok(match offsets {
                BranchOffsets::Instructions => reference.position as i32 + offset,
                BranchOffsets::Lines => self.position_of_line(reference.line.number as i32 + offset),
            }),
        }
    }

    fn position_of_label(&self, name: &str, line: Line<'_>) -> Result<i32, Diagnostic> {
        if let Some(label) = self.labels.get(&name.to_lowercase()) {
            return Ok(label.position as i32);
        }
        Err(no_such_label(
            name,
            line,
            self.labels.values().map(|label| KnownLabel { name: label.name, line: label.line }),
        ))
    }

    /// The first instruction from `line` on. A line outside the file gives a position outside the program.
    fn position_of_line(&self, line: i32) -> i32 {
        let end_of_file = self.last_line as i32 + 1;
        if line < 1 {
            line - 1
        } else if line > end_of_file {
            self.code.len() as i32 + (line - end_of_file)
        } else {
            self.code.partition_point(|placed| placed.line < line as u32) as i32
        }
    }
}
