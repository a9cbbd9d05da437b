//! The instructions that an assembler has made, and how they become a program.

use std::rc::Rc;
use std::sync::Arc;

use tandem_shared::instruction::Location;
use tandem_shared::{Diagnostic, Diagnostics, Instruction, Pc, Program, State, Warnings};

use super::files::Files;
use crate::assembled::Assembled;
use crate::dialect::Dialect;
use crate::symbols::{Symbol, SymbolTable};

/// Views show no more of a line than this. A macro's use is repeated with each instruction that it makes.
const MOST_CHARACTERS: usize = 200;

/// Where an instruction was written, and how.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    location: Location,
    text: Rc<str>,
    pub(crate) macro_line: Option<Location>,
}

impl Written {
    /// `text` is the line at `location` with its label, without its comment, and with single spaces.
    pub(crate) fn new(location: Location, text: &str) -> Self {
        let end = text.char_indices().nth(MOST_CHARACTERS).map_or(text.len(), |(end, _)| end);
        Self { location, text: text[..end].into(), macro_line: None }
    }

    pub(crate) fn annotate(&self, instruction: &mut Instruction) {
        instruction.file = self.location.file;
        instruction.line = self.location.line;
        instruction.macro_line = self.macro_line;
        instruction.text = (*self.text).into();
    }
}

/// All that makes a program.
pub(crate) struct Listing {
    pub(crate) dialect: &'static Dialect,
    /// By rising position. There may be gaps.
    pub(crate) instructions: Vec<(Pc, Instruction)>,
    pub(crate) entry: Pc,
    pub(crate) start: State,
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) warnings: Warnings,
}

impl Listing {
    pub(crate) fn into_program(self, files: &Files<'_>) -> Result<Assembled, Diagnostics> {
        let source = files.source_text();
        let Some(&(last, _)) = self.instructions.last() else {
            let error = Diagnostic::new(format!("{} holds no instructions", source.name()));
            return Err(error.help("instructions go after `.text`").into());
        };
        let invalid = |error| Diagnostic::new(format!("cannot assemble {}: {error}", source.name()));
        let program = Program::new(Arc::clone(self.start.architecture()), source.clone(), last.index() + 1)
            .and_then(|program| program.in_dialect(self.dialect.name()))
            .and_then(|program| program.including(files.included_texts()))
            .and_then(|program| program.starting_at(self.entry))
            .map_err(invalid)?;
        for (pc, instruction) in self.instructions {
            program.describe(pc, [instruction]).map_err(invalid)?;
        }
        Ok(Assembled {
            program,
            start: self.start,
            symbols: SymbolTable::new(self.symbols),
            includes: files.included_paths(),
            warnings: self.warnings.into_vec(),
        })
    }
}
