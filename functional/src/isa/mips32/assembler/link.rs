//! The second pass: each label gets its value, and each word its description.

use tandem_shared::{Address, Diagnostic, Diagnostics, Instruction, Pc};

use super::assembly::{Assembly, External, Placed, stray_instruction};
use super::data::LabelUse;
use super::system_calls::narrow_system_calls;
use crate::isa::mips32::memory_map::{Code, INSTRUCTION_BYTES, TEXT};
use crate::isa::mips32::simulator::Simulator;
use crate::isa::mips32::word::Word;
use crate::standard::Listing;

impl Assembly {
    pub(super) fn link(mut self, simulator: Simulator) -> Result<Listing, Diagnostics> {
        for External { name, address } in &self.externals {
            // The program's own label of that name comes first.
            let _ = self.labels.define(name, *address);
        }
        self.fill_data();

        self.code.sort_by_key(|placed| placed.address);
        let code = self.extent();
        let mut instructions: Vec<(Pc, Instruction)> = Vec::new();
        for (index, placed) in self.code.iter().enumerate() {
            let is_overlapping = index > 0 && self.code[index - 1].address == placed.address;
            let described = if is_overlapping { Err(overlap(placed)) } else { self.describe(placed, code) };
            match described.map_err(|error| placed.origin.explain(error)) {
                Ok(described) => instructions.push(described),
                // Each half of an address misses the same label.
                Err(error) if self.errors.iter().last() == Some(&error) => {}
                Err(error) => self.errors.push(error),
            }
            if self.errors.is_full() {
                break;
            }
        }

        let labelled = self.labels.addresses().filter_map(|address| code.position_at(address));
        narrow_system_calls(&mut instructions, labelled, code, self.data.state.architecture());

        let entry = self.entry(code);
        self.errors.sorted().or(())?;
        Ok(Listing {
            dialect: simulator.dialect(),
            instructions,
            entry: entry?,
            start: self.data.state,
            symbols: self.data.declarations.symbols(&self.labels, |address| TEXT.contains(&address.0)),
            warnings: self.warnings,
        })
    }

    fn fill_data(&mut self) {
        for LabelUse { value, address, size, count } in std::mem::take(&mut self.data.label_uses) {
            let Some(label) = value.label.as_ref().filter(|_| !self.errors.is_full()) else { return };
            if let Some(Address(label)) = self.errors.keep(self.labels.resolve(label)) {
                let bytes = value.given(label).to_le_bytes()[..size.bytes() as usize].repeat(count as usize);
                self.data.put(address, &bytes);
            }
        }
    }

    /// From the first instruction to the last, once they are sorted.
    fn extent(&self) -> Code {
        match (self.code.first(), self.code.last()) {
            (Some(first), Some(last)) => {
                Code { start: first.address, size: (last.address.0 - first.address.0) / INSTRUCTION_BYTES + 1 }
            }
            _ => Code { start: Address(TEXT.start), size: 0 },
        }
    }

    fn describe(&self, placed: &Placed, code: Code) -> Result<(Pc, Instruction), Diagnostic> {
        let pc = code.position_at(placed.address).unwrap_or_default();
        // Lines with mistakes have left no code, so their labels may seem to lie outside it.
        let reach = if self.errors.iter().next().is_some() { Code::WHOLE_TEXT } else { code };
        let word = Word::new(placed.word.link(placed.address, reach, &self.labels)?, pc, code);
        let mut instruction = word.describe(self.data.state.architecture());
        placed.origin.written.annotate(&mut instruction);
        if placed.origin.is_rewritten {
            instruction.disassembly = word.to_string().into();
        }
        Ok((pc, instruction))
    }

    /// A run begins at `main` if there is one, and otherwise at the first instruction.
    fn entry(&self, code: Code) -> Result<Pc, Diagnostic> {
        let main = self.labels.global("main");
        let is_among_data = main.is_some_and(|(_, address)| !TEXT.contains(&address.0));
        if let Some(stray) = self.stray_instruction.as_ref().filter(|_| is_among_data || self.code.is_empty()) {
            return Err(stray_instruction(stray, "is among the data"));
        }
        match main.filter(|_| !is_among_data) {
            Some((label, address)) if self.code.binary_search_by_key(&address, |placed| placed.address).is_err() => {
                Err(label.error("no instruction follows `main`"))
            }
            Some((_, address)) => Ok(code.position_at(address).unwrap_or_default()),
            None => Ok(Pc(0)),
        }
    }
}

fn overlap(placed: &Placed) -> Diagnostic {
    placed.origin.first.error(format!("another instruction is already at {}", placed.address))
}
