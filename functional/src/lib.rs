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
//! A standard program, one that is written for MARS, SPIM, EduMIPS64 or WinMIPS64, has its data in its source. So [`load`]
//! gives its start state too. It reads and writes through a [`Host`].
//!
//! ```
//! use std::sync::Arc;
//! use tandem_functional::{Execution, Options, Sandbox, load};
//! use tandem_shared::Text;
//!
//! let options = Options::default();
//! let source = "li $v0, 5; syscall; move $a0, $v0; li $v0, 17; syscall  # Exits with the number that it reads";
//! let assembled = load(Text::new("echo.s", source), &options)?;
//! let host = Sandbox::default().with_input(&b"42\n"[..]).into();
//! let finished = Execution::new(Arc::new(assembled.program), assembled.start, &options)?.with_host(host).finish();
//! assert_eq!(finished.end.exit_status, Some(42));
//! # Ok::<(), tandem_shared::Diagnostics>(())
//! ```
//!
//! A compiled program needs no assembling: [`Execution::of_executable`] takes the bytes of its file. A [`Region`] keeps
//! the trace of a long run to the part that matters.
//!
//! A [`Timeline`] is a run that can also go backwards, and [`DebugInfo`] has the names and lines to debug it by.
//!
//! Code that should work for every instruction set goes through [`InstructionSet::all`]. Each set declares its own
//! [`StartFile`]s and [`DumpFile`]s there.

mod assembled;
mod assembler;
mod course_files;
mod datum;
mod debug_info;
mod dialect;
mod dump;
mod executable;
mod execution;
mod host;
mod identify;
mod interpreter;
mod isa;
mod missing_label;
mod neighbour;
mod options;
mod part;
mod source;
mod standard;
mod start_file;
mod symbols;
mod table;
#[cfg(test)]
mod testing;
mod words;

pub use assembled::Assembled;
pub use course_files::{Dump, StateFile};
pub use debug_info::DebugInfo;
pub use dialect::Dialect;
pub use dump::{DumpFile, PlacedValue, Values};
pub use executable::begins_like_an_executable;
pub use execution::{Ending, Event, Execution, Finished, History, Moment, Pause, Region, Search, Timeline};
pub use host::{Host, HostError, Permission, Sandbox};
pub use interpreter::{Backtrace, Frame, Integers, Lookout};
pub use isa::{InstructionSet, StarterFile};
pub use options::{BranchOffsets, Division, OpenChoice, Options, Unaligned};
pub use source::{assemble, load, looks_like_assembly};
pub use start_file::StartFile;
pub use symbols::{Element, Meaning, Symbol, SymbolTable};
pub use table::{LastOperand, Mnemonic};
