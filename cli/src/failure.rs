//! Why a command stops early, and the exit code that says so.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use tandem_functional::Finished;
use tandem_shared::{Diagnostic, Diagnostics, End, Outcome};

pub(crate) const STEP_LIMIT_CODE: u8 = 4;

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad usage or input, or an output that cannot be written.
    Refused(Diagnostics),
    /// The simulated program did something that it may not.
    Fault(Diagnostic),
    /// The simulated program was still running at the step limit.
    StepLimit(Diagnostic),
    /// One of those two, with the instructions and the calls that led to it.
    WithHistory { failure: Box<Failure>, history: String },
    /// The reader has seen all that it wants.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    pub(crate) fn with_help(message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic::new(message).help(help).into()
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self::new(format!("cannot read {}: {error}", path.display()))
    }

    pub(crate) fn no_thread(error: impl Display) -> Self {
        Self::new(format!("cannot start a thread: {error}"))
    }

    /// Fails if the run did.
    pub(crate) fn check_run(finished: &Finished) -> Result {
        if let Some(error) = finished.host_error.clone() {
            return Err(io::Error::from(error).into());
        }
        let Some(error) = finished.error.clone() else { return Ok(()) };
        Err(match finished.end.outcome {
            Outcome::StepLimit => Self::StepLimit(error),
            Outcome::Faulted(_) => Self::Fault(error),
            // The program did well, but the options left nothing of it to trace.
            _ => error.into(),
        })
    }

    /// Fails if a trace says that its run did.
    pub(crate) fn check_end(end: &End) -> Result {
        match &end.outcome {
            Outcome::Faulted(reason) => {
                Err(Self::Fault(Diagnostic::new(format!("the traced program faulted: {reason}"))))
            }
            Outcome::StepLimit => Err(Self::StepLimit(Diagnostic::new("the traced program reached its step limit"))),
            _ => Ok(()),
        }
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        match self {
            Self::Refused(_) => ExitCode::from(2),
            Self::Fault(_) => ExitCode::from(3),
            Self::StepLimit(_) => ExitCode::from(STEP_LIMIT_CODE),
            Self::WithHistory { failure, .. } => failure.exit_code(),
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }
}

impl From<Diagnostics> for Failure {
    fn from(errors: Diagnostics) -> Self {
        Self::Refused(errors)
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(error.into())
    }
}

/// An error from writing, which its writer has already worded.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::new(error.to_string()) }
    }
}
