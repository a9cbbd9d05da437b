//! Takes a trace through the caches and the predictor, and then through a pipeline.

use tandem_shared::{Block, Header, Program, Section};

use super::follower::Follower;
use super::lookahead::Lookahead;
use super::pipeline::Pipeline;
use crate::declaration::Declaration;
use crate::error::TimingError;
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Replay<P: Pipeline> {
    lookahead: Lookahead,
    follower: Follower<P>,
}

/// These are the calls of [`Model`](crate::model::Model).
impl<P: Pipeline> Replay<P> {
    pub(crate) fn new(header: &Header, values: &Values, config: P::Config) -> Self {
        Self {
            lookahead: Lookahead::new(header, values, P::cache_use(&config)),
            follower: Follower::new(header.program(), values, config),
        }
    }

    pub(crate) fn learn(&mut self, program: &Program, section: Section) {
        self.lookahead.learn(program, section);
        self.follower.learn(program, section);
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
        let itinerary = self.lookahead.consult(block, observation, &mut self.follower.lookups)?;
        self.follower.follow(&itinerary, observation)?;
        Ok(self.follower.now)
    }

    pub(crate) fn finish<O: Observer>(
        self,
        declaration: &Declaration,
        observation: &mut Observation<O>,
    ) -> Result<Summary, TimingError> {
        self.follower.finish(&self.lookahead, declaration, observation)
    }
}
