//! The assembler of MARS's and SPIM's MIPS32.
//!
//! The `preprocessor` turns lines into `statement`s, with the help of `macros`. The `assembly` takes each in turn: a
//! `directive` lays out `data`, and an instruction's `operand`s choose its `form`. A `pseudo`-instruction has an
//! `expansion` into real ones, and those have an `encoding`. At last `link` fills the labels in, and
//! `system_calls` finds the registers that each of those uses.

mod assembly;
mod data;
mod directive;
mod encoding;
mod expansion;
mod form;
mod link;
mod literal;
mod macros;
mod mistake;
mod operand;
mod preprocessor;
mod pseudo;
mod statement;
mod system_calls;
#[cfg(test)]
mod tests;

use tandem_shared::{Diagnostics, Text};

use self::preprocessor::Preprocessor;
use super::simulator::Simulator;
use crate::assembled::Assembled;
use crate::options::Options;
use crate::standard::Files;

/// Assembles `source`, or gives all its errors. It is MARS's unless `options` say that it is SPIM's.
pub(super) fn assemble(source: Text, options: &Options) -> Result<Assembled, Diagnostics> {
    let simulator = options.dialect.and_then(|dialect| Simulator::named(dialect.name())).unwrap_or(Simulator::Mars);
    let mut preprocessor = Preprocessor::new(Files::new(source, options.include_folder.as_deref()));
    if !preprocessor.read_all() {
        // Labels further on are unknown, so none can be called missing.
        return Err(preprocessor.assembly.errors);
    }
    preprocessor.assembly.link(simulator)?.into_program(&preprocessor.files)
}
