//! The functional half of the Tandem simulator: it runs a program, and knows nothing of cycles.
//!
//! [`assemble`] makes a program, [`StateFile`] loads its start state, an [`Execution`] runs it, with or without a
//! trace, and [`Dump`] writes what it leaves.
//!
//! ```
//! use std::sync::Arc;
//! use tandem_functional::{Execution, Options, assemble};
//! use tandem_shared::{State, Text};
//!
//! let options = Options::default();
//! let program = assemble(Text::new("six.s", "LI R1, 2\nDADDI R1, R1, 4\nHLT"), &options)?;
//! let start = State::of(program.architecture().clone());
//! let finished = Execution::new(Arc::new(program), start, &options)?.finish();
//! assert_eq!((finished.end.instructions, finished.state.registers()[1]), (3, 6));
//! # Ok::<(), tandem_shared::Diagnostics>(())
//! ```
//!
//! Code that should work for every instruction set goes through [`InstructionSet::all`]. Each set declares its own
//! [`StartFile`]s and [`DumpFile`]s there.

mod assembler;
mod course_files;
mod dump;
mod execution;
mod identify;
mod interpreter;
mod isa;
mod neighbour;
mod options;
mod part;
mod source;
mod start_file;
mod table;
#[cfg(test)]
mod testing;
mod words;

pub use assembler::Assembled;
pub use course_files::{Dump, StateFile};
pub use dump::{DumpFile, PlacedValue, Values};
pub use execution::{Execution, Finished};
pub use isa::{InstructionSet, StarterFile};
pub use options::{BranchOffsets, Division, OpenChoice, Options, Unaligned};
pub use source::{assemble, looks_like_assembly};
pub use start_file::StartFile;
pub use table::{LastOperand, Mnemonic};
