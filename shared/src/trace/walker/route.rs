//! A whole block of a scalar trace at once, as the segments that it visits and the addresses that it loads and stores.
//!
//! A [`Cursor`] asks of each stretch how it ends, and the host guesses many of the answers wrongly. Here the usual
//! stretch takes the same steps however it ends, and only the rest are left to the cursor.

use std::hint::select_unpredictable;

use super::map::{Fork, Map, Segment, SegmentId};
use super::{Cursor, Stretch, Walker};
use crate::hardware::{Address, Pc};
use crate::trace::{Block, Header, TraceError};

/// One run through a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// Which it is.
    pub segment: SegmentId,
    /// Where control goes, once any delay slot has run.
    pub next: Pc,
    /// How many instructions of the block have run by its end.
    pub instructions: u32,
    /// How many of those load or store.
    pub accesses: u32,
}

/// What one block holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route<'a> {
    /// Those of the whole trace so far, by [`SegmentId`]. Some have never run.
    pub segments: &'a [Segment],
    /// In the order of the run.
    pub visits: &'a [Visit],
    /// The position of each load and store, in the order of the run.
    pub sites: &'a [Pc],
    /// The address of each of those.
    pub addresses: &'a [Address],
}

impl Route<'_> {
    /// The stretch that `visit` ran through, before any delay slot.
    #[inline]
    pub fn stretch(&self, visit: &Visit) -> Stretch {
        Stretch { next: visit.next, ..self.segments[visit.segment.index()].stretch }
    }
}

/// Turns the blocks of a trace that has no vectors into [`Route`]s.
#[derive(Clone, Debug)]
pub struct Router {
    walker: Walker,
    map: Map,
    log: Log,
    addresses: Vec<Address>,
}

/// The visits of a block so far.
#[derive(Clone, Debug, Default)]
struct Log {
    /// It has room for one for each instruction.
    visits: Vec<Visit>,
    /// It has room for all the block's loads and stores, and for those of one segment more.
    sites: Vec<Pc>,
    /// How many visits there are.
    length: usize,
}

impl Router {
    /// A router at the start of the trace that begins with `header`.
    pub fn new(header: &Header) -> Self {
        Self {
            walker: Walker::new(header),
            map: Map::new(header.program()),
            log: Log::default(),
            addresses: Vec::new(),
        }
    }

    /// Goes on to the next block of the trace, and checks that it holds just what its instructions need.
    pub fn enter(&mut self, block: &Block) -> Result<(), TraceError> {
        let Self { walker, map, log, addresses } = self;
        let program = walker.program.clone();
        let mut cursor = walker.enter(block);
        log.restart(block);
        addresses.clear();
        loop {
            cursor.follow_forks(map, log);
            if map.explore(cursor.pc, cursor.extents, &program) {
                continue;
            }
            let Some(stretch) = cursor.stretch() else { break };
            let fork = map.byway(stretch, &program);
            log.visits[log.length] = log.latest().followed_by(&fork, fork.segment, stretch.next, &mut log.sites);
            log.length += 1;
        }

        if log.latest().accesses as usize == block.addresses.len() {
            cursor.take_addresses(&log.sites, addresses);
        } else {
            cursor.reject();
        }
        cursor.finish().inspect_err(|_| log.length = 0)
    }

    /// That of the latest block.
    pub fn route(&self) -> Route<'_> {
        Route {
            segments: &self.map.segments,
            visits: &self.log.visits[..self.log.length],
            sites: &self.log.sites[..self.addresses.len()],
            addresses: &self.addresses,
        }
    }

    /// Checks that the program came to an end, as [`Walker::finish`] does.
    pub fn finish(&self) -> Result<(), TraceError> {
        self.walker.finish()
    }
}

impl Visit {
    /// Where a block begins.
    const NONE: Self = Self { segment: SegmentId(0), next: Pc(0), instructions: 0, accesses: 0 };

    /// The next visit, which is to `segment` of `fork`. Its loads and stores are added to `sites`.
    #[inline(always)]
    fn followed_by(self, fork: &Fork, segment: SegmentId, next: Pc, sites: &mut [Pc]) -> Self {
        // It is quicker to copy as many as there could be than to ask how many there are. Only a damaged block lacks the room.
        let first = self.accesses as usize;
        if let Some(room) = sites.get_mut(first..first + fork.sites.len()) {
            room.copy_from_slice(&fork.sites);
        }
        let instructions = self.instructions + u32::from(fork.length);
        Self { segment, next, instructions, accesses: self.accesses + u32::from(fork.accesses) }
    }
}

impl Log {
    fn restart(&mut self, block: &Block) {
        self.visits.resize(self.visits.len().max(block.instructions as usize), Visit::NONE);
        self.sites.resize(self.sites.len().max(block.addresses.len() + Segment::MOST_ACCESSES), Pc(0));
        self.length = 0;
    }

    fn latest(&self) -> Visit {
        self.visits[..self.length].last().copied().unwrap_or(Visit::NONE)
    }
}

impl Cursor<'_> {
    /// Goes on for as long as `map` has a fork that fits the block, and adds the visits to `log`.
    #[inline(never)]
    fn follow_forks(&mut self, map: &Map, log: &mut Log) {
        let (conditions, operands) = (self.taken.as_slice(), self.operands.as_slice());
        let (mut conditions_used, mut operands_used) = (0, 0);
        let mut latest = Visit { next: self.pc, ..log.latest() };
        let end = latest.instructions + self.left;
        let (visits, sites, mut length) = (&mut log.visits[..], &mut log.sites[..], log.length);
        while let Some(fork) = map.fork_at(latest.next)
            && latest.instructions + u32::from(fork.length) <= end
        {
            // A fork that has no condition goes the same way whatever the next one is.
            let holds = conditions.get(conditions_used).is_some_and(|&holds| holds);
            let operand = operands.get(operands_used).map_or(Pc(0), |&operand| Pc(operand as u32));
            conditions_used += usize::from(fork.has_condition);
            operands_used += usize::from(fork.is_indirect);

            let next = select_unpredictable(
                fork.is_indirect,
                operand,
                select_unpredictable(holds, fork.next[1], fork.next[0]),
            );
            let segment = SegmentId(fork.segment.0 + u32::from(holds & fork.has_condition));
            latest = latest.followed_by(fork, segment, next, sites);
            visits[length] = latest;
            length += 1;
        }

        let is_lost = length > log.length && latest.next.index() > self.extents.len();
        if is_lost || conditions_used > conditions.len() || operands_used > operands.len() {
            self.reject();
        }
        self.taken = conditions.get(conditions_used..).unwrap_or_default().iter();
        self.operands = operands.get(operands_used..).unwrap_or_default().iter();
        self.left = end - latest.instructions;
        self.pc = latest.next;
        log.length = length;
    }

    /// Puts all the addresses that are left into `addresses`. They are those of the first of `sites`.
    fn take_addresses(&mut self, sites: &[Pc], addresses: &mut Vec<Address>) {
        let previous = &mut *self.previous;
        addresses.extend(sites.iter().zip(std::mem::take(&mut self.addresses)).map(|(site, &difference)| {
            let address = &mut previous[site.index()].address;
            *address = address.wrapping_add(difference);
            Address(*address as u32)
        }));
    }
}
