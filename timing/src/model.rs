//! What every machine does with a trace.

use tandem_shared::{Block, Header, Program, Section};

use crate::error::TimingError;
use crate::observer::{Observation, Observer};
use crate::settings::{AnyKey, Values};
use crate::summary::Summary;
use crate::time::Time;

/// A machine that is replaying a trace.
pub(crate) trait Model {
    /// How it times several settings in one pass, if it can.
    const SHARING: Option<Sharing> = None;

    /// The machine as `values` set it, ready for the trace that begins with `header`. They have passed its checks.
    fn new<O: Observer>(header: &Header, values: &Values, observation: &Observation<O>) -> Self;

    /// Works out what the instructions of `section` need of the machine. None of them has run yet.
    ///
    /// A machine must look at no other instruction: how far ahead a program has been described depends on the host.
    fn learn(&mut self, program: &Program, section: Section);

    /// Replays the next block, and says how far time has come.
    fn feed<O: Observer>(&mut self, block: &Block, observation: &mut Observation<O>) -> Result<Time, TimingError>;

    /// Lets the last instructions complete.
    fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError>;
}

/// How a machine times the members of an [`Ensemble`](crate::Ensemble).
#[derive(Clone, Copy)]
pub(crate) struct Sharing {
    /// The keys in which they may differ.
    pub(crate) own_keys: &'static [&'static dyn AnyKey],
    /// Like [`Model::new`], for one member or more.
    pub(crate) start: fn(&Header, &[&Values]) -> Box<dyn SharedModel>,
}

/// Like a [`Model`] with no observer, for several settings. It may drop any number from the end, but not the first.
pub(crate) trait SharedModel {
    fn learn(&mut self, program: &Program, section: Section);

    /// Says how far time has come for the slowest.
    fn feed(&mut self, block: &Block) -> Result<Time, TimingError>;

    fn finish(self: Box<Self>) -> Box<dyn Iterator<Item = Result<Summary, TimingError>>>;
}
