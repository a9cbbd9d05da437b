//! The second pass: each label gets its value, and each instruction its description.

use tandem_shared::instruction::Location;
use tandem_shared::{Address, Diagnostic, Diagnostics, Pc};

use super::data::LabelUse;
use super::instruction::{Pending, integer_register};
use super::{Assembly, Placed};
use crate::assembled::Assembled;
use crate::isa::mips64::decoded::{Decoded, INSTRUCTION_BYTES};
use crate::isa::mips64::simulator::Simulator;
use crate::isa::mips64::table::Op;
use crate::standard::{Labels, Listing, Token, Written};
use crate::symbols::Meaning;

impl Assembly<'_> {
    pub(super) fn link(mut self) -> Result<Assembled, Diagnostics> {
        // Labels further on are unknown, so none can be called missing.
        if self.has_given_up() {
            return Err(self.errors);
        }
        self.add_missing_halt();
        for label_use in std::mem::take(&mut self.data.label_uses) {
            let filled = self.fill_data(&label_use);
            if self.errors.keep(filled).is_none() && self.errors.is_full() {
                break;
            }
        }

        let architecture = self.data.state.architecture().clone();
        let mut instructions = Vec::new();
        for (pc, placed) in (0..).map(Pc).zip(std::mem::take(&mut self.code)) {
            let filled = self.fill(&placed);
            let Some(decoded) = self.errors.keep(filled) else { if self.errors.is_full() { break } else { continue } };
            let mut instruction = decoded.describe(pc, &architecture);
            placed.written.annotate(&mut instruction);
            instruction.disassembly = placed.disassembly.into();
            instructions.push((pc, instruction));
        }

        self.errors.sorted().or(())?;
        let dialect = self.simulator.dialect();
        let mut symbols = self.data.declarations.symbols(&self.data_labels, |_| false);
        symbols.extend(self.code_labels.symbols(|_| Meaning::Code));
        Listing { dialect, instructions, entry: Pc(0), start: self.data.state, symbols, warnings: self.warnings }
            .into_program(&self.files)
    }

    /// EduMIPS64 ends a program that has no halting instruction with one of its own.
    fn add_missing_halt(&mut self) {
        let has_halt = self.code.iter().any(|placed| placed.parsed.decoded.op == Op::Halt);
        if self.simulator == Simulator::Edu && !has_halt && !self.code.is_empty() {
            let written = Written::new(Location { file: 0, line: 0 }, "syscall 0 (added)");
            self.code.push(Placed::bare(Op::Halt, written, ""));
        }
    }

    fn fill_data(&mut self, LabelUse { value, address, room }: &LabelUse) -> Result<(), Diagnostic> {
        let in_code = self.code_labels.get(&value.token).filter(|_| self.simulator == Simulator::Edu);
        let label = match in_code {
            Some(in_code) => self.data_labels.get(&value.token).unwrap_or(in_code),
            None => self.data_label(&value.token)?,
        };
        let number = value.fit(i128::from(label.0) + value.number, *room, self.simulator, &mut self.warnings)?;
        self.data.put(*address, &number.to_le_bytes()[..room.size.bytes() as usize]);
        Ok(())
    }

    fn fill(&mut self, placed: &Placed) -> Result<Decoded, Diagnostic> {
        let imm = match &placed.parsed.pending {
            Pending::Nothing => placed.parsed.decoded.imm,
            Pending::Target(label) => (self.code_label(label)?.0 / INSTRUCTION_BYTES) as i32,
            Pending::Immediate(value, room) => {
                let label = value.label().map(|label| self.data_label(label)).transpose()?;
                if placed.looks_ahead && self.simulator == Simulator::Edu {
                    let error = value.token.error(format!("{} is defined further down", value.token.quoted()));
                    return Err(error.help("EduMIPS64 needs the data before the code that names it"));
                }
                let whole = label.map_or(0, |label| i128::from(label.0)) + value.number;
                value.check_radix(&mut self.warnings);
                // A label reaches all of data memory, although that can take more than 16 bits.
                if label.is_some() && (0..self.simulator.data_bytes().into()).contains(&whole) {
                    whole as i32
                } else {
                    value.fit(whole, *room, self.simulator, &mut self.warnings)? as i32
                }
            }
        };
        Ok(Decoded { imm, ..placed.parsed.decoded })
    }

    fn data_label(&self, label: &Token) -> Result<Address, Diagnostic> {
        if self.data_labels.get(label).is_none() && integer_register(label).is_some() {
            return Err(label.error(format!("expected a number or a label, found the register {}", label.quoted())));
        }
        resolve(
            label,
            &self.data_labels,
            &self.code_labels,
            "a label of code, and only one of data can be a number here",
        )
    }

    fn code_label(&self, label: &Token) -> Result<Address, Diagnostic> {
        resolve(label, &self.code_labels, &self.data_labels, "a label of data, and control can go only to code")
    }
}

/// The address of `label` among `labels`. If it is among the `others` instead, the error says that it is `misplaced`.
fn resolve(label: &Token, labels: &Labels, others: &Labels, misplaced: &str) -> Result<Address, Diagnostic> {
    if labels.get(label).is_none() && others.get(label).is_some() {
        return Err(label.error(format!("{} is {misplaced}", label.quoted())));
    }
    labels.resolve(label)
}
