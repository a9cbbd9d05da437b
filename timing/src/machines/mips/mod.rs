//! The `mips` machine: a pipeline with in-order issue and out-of-order completion, and two caches on one bus.
//!
//! The pipeline is in `course`. Its `units`, and the two `stages` that use the caches, are beside it.
//!
//! `replay` takes a trace through any `pipeline`. `outcomes` says what the caches and the predictor make of each
//! stretch of the trace, and `fetches` gives that to the pipeline. The rest is for speed: `memo` skips the stepping
//! when it has been done before, and `recording` then repeats its events.

mod config;
mod course;
mod fetches;
mod memo;
mod outcomes;
mod pipeline;
mod presets;
mod recording;
mod replay;
mod stages;
mod units;

use tandem_shared::{Block, Header, Program, Section};

pub(super) use self::course::DECLARATION;
use self::course::FourStages;
use self::replay::Replay;
use crate::error::TimingError;
use crate::model::Model;
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Mips(Replay<FourStages>);

impl Model for Mips {
    fn new<O: Observer>(header: &Header, values: &Values, _: &Observation<O>) -> Self {
        Self(Replay::new(header, values, ()))
    }

    fn learn(&mut self, program: &Program, section: Section) {
        self.0.learn(program, section);
    }

    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError> {
        self.0.feed(block, observation)
    }

    fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
        self.0.finish(&DECLARATION, observation)
    }
}

#[cfg(test)]
mod tests;
