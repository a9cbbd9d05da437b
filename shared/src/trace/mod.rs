//! The resolved trace: all that passes from the functional half to the timing half.
//!
//! A trace is a [`Header`], the start state, any number of [`Block`]s, an [`End`] and the final state.
//! `docs/trace.md` describes the bytes.

mod block;
mod frame;
mod reader;
mod step;
mod walker;
mod wire;
mod writer;

use std::io;
use std::sync::Arc;

pub use block::{Block, Recorder};
pub use frame::begins_like_a_trace;
pub use reader::TraceReader;
pub use step::{Access, Step, Stepper, Steps};
pub use walker::{Cursor, Stretch, Walker};
pub use writer::TraceWriter;

use crate::Program;

/// The format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;

/// What a machine must know before the first block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    program: Arc<Program>,
    registers: [i32; 32],
    lean: bool,
}

impl Header {
    /// `start` holds the integer or scalar registers.
    #[doc(hidden)]
    pub fn new(program: Arc<Program>, start: &[i32], lean: bool) -> Self {
        let registers = std::array::from_fn(|number| start.get(number).copied().unwrap_or(0));
        Self { program, registers, lean }
    }

    /// The program that ran.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Whether the blocks lack register results.
    pub fn is_lean(&self) -> bool {
        self.lean
    }

    /// The integer or scalar registers at the start, padded with zeros.
    #[doc(hidden)]
    pub fn registers(&self) -> [i32; 32] {
        self.registers
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It executed a halt.
    Halted,
    /// It ran past the last instruction, which also halts.
    RanOffEnd,
    /// An instruction could not be executed, for the reason given.
    Faulted(String),
    /// It was still running at the step limit.
    StepLimit,
}

/// The last word on a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct End {
    /// How many instructions were executed, the halt included.
    pub instructions: u64,
    /// Why there were no more.
    pub outcome: Outcome,
}

impl End {
    #[doc(hidden)]
    pub fn new(instructions: u64, outcome: Outcome) -> Self {
        Self { instructions, outcome }
    }
}

/// Why a trace cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// It does not begin as a trace does.
    #[error("this is not a Tandem trace")]
    NotATrace,
    /// A later release wrote it.
    #[error("the trace has format version {0}, which is newer than this Tandem reads ({FORMAT_VERSION})")]
    Newer(u32),
    /// It ends too soon.
    #[error("the trace is cut short")]
    Truncated,
    /// Its bytes are not what was written, or contradict each other.
    #[error("the trace is damaged: {0}")]
    Damaged(&'static str),
    /// The host could not read it.
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for TraceError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}
