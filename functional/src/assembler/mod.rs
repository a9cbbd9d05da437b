//! One assembler for both instruction sets, driven by their tables.

mod scanner;
mod statement;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use tandem_shared::isa::{Instruction, Opcode, mips, vmips};
use tandem_shared::program::{Code, MOST_INSTRUCTIONS, Origin};
use tandem_shared::text::{Line, nearest, quote};
use tandem_shared::{Diagnostic, Diagnostics, Isa, Program, Text};

use self::scanner::Scanner;
use self::statement::{Statement, Target};
use crate::{BranchOffsets, Options};

/// How many lines are tried to tell the instruction set, and how many labels to find a misspelt one.
const SAMPLE: usize = 1000;

/// Assembles `source`, or gives all its errors.
pub fn assemble(source: Text, options: &Options) -> Result<Program, Diagnostics> {
    let (code, origins) = match options.isa.unwrap_or_else(|| likelier_isa(&source)) {
        Isa::Vmips => Assembly::read(&source).link(options).map(|(code, origins)| (Code::Vmips(code), origins))?,
        _ => Assembly::read(&source).link(options).map(|(code, origins)| (Code::Mips(code), origins))?,
    };
    let empty = Diagnostic::new(format!("{} holds no instructions", source.name()));
    Ok(Program::new(code, origins, source).ok_or(empty)?)
}

/// Whether any of the first lines of `text` begins with a mnemonic.
pub fn looks_like_assembly(text: &Text) -> bool {
    fit::<mips::Op>(text) + fit::<vmips::Op>(text) > 0
}

fn likelier_isa(source: &Text) -> Isa {
    if fit::<vmips::Op>(source) > fit::<mips::Op>(source) { Isa::Vmips } else { Isa::Mips }
}

/// A point for each known mnemonic, one more if its operands fit, and two if the first is one of the set's registers.
fn fit<O: Opcode>(source: &Text) -> usize {
    let points = |line: Line<'_>| {
        let mut scanner = Scanner::new(line);
        while scanner.label().is_some() {}
        let mnemonic = scanner.word()?;
        let has_register = { scanner }.word().is_some_and(statement::names_register::<O>);
        let rows = || statement::rows::<O>(mnemonic);
        Some(
            usize::from(rows().next().is_some())
                + usize::from(rows().any(|row| statement::fits(row, scanner)))
                + 2 * usize::from(has_register),
        )
    };
    source.statements().take(SAMPLE).filter_map(|(line, _)| points(line)).sum()
}

struct Label<'a> {
    name: &'a str,
    line: u32,
    position: usize,
}

/// A program between its two passes.
struct Assembly<'a, O> {
    code: Vec<Instruction<O>>,
    origins: Vec<Origin>,
    /// By name in lower case.
    labels: HashMap<String, Label<'a>>,
    /// The labels that the next instruction will carry, as they are printed.
    pending_labels: String,
    targets: Vec<(usize, Line<'a>, Target<'a>)>,
    last_line: u32,
    errors: Diagnostics,
}

impl<'a, O: Opcode> Assembly<'a, O> {
    fn read(source: &'a Text) -> Self {
        let mut assembly = Self {
            code: Vec::new(),
            origins: Vec::new(),
            labels: HashMap::new(),
            pending_labels: String::new(),
            targets: Vec::new(),
            last_line: 0,
            errors: Diagnostics::default(),
        };
        for line in source.lines() {
            assembly.line(line);
            let is_too_long = assembly.code.len().max(assembly.labels.len()) > MOST_INSTRUCTIONS;
            if is_too_long {
                let message = "the program is over the limit of 2^20 instructions, or as many labels";
                assembly.errors.push(line.error(line.code(), message));
            }
            if is_too_long || assembly.errors.is_full() {
                // Labels further on are unknown, so none can be called missing.
                assembly.targets.clear();
                break;
            }
        }
        assembly
    }

    fn line(&mut self, line: Line<'a>) {
        self.last_line = line.number;
        let mut scanner = Scanner::new(line);
        while let Some(name) =
            scanner.label().filter(|_| !self.errors.is_full() && self.labels.len() <= MOST_INSTRUCTIONS)
        {
            let defined = self.define(name, line);
            self.errors.keep(defined);
        }
        if self.labels.len() > MOST_INSTRUCTIONS {
            return;
        }
        let start = scanner;
        let Some(mnemonic) = scanner.word() else { return };
        let mut text = std::mem::take(&mut self.pending_labels);
        if let Some(Statement { instruction, target }) = self.errors.keep(statement::parse(mnemonic, &mut scanner)) {
            text.extend(scanner.since(&start).split_ascii_whitespace().flat_map(|word| [word, " "]));
            text.pop();
            self.targets.extend(target.map(|target| (self.code.len(), line, target)));
            self.code.push(instruction);
            self.origins.push(Origin { line: line.number, text });
        }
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
                self.pending_labels = format!("{name}: ");
                Ok(())
            }
        }
    }

    /// The second pass: fills in where each branch goes.
    fn link(mut self, options: &Options) -> Result<(Vec<Instruction<O>>, Vec<Origin>), Diagnostics> {
        for (position, line, target) in std::mem::take(&mut self.targets) {
            let target = match (target, options.branch_offsets) {
                _ if self.errors.is_full() => break,
                (Target::Label(name), _) => self.find(name, line),
                (Target::Offset(offset), BranchOffsets::Instructions) => Ok(position as i32 + offset),
                (Target::Offset(offset), BranchOffsets::Lines) => {
                    Ok(self.position_of_line(line.number as i32 + offset))
                }
            };
            self.code[position].imm = self.errors.keep(target).unwrap_or(0);
        }
        self.errors.sorted().or((self.code, self.origins))
    }

    fn find(&self, name: &str, line: Line<'_>) -> Result<i32, Diagnostic> {
        self.labels.get(&name.to_lowercase()).map(|label| label.position as i32).ok_or_else(|| {
            let mut known: Vec<&Label<'_>> = self.labels.values().collect();
            known.sort_unstable_by_key(|label| (label.line.abs_diff(line.number), label.name));
            let suggestion = nearest(name, known.iter().take(SAMPLE).map(|label| label.name));
            line.error(name, format!("there is no label {}", quote(name))).suggest(suggestion)
        })
    }

    /// The first instruction from `line` on. A line outside the file gives a position outside the program.
    fn position_of_line(&self, line: i32) -> i32 {
        match u32::try_from(line) {
            Ok(0) | Err(_) => line - 1,
            Ok(line) if line > self.last_line + 1 => (self.code.len() as u32 + line - self.last_line - 1) as i32,
            Ok(line) => self.origins.partition_point(|origin| origin.line < line) as i32,
        }
    }
}
