//! What every assembler gives.

use std::path::PathBuf;

use tandem_shared::{Diagnostic, Program, State};

use crate::symbols::SymbolTable;

/// A program that has just been assembled.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assembled {
    /// The program.
    pub program: Program,
    /// The state that it starts from, before any start file is read. It holds the data that the source declares.
    pub start: State,
    /// Its labels.
    pub symbols: SymbolTable,
    /// The files that the source included.
    pub includes: Vec<PathBuf>,
    /// Where it may not do what it seems to.
    pub warnings: Vec<Diagnostic>,
}
