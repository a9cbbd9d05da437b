//! The `scoreboard` machine: instructions issue in order, and then go on out of order, as in the CDC 6600.
//!
//! `tests/plain.rs` is the same with no thought for speed, and is the easiest place to begin. `pipeline` has what the
//! stages hold, and `cycle` how instructions move through them. `hazards` is the scoreboard itself: it says who must
//! wait. `blame` gives each cycle its cause. [`in_order`](crate::in_order) steps it all through a trace.

mod blame;
mod config;
mod cycle;
mod declaration;
mod hazards;
mod milestones;
mod needs;
mod pipeline;
mod presets;

use tandem_shared::{Block, Header, Program, Section};

use self::config::Config;
pub(super) use self::declaration::DECLARATION;
use self::pipeline::Stages;
use crate::error::TimingError;
use crate::in_order::{Replay, SharedReplay};
use crate::model::{Model, Sharing};
use crate::observer::{Observation, Observer};
use crate::settings::Values;
use crate::summary::Summary;
use crate::time::Time;

pub(crate) struct Scoreboard(Replay<Stages>);

impl Model for Scoreboard {
    const SHARING: Option<Sharing> = Some(Sharing {
        own_keys: config::PIPELINE_KEYS,
        start: |header, members| Box::new(SharedReplay::<Stages>::new(header, members, Config::new, &DECLARATION)),
    });

    fn new<O: Observer>(header: &Header, values: &Values, _: &Observation<O>) -> Self {
        Self(Replay::new(header, values, Config::new(values)))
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
