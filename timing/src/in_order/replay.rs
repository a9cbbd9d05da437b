//! Takes a trace through the caches and the predictor, and then through a pipeline.

use tandem_shared::{Block, Header, Program, Section};

use super::follower::Follower;
use super::lookahead::Lookahead;
use super::pipeline::{NeedsTable, Pipeline};
use crate::by_position::ByPosition;
use crate::declaration::Declaration;
use crate::error::TimingError;
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Replay<P: Pipeline> {
    lookahead: Lookahead,
    needs: NeedsTable<P>,
    follower: Follower<P>,
}

/// These are the calls of [`Model`](crate::model::Model).
impl<P: Pipeline> Replay<P> {
    pub(crate) fn new(header: &Header, values: &Values, config: P::Config) -> Self {
        Self {
            lookahead: Lookahead::new(header, values, P::cache_use(&config)),
            needs: ByPosition::new(header.program(), P::Needs::default()),
            follower: Follower::new(header.program(), values, config),
        }
    }

    pub(crate) fn learn(&mut self, program: &Program, section: Section) {
        self.lookahead.learn(program, section);
        self.follower.learn(&mut self.needs, program, section);
    }

    pub(crate) fn feed<O: Observer>(
        &mut self,
        block: &Block,
        observation: &mut Observation<O>,
    ) -> Result<Time, TimingError> {
        let itinerary = self.lookahead.consult(block, observation, &mut self.follower.lookups)?;
        self.follower.follow(&itinerary, &self.needs, observation)?;
        Ok(self.follower.now)
    }

    pub(crate) fn finish<O: Observer>(
        self,
        declaration: &Declaration,
        observation: &mut Observation<O>,
    ) -> Result<Summary, TimingError> {
        self.follower.finish(&self.lookahead, &self.needs, declaration, observation)
    }
}
