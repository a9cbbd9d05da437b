//! One replay of a trace, on whichever machine the settings are for.

use tandem_shared::program::Code;
use tandem_shared::{Block, Diagnostic, Header, TraceError};

use crate::machines::aras::Aras;
use crate::machines::mips::Mips;
use crate::machines::vmips::Vmips;
use crate::observer::Observation;
use crate::{Machine, Observer, Settings, Summary, Time};

/// No block of a trace takes as long as the room that this leaves, so time cannot overflow unnoticed.
const END_OF_TIME: Time = Time(1 << 62);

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
    /// The watchdog found that nothing could happen any more; this holds the state of each block.
    #[error("the pipeline has stopped making progress\n{0}")]
    Stuck(String),
}

enum Model {
    Mips(Box<Mips>),
    Vmips(Box<Vmips>),
    Aras(Box<Aras>),
}

/// A machine that is replaying a trace.
pub struct Simulation<O> {
    model: Model,
    observation: Observation<O>,
}

impl<O: Observer> Simulation<O> {
    /// Readies a machine for the trace that begins with `header`, or says why the two do not go together.
    pub fn new(header: &Header, settings: &Settings, observer: O) -> Result<Self, Diagnostic> {
        settings.check(header)?;
        let observation = Observation::new(observer);
        let model = match (header.program().code(), settings.machine()) {
            (Code::Vmips(code), _) => Model::Vmips(Box::new(Vmips::new(header, code, settings))),
            (Code::Mips(code), Machine::Aras) => Model::Aras(Box::new(Aras::new(header, code, settings, &observation))),
            (Code::Mips(code), _) => Model::Mips(Box::new(Mips::new(header, code, settings))),
        };
        Ok(Self { model, observation })
    }

    /// Replays the next block of the trace.
    pub fn feed(&mut self, block: &Block) -> Result<(), TimingError> {
        let now = match &mut self.model {
            Model::Mips(mips) => mips.feed(block, &mut self.observation),
            Model::Vmips(vmips) => vmips.feed(block, &mut self.observation),
            Model::Aras(aras) => aras.feed(block, &mut self.observation),
        };
        if now? < END_OF_TIME { Ok(()) } else { Err(TimingError::TooLong) }
    }

    /// The observer, between blocks.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observation.observer
    }

    /// Lets the last instructions complete, and gives the observer back.
    pub fn finish(mut self) -> Result<(Summary, O), TimingError> {
        let summary = match self.model {
            Model::Mips(mips) => mips.finish(&mut self.observation),
            Model::Vmips(vmips) => vmips.finish(&mut self.observation),
            Model::Aras(aras) => aras.finish(&mut self.observation),
        };
        Ok((summary?, self.observation.observer))
    }
}
