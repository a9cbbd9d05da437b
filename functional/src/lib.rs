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
//! let start = State::new(program.isa());
//! let finished = Execution::new(Arc::new(program), start, &options)?.finish();
//! assert_eq!((finished.end.instructions, finished.state.registers()[1]), (3, 6));
//! # Ok::<(), tandem_shared::Diagnostics>(())
//! ```

mod assembler;
mod dump;
mod execution;
mod options;
mod state_file;

pub use assembler::assemble;
#[doc(hidden)]
pub use assembler::looks_like_assembly;
pub use dump::Dump;
#[doc(hidden)]
pub use dump::Values;
pub use execution::{Execution, Finished};
pub use options::{BranchOffsets, Division, Options, Unaligned};
pub use state_file::StateFile;
