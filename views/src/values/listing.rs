//! Executed instructions, a row each, with their values.

use tandem_shared::effects::Executed;
use tandem_shared::text::plain_name;
use tandem_shared::{Instruction, Pc, Program};

use crate::expansion::{INDENT, are_of_one_expansion, expansion};
use crate::layout::{shortened, width_of, wrapped};

/// Most instructions fit in this, and their values then begin one beneath another.
const TEXT_WIDTH: usize = 24;
const LONGEST_FILE_NAME: usize = 16;
/// A number has at least this much room.
const NUMBER_WIDTH: usize = 4;
const MARK: &str = "=>";

/// Lays out executed instructions: the number of each in the run, its place, its text and its values.
///
/// ```text
///       5  inst.txt:5  L.D F4, 0(R2)             F4 = 1.5 from 0x128
/// =>    6  inst.txt:6  ADD.D F6, F4, F4
/// ```
///
/// A line that has made several instructions stands above them.
#[derive(Debug)]
pub struct Listing<'a> {
    program: &'a Program,
    width: usize,
    number_width: usize,
    place_width: usize,
    /// The instruction of the latest row.
    latest: Option<Pc>,
}

impl<'a> Listing<'a> {
    /// A listing in lines of at most `width` columns.
    pub fn new(program: &'a Program, width: usize) -> Self {
        let mut listing = Self { program, width, number_width: NUMBER_WIDTH, place_width: 0, latest: None };
        let last = program.instruction(Pc(program.size() as u32 - 1));
        listing.place_width = last.map_or(0, |last| width_of(&listing.place(last)));
        listing
    }

    /// The same listing, with room for numbers up to `last`.
    pub fn reaching(self, last: u64) -> Self {
        Self { number_width: last.to_string().len().max(NUMBER_WIDTH), ..self }
    }

    /// The row of an instruction that has run.
    pub fn executed(&mut self, executed: &Executed) -> String {
        let Some(instruction) = self.program.instruction(executed.pc) else { return String::new() };
        let mut values = super::effects(self.program.architecture(), instruction, &executed.effects);
        if executed.is_taken {
            values += if values.is_empty() { "taken" } else { ", taken" };
        }
        self.row("", executed.number, executed.pc, &values)
    }

    /// The row, which is marked, of the instruction at `pc` that is to run next and to have this `number`.
    pub fn next(&mut self, number: u64, pc: Pc, remark: &str) -> String {
        self.row(MARK, number, pc, remark)
    }

    fn row(&mut self, mark: &str, number: u64, pc: Pc, values: &str) -> String {
        let Some(instruction) = self.program.instruction(pc) else { return String::new() };
        let start = format!("{mark:2} {number:0$}  ", self.number_width);
        let place = format!("{:1$}  ", self.place(instruction), self.place_width);
        let (mut lines, mut text) = (String::new(), instruction.text.to_string());
        if let Some(real) = expansion(self.program, pc).filter(|_| self.has_siblings(pc)) {
            if !self.latest.is_some_and(|latest| latest < pc && are_of_one_expansion(self.program, latest, pc)) {
                lines = self.fitted(&format!("{:1$}{place}{text}", "", start.len()));
            }
            text = format!("{INDENT}{real}");
        } else if let Some(heading) = self.source_heading(instruction) {
            lines = self.fitted(&heading);
        }
        self.latest = Some(pc);

        let row = format!("{start}{place}{text:TEXT_WIDTH$}  {values}");
        if width_of(row.trim_end()) <= self.width {
            return lines + row.trim_end() + "\n";
        }
        lines += &self.fitted(&format!("{start}{place}{text}"));
        if !values.is_empty() {
            let indent = start.len() + INDENT.len();
            lines += &wrapped(&format!("{:indent$}{values}\n", ""), self.width, INDENT.len());
        }
        lines
    }

    fn fitted(&self, line: &str) -> String {
        shortened(line, self.width) + "\n"
    }

    /// A compiled instruction has its address, since its line stands above it.
    fn place(&self, instruction: &Instruction) -> String {
        if self.program.is_compiled() || instruction.line == 0 {
            return instruction.address.to_string();
        }
        format!("{}:{}", shortened(self.program.file_name_of(instruction), LONGEST_FILE_NAME), instruction.line)
    }

    /// Whether the line of the instruction at `pc` has made others too.
    fn has_siblings(&self, pc: Pc) -> bool {
        let neighbours = [pc.0.checked_sub(1), pc.0.checked_add(1)].into_iter().flatten();
        neighbours.map(Pc).any(|neighbour| are_of_one_expansion(self.program, pc, neighbour))
    }

    /// The function and the line of a compiled `instruction`, unless they are those of the latest row.
    fn source_heading(&self, instruction: &Instruction) -> Option<String> {
        let origin = instruction.origin.as_ref()?;
        let latest = self.latest.and_then(|pc| self.program.instruction(pc));
        if latest.is_some_and(|latest| (&latest.origin, latest.line) == (&instruction.origin, instruction.line)) {
            return None;
        }
        let mut parts = vec![plain_name(&origin.function).to_string()];
        if instruction.line > 0 {
            parts.push(format!("{}:{}", origin.file_name(), instruction.line));
        }
        parts.retain(|part| !part.is_empty());
        (!parts.is_empty()).then(|| format!("{}: {}", parts.join(", "), origin.source).trim_end().to_owned())
    }
}
