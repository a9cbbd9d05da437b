//! The resolved trace: all that passes from the functional half to the timing half.
//!
//! A trace is a [`Header`], the start state, any number of [`Block`]s, an [`End`] and the final state. A block holds
//! only what running resolved, such as the way that each branch went. A [`Recorder`] fills blocks. A [`Stepper`] turns
//! them back into one [`Step`] for each executed instruction, and a [`Walker`], which is quicker, into [`Stretch`]es.
//! Quickest is a [`Router`], which gives a whole block at once as a [`Route`]. A [`Scout`] can do most of that
//! work for it on another thread, and a [`ResultReader`] adds the values that were written to registers.
//!
//! `docs/trace.md` describes the bytes.

mod block;
mod column;
mod encoding;
mod format1;
mod format2;
mod frame;
mod reader;
mod results;
mod route;
mod router;
mod step;
mod stretch;
mod walker;
mod writer;

use std::io;
use std::sync::Arc;

pub use block::{Block, Recorder};
pub use reader::TraceReader;
pub use results::{BlockResults, RegisterValue, ResultReader};
pub use route::{Route, Segment, SegmentId, Visit};
pub use router::Router;
pub use step::{Access, Step, Stepper, Steps};
pub use stretch::Stretch;
pub use walker::{Cursor, Scout, Walker};
pub use writer::TraceWriter;

use crate::architecture::InvalidArchitecture;
use crate::hardware::Pc;
use crate::program::{InvalidProgram, Program, Section};
use crate::register_set::RegisterId;
pub use crate::signature::begins_like_a_trace;
use crate::state::State;

/// The format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 2;

const MISFIT: TraceError = TraceError::Damaged("a block does not fit the program");

/// Whether the values that instructions write to registers are part of a trace, or of a walk through one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// They are.
    Full,
    /// They are not.
    Lean,
}

/// What the blocks of a trace hold. Each has all that the one before does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contents {
    Lean,
    Results,
    Values,
}

impl From<Detail> for Contents {
    fn from(detail: Detail) -> Self {
        match detail {
            Detail::Full => Self::Results,
            Detail::Lean => Self::Lean,
        }
    }
}

/// What a machine must know before the first block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    program: Arc<Program>,
    sections: Vec<Section>,
    /// By register; 0 for one whose results are not recorded.
    start_values: Vec<i64>,
    contents: Contents,
    excerpt: Option<Excerpt>,
    /// No file holds this.
    may_stop_short: bool,
}

/// Where a trace that is only a part of its run begins. Such a trace may stop after any instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// How many instructions ran before its first.
    pub skipped: u64,
    /// Where control goes after its first, if that is in the delay slot of a transfer that was taken.
    pub after_slot: Option<Pc>,
}

impl Excerpt {
    /// An excerpt with these two fields.
    pub fn new(skipped: u64, after_slot: Option<Pc>) -> Self {
        Self { skipped, after_slot }
    }
}

impl Header {
    /// The header of a run of `program` from the state `start`.
    pub fn new(program: Arc<Program>, start: &State, detail: Detail) -> Self {
        let architecture = program.architecture();
        let value = |id: RegisterId| if architecture.is_recorded(id) { start.value(id).unwrap_or(0) } else { 0 };
        let start_values = architecture.registers().map(|(id, _)| value(id)).collect();
        Self {
            sections: program.sections(),
            program,
            start_values,
            contents: detail.into(),
            excerpt: None,
            may_stop_short: false,
        }
    }

    /// The same header, for a trace whose every block has its results and its [`Block::values`].
    pub fn with_values(self) -> Self {
        Self { contents: Contents::Values, ..self }
    }

    /// Whether every block has its [`Block::values`].
    pub fn has_values(&self) -> bool {
        self.contents == Contents::Values
    }

    /// The same header, for a trace of only a part of the run. The program's entry is that part's first instruction.
    pub fn of_excerpt(self, excerpt: Excerpt) -> Self {
        Self { excerpt: Some(excerpt), ..self }
    }

    /// The same header, for replaying as much as there is of a run that may have faulted or reached its step limit.
    pub fn allowing_partial(self) -> Self {
        Self { may_stop_short: true, ..self }
    }

    /// Whether the trace may stop after any instruction.
    fn may_stop_anywhere(&self) -> bool {
        self.excerpt.is_some() || self.may_stop_short
    }

    /// Where the trace begins, if it is only a part of its run.
    pub fn excerpt(&self) -> Option<Excerpt> {
        self.excerpt
    }

    /// The program that ran.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// The parts of the program that are described from the start. [`Block::sections`] gives those that follow.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// Whether the blocks lack register results.
    pub fn is_lean(&self) -> bool {
        self.contents == Contents::Lean
    }

    /// The value that `register` has at the start, if its results are recorded; otherwise 0.
    pub fn start_value(&self, register: RegisterId) -> i64 {
        self.start_values.get(register.index()).copied().unwrap_or(0)
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It executed a halt, or a system call that ends it.
    Halted,
    /// It ran past the last instruction, which also halts.
    RanOffEnd,
    /// An instruction could not be executed, for the reason given.
    Faulted(String),
    /// It was still running at the step limit.
    StepLimit,
    /// It returned from the function that it began in, which also halts.
    Returned,
    /// The trace is an [`Excerpt`], and ended before the run did.
    Cut,
}

impl Outcome {
    /// Whether the trace has all that it was meant to, and so can be timed.
    pub fn is_success(&self) -> bool {
        match self {
            Self::Halted | Self::RanOffEnd | Self::Returned | Self::Cut => true,
            Self::Faulted(_) | Self::StepLimit => false,
        }
    }
}

/// The last word on a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct End {
    /// How many instructions were executed, the halt included. Of an [`Excerpt`], only its own count.
    pub instructions: u64,
    /// Why there were no more.
    pub outcome: Outcome,
    /// The status that the program ended with, if its instruction set has those.
    pub exit_status: Option<i32>,
}

impl End {
    /// The end of a run of so many `instructions`.
    pub fn new(instructions: u64, outcome: Outcome) -> Self {
        Self { instructions, outcome, exit_status: None }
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
    /// The description of one instruction breaks a rule of the format.
    #[error("the trace is damaged: {reason}, at position {}", position.0)]
    #[non_exhaustive]
    BadDescription {
        /// Where the instruction is in the program.
        position: Pc,
        /// The rule.
        reason: &'static str,
    },
    /// The host could not read it.
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for TraceError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}

impl From<InvalidProgram> for TraceError {
    fn from(error: InvalidProgram) -> Self {
        Self::Damaged(error.0)
    }
}

impl From<InvalidArchitecture> for TraceError {
    fn from(error: InvalidArchitecture) -> Self {
        Self::Damaged(error.0)
    }
}
