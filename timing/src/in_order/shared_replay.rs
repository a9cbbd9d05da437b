//! Takes a trace through the caches and the predictor once, and then through pipelines of several settings.

use tandem_shared::{Block, Header, Program, Section};

use super::follower::Follower;
use super::lookahead::Lookahead;
use super::pipeline::{NeedsTable, Pipeline};
use crate::by_position::ByPosition;
use crate::declaration::Declaration;
use crate::error::TimingError;
use crate::model::SharedModel;
use crate::observer::Observation;
use crate::parts::hierarchy::Lookups;
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

/// Roughly the bytes that followers may take together. A sweep has such a replay for each job, so it is less than one
/// follower may take alone. The tests have so few that their short programs fill them.
const ROOM: usize = if cfg!(test) { 1 << 20 } else { 18 << 20 };

pub(crate) struct SharedReplay<P: Pipeline> {
    lookahead: Lookahead,
    needs: NeedsTable<P>,
    followers: Vec<Follower<P>>,
    declaration: &'static Declaration,
}

impl<P: Pipeline> SharedReplay<P> {
    /// There is at least one of `members`, and they agree on all that the lookahead reads, and on what each instruction needs.
    pub(crate) fn new(
        header: &Header,
        members: &[&Values],
        config: impl Fn(&Values) -> P::Config,
        declaration: &'static Declaration,
    ) -> Self {
        Self {
            lookahead: Lookahead::new(header, members[0], P::cache_use(&config(members[0]))),
            needs: ByPosition::new(header.program(), P::Needs::default()),
            followers: members.iter().map(|values| Follower::new(header.program(), values, config(values))).collect(),
            declaration,
        }
    }
}

impl<P: Pipeline + 'static> SharedModel for SharedReplay<P> {
    fn learn(&mut self, program: &Program, section: Section) {
        self.lookahead.learn(program, section);
        self.followers[0].learn(&mut self.needs, program, section);
    }

    fn feed(&mut self, block: &Block) -> Result<Time, TimingError> {
        let nobody = &mut Observation::new(());
        let itinerary = self.lookahead.consult(block, nobody, &mut Lookups::default())?;
        let mut bytes = 0;
        for (position, follower) in self.followers.iter_mut().enumerate() {
            follower.follow(&itinerary, &self.needs, nobody)?;
            bytes += follower.bytes();
            // A memo that is too small would cost far more than another pass through the trace does.
            if bytes > ROOM {
                self.followers.truncate(position.max(1));
                break;
            }
        }
        Ok(self.followers.iter().map(|follower| follower.now).max().unwrap_or_default())
    }

    fn finish(self: Box<Self>) -> Box<dyn Iterator<Item = Result<Summary, TimingError>>> {
        let Self { lookahead, needs, followers, declaration } = *self;
        Box::new(
            followers.into_iter().map(move |it| it.finish(&lookahead, &needs, declaration, &mut Observation::new(()))),
        )
    }
}
