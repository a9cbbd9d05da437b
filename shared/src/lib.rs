//! What both halves of the Tandem simulator agree on.
//!
//! - [`Text`] is a decoded input file, and [`Diagnostics`] say what is wrong with one.
//! - A [`Program`] holds an [`Instruction`] for each of its own: a description that any instruction set can give, and
//!   that is all a machine knows. Its [`Architecture`] names the registers, and a [`State`] has their values.
//! - A trace is a [`Header`], [`Block`]s and an [`End`]; [`TraceWriter`] saves one and [`TraceReader`] opens it.
//!   The [`trace`] module turns blocks back into executed instructions.
//! - [`effects`] are the values that instructions load, store and produce, for those who ask to see them.
//!
//! ```
//! use tandem_shared::Text;
//!
//! let text = Text::decode("inst.txt", b"\xef\xbb\xbfNOP\r\nHLT\r\n")?;
//! assert_eq!(text.body(), "NOP\nHLT\n");
//! # Ok::<(), tandem_shared::Diagnostic>(())
//! ```

pub mod architecture;
mod diagnostic;
pub mod effects;
mod hardware;
pub mod instruction;
mod printable;
mod program;
mod register_set;
mod signature;
pub mod state;
pub mod text;
pub mod trace;
pub mod vector;
mod width;

#[doc(inline)]
pub use architecture::{Architecture, Isa};
pub use diagnostic::{Diagnostic, Diagnostics, FirstLine, Screen, Warnings};
pub use hardware::{Address, Pc, Register};
#[doc(inline)]
pub use instruction::Instruction;
pub use program::{InvalidProgram, Program, Section};
pub use register_set::{RegisterId, RegisterSet};
#[doc(inline)]
pub use state::State;
#[doc(inline)]
pub use text::Text;
#[doc(inline)]
pub use trace::{Block, End, Header, Outcome, TraceError, TraceReader, TraceWriter};
