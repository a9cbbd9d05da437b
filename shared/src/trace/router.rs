//! A scalar trace as one route after another.

use super::route::{Leg, Route, Segment};
use super::walker::{STOPS_SHORT, Scout};
use super::{Block, Header, TraceError};

/// Turns the blocks of a trace that has no vectors into [`Route`]s.
///
/// It has little to do if a [`Scout`] has marked the blocks. That must be so of all of them, or of none.
#[derive(Clone, Debug)]
pub struct Router {
    header: Header,
    /// It is made for the first block that is not marked, and fills `leg`.
    scout: Option<Scout>,
    leg: Leg,
    segments: Vec<Segment>,
    /// How many have been routed.
    instructions: u64,
    is_at_an_end: bool,
}

impl Router {
    /// A router at the start of the trace that begins with `header`.
    pub fn new(header: &Header) -> Self {
        Self {
            header: header.clone(),
            scout: None,
            leg: Leg::default(),
            segments: Vec::new(),
            instructions: 0,
            is_at_an_end: false,
        }
    }

    /// The route of the next block of the trace, which must hold just what its instructions need.
    pub fn enter<'a>(&'a mut self, block: &'a Block) -> Result<Route<'a>, TraceError> {
        let leg = match &block.leg {
            Some(leg) => leg,
            None => {
                self.scout.get_or_insert_with(|| Scout::new(&self.header)).follow(block, &mut self.leg)?;
                &self.leg
            }
        };
        if leg.earlier != self.instructions {
            return Err(TraceError::Damaged("only some of its blocks are marked, or they are out of order"));
        }
        self.segments.extend(&leg.segments);
        self.instructions += u64::from(block.instructions);
        self.is_at_an_end = leg.is_at_an_end;
        Ok(Route { segments: &self.segments, visits: &leg.visits, sites: &leg.sites, addresses: &leg.addresses })
    }

    /// Those of the trace so far, as in the latest route.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Checks that the program came to an end, as [`Walker::finish`](super::Walker::finish) does.
    pub fn finish(&self) -> Result<(), TraceError> {
        if self.is_at_an_end || self.header.may_stop_anywhere() { Ok(()) } else { Err(STOPS_SHORT) }
    }
}
