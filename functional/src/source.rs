//! Assembling a source whose instruction set may not be known.

use tandem_shared::{Diagnostic, Diagnostics, Program, Text};

use crate::isa::InstructionSet;
use crate::options::Options;

/// Assembles `source`, or gives all its errors.
pub fn assemble(source: Text, options: &Options) -> Result<Program, Diagnostics> {
    let Some(isa) = options.isa else {
        return InstructionSet::likeliest(&source).assemble(source, options);
    };
    match InstructionSet::of(isa) {
        Some(set) => set.assemble(source, options),
        None => {
            let message = format!("cannot assemble {}: Tandem does not have its instruction set", source.name());
            Err(Diagnostic::new(message).help(InstructionSet::listing()).into())
        }
    }
}

/// Whether any of the first lines of `text` reads like an instruction of some set.
pub fn looks_like_assembly(text: &Text) -> bool {
    InstructionSet::all().iter().any(|set| set.likeness(text) > 0)
}
