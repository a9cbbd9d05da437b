//! What the instruction sets of **standard programs** share: those written for MARS, SPIM, EduMIPS64 or WinMIPS64.
//!
//! Such a source has directives, which lay out its data, and strings. `lexer` makes `token`s of its lines, and `files`
//! brings in those that it includes. `labels`, `declarations` and `listing` gather what an assembler finds, and `describe` says what an
//! instruction is to a machine. `outline` is the rough reading that tells the dialects apart.

mod bytes;
mod declarations;
mod describe;
mod files;
mod labels;
mod lexer;
mod listing;
mod outline;
mod registers;
mod token;

pub(crate) use self::bytes::{ByteMemory, Size};
pub(crate) use self::declarations::Declarations;
pub(crate) use self::describe::{Class, Usage};
pub(crate) use self::files::{Files, SourceFile};
pub(crate) use self::labels::Labels;
pub(crate) use self::lexer::Lexicon;
pub(crate) use self::listing::{Listing, Written};
pub(crate) use self::outline::{Outline, outlines};
pub(crate) use self::registers::{HI, LO, NAMES, RETURN_ADDRESS, architecture, dollar_register, numbered_register};
pub(crate) use self::token::{Kind, Token, as_written, has_slashes};
