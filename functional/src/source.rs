//! Assembling a source whose instruction set may not be known.

use tandem_shared::{Diagnostic, Diagnostics, Program, Text};

use crate::isa::InstructionSet;
use crate::options::Options;

/// Assembles `source`, or gives all its errors. [`InstructionSet::assemble`] gives the warnings too.
pub fn assemble(source: Text, options: &Options) -> Result<Program, Diagnostics> {
    let set = match options.isa {
        None => InstructionSet::likeliest(&source),
        Some(isa) => InstructionSet::of(isa).ok_or_else(|| {
            let message = format!("cannot assemble {}: Tandem does not have its instruction set", source.name());
            Diagnostic::new(message).help(InstructionSet::listing())
        })?,
    };
    Ok(set.assemble(source, options)?.program)
}

/// Whether any of the first lines of `text` reads like an instruction of some set.
pub fn looks_like_assembly(text: &Text) -> bool {
    InstructionSet::all().iter().any(|set| set.likeness(text) > 0)
}
