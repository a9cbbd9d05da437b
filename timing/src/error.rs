//! Why a replay cannot go on.

use tandem_shared::{Diagnostic, TraceError};

/// Why a replay cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TimingError {
    /// The trace contradicts itself.
    #[error(transparent)]
    Trace(#[from] TraceError),
    /// Simulated time has grown too large to count.
    #[error("the run is over the limit of 2^62 cycles or picoseconds")]
    TooLong,
    /// The watchdog found that nothing could happen any more; this holds what each part waits for.
    #[error("the pipeline has stopped making progress\n{0}")]
    Stuck(String),
    /// The trace has described an instruction that the machine has no rule for.
    #[error(transparent)]
    Unsupported(Diagnostic),
}
