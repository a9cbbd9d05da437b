//! One replay of a trace, on whichever machine the settings are for.

use std::sync::Arc;

use tandem_shared::{Block, Diagnostic, Header, Program, Section};

use crate::error::TimingError;
use crate::machines::AnyModel;
use crate::observer::{Observation, Observer};
use crate::parts::warm_up;
use crate::setup::Settings;
use crate::summary::Summary;
use crate::time::Time;

/// No block of a trace takes as long as the room that this leaves, so time cannot overflow unnoticed.
const END_OF_TIME: Time = Time(1 << 62);

/// Checks that a run that has come to `now` can go on.
pub(crate) fn check_time(now: Time) -> Result<(), TimingError> {
    if now < END_OF_TIME { Ok(()) } else { Err(TimingError::TooLong) }
}

/// A machine that is replaying a trace.
pub struct Simulation<O> {
    settings: Settings,
    program: Arc<Program>,
    /// How many have been replayed.
    instructions: u64,
    model: AnyModel,
    observation: Observation<O>,
}

impl<O: Observer> Simulation<O> {
    /// Readies a machine for the trace that begins with `header`, or says why the two do not go together.
    pub fn new(header: &Header, settings: &Settings, observer: O) -> Result<Self, Diagnostic> {
        settings.check(header)?;
        let observation = Observation::new(observer);
        let model = AnyModel::new(settings.machine(), header, settings.stored(), &observation);
        let mut simulation =
            Self { settings: settings.clone(), program: header.program().clone(), instructions: 0, model, observation };
        simulation.learn(header.sections());
        Ok(simulation)
    }

    /// Replays the next block of the trace.
    pub fn feed(&mut self, block: &Block) -> Result<(), TimingError> {
        let machine = self.settings.machine();
        machine
            .check_instructions(&self.program, block.sections(), self.settings.stored())
            .map_err(TimingError::Unsupported)?;
        self.learn(block.sections());
        self.instructions += u64::from(block.instructions());
        check_time(self.model.feed(block, &mut self.observation)?)
    }

    fn learn(&mut self, sections: &[Section]) {
        for &section in sections {
            self.model.learn(&self.program, section);
        }
    }

    /// The observer, between blocks.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observation.observer
    }

    /// Lets the last instructions complete, and gives the observer back.
    ///
    /// The trace of a run that faulted or reached its step limit stops short, and is taken here for damaged. So first
    /// see how the run ended: both the execution and the trace's reader give its [`End`](tandem_shared::End).
    /// To time such a trace all the same, begin with [`Header::allowing_partial`].
    pub fn finish(mut self) -> Result<(Summary, O), TimingError> {
        warm_up::check(self.settings.stored(), self.instructions).map_err(TimingError::Unsupported)?;
        let summary = self.model.finish(&mut self.observation)?;
        Ok((summary, self.observation.observer))
    }
}
