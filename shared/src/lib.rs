//! What both halves of the Tandem simulator agree on.
//!
//! - [`Text`] is a decoded input file, and [`Diagnostics`] say what is wrong with one.
//! - [`Program`] and [`State`] are what the functional half runs.
//! - A trace is a [`Header`], [`Block`]s and an [`End`]; [`TraceWriter`] saves one and [`TraceReader`] opens it.
//!
//! Items that this documentation does not show serve Tandem's own crates, and may change in any release.
//!
//! ```
//! use tandem_shared::Text;
//!
//! let text = Text::decode("inst.txt", b"\xef\xbb\xbfNOP\r\nHLT\r\n")?;
//! assert_eq!(text.body(), "NOP\nHLT\n");
//! # Ok::<(), tandem_shared::Diagnostic>(())
//! ```

mod diagnostic;
mod hardware;
#[doc(hidden)]
pub mod isa;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod state;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod trace;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use hardware::{Address, Pc, Register};
#[doc(inline)]
pub use {
    isa::Isa,
    program::Program,
    state::State,
    text::Text,
    trace::{Block, End, Header, Outcome, TraceError, TraceReader, TraceWriter},
};
