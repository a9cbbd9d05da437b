//! Finding the route of a block.
//!
//! A [`Cursor`] asks of each stretch how it ends, and the host guesses many of the answers wrongly. Here the usual
//! stretch takes the same steps however it ends, and only the rest are left to the cursor.

use std::hint::select_unpredictable;

use super::map::{Fork, Map};
use super::{Cursor, Walker};
use crate::hardware::{Address, Pc};
use crate::trace::route::{Leg, Segment, SegmentId, Visit};
use crate::trace::{Block, Header, TraceError};

/// Finds the [`Route`](crate::trace::Route) of each block of a trace that has no vectors.
///
/// A [`Router`](crate::trace::Router) has one of its own. Another can do that work for it, on another thread.
#[derive(Clone, Debug)]
pub struct Scout {
    walker: Walker,
    map: Map,
    /// How many it has followed.
    instructions: u64,
}

impl Scout {
    /// A scout at the start of the trace that begins with `header`.
    pub fn new(header: &Header) -> Self {
        Self { walker: Walker::new(header), map: Map::new(header.program()), instructions: 0 }
    }

    /// Finds the route of the next block of the trace, and leaves it in that for a router.
    pub fn mark(&mut self, block: &mut Block) -> Result<(), TraceError> {
        let mut leg = Leg::default();
        self.follow(block, &mut leg)?;
        block.leg = Some(leg);
        Ok(())
    }

    /// Makes `leg` that of the next block, and checks that the block holds just what its instructions need.
    pub(in crate::trace) fn follow(&mut self, block: &Block, leg: &mut Leg) -> Result<(), TraceError> {
        let Self { walker, map, instructions } = self;
        let program = walker.program.clone();
        let mut cursor = walker.enter(block);
        leg.visits.clear();
        // A guess, which mostly saves making more room.
        leg.visits.reserve(2 * block.taken.len());
        leg.sites.resize(block.addresses.len() + Segment::MOST_ACCESSES, Pc(0));
        loop {
            leg.visits.reserve(1);
            cursor.follow_forks(map, leg);
            if leg.visits.len() == leg.visits.capacity() || map.explore(cursor.pc, cursor.extents, &program) {
                continue;
            }
            let Some(stretch) = cursor.stretch() else { break };
            let fork = map.byway(stretch, &program);
            leg.visits.push(latest(&leg.visits).followed_by(&fork, fork.segment, stretch.next, &mut leg.sites));
        }

        leg.sites.truncate(block.addresses.len());
        if latest(&leg.visits).accesses as usize == block.addresses.len() {
            cursor.take_addresses(&leg.sites, &mut leg.addresses);
        } else {
            cursor.reject();
        }
        cursor.finish()?;

        leg.earlier = *instructions;
        leg.segments = std::mem::take(&mut map.new_segments);
        leg.is_at_an_end = walker.is_at_an_end();
        *instructions += u64::from(block.instructions);
        Ok(())
    }
}

/// The last of a block's `visits` so far, or one that stands for its beginning.
fn latest(visits: &[Visit]) -> Visit {
    visits.last().copied().unwrap_or(Visit { segment: SegmentId(0), next: Pc(0), instructions: 0, accesses: 0 })
}

impl Visit {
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

impl Cursor<'_> {
    /// Goes on for as long as `map` has a fork that fits the block, and adds the visits to `leg`. It also stops when
    /// that has no room, since a call to make more would cost the loop some of the host's registers.
    #[inline(never)]
    fn follow_forks(&mut self, map: &Map, leg: &mut Leg) {
        let (conditions, operands) = (self.taken.as_slice(), self.operands.as_slice());
        let (mut conditions_used, mut operands_used) = (0, 0);
        let mut latest = Visit { next: self.pc, ..latest(&leg.visits) };
        let end = latest.instructions + self.left;
        let (mut visits, sites) = (std::mem::take(&mut leg.visits), &mut leg.sites[..]);
        while let Some(fork) = map.fork_at(latest.next)
            && latest.instructions + u32::from(fork.length) <= end
            && visits.len() < visits.capacity()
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
            visits.push(latest);
        }

        let has_moved = end - latest.instructions < self.left;
        let is_lost = has_moved && latest.next.index() > self.extents.len();
        if is_lost || conditions_used > conditions.len() || operands_used > operands.len() {
            self.reject();
        }
        self.taken = conditions.get(conditions_used..).unwrap_or_default().iter();
        self.operands = operands.get(operands_used..).unwrap_or_default().iter();
        self.left = end - latest.instructions;
        self.pc = latest.next;
        leg.visits = visits;
    }

    /// Makes `addresses` all those that are left, which belong to `sites`.
    fn take_addresses(&mut self, sites: &[Pc], addresses: &mut Vec<Address>) {
        let previous = &mut *self.previous;
        addresses.clear();
        addresses.extend(sites.iter().zip(std::mem::take(&mut self.addresses)).map(|(site, &difference)| {
            let address = &mut previous[site.index()];
            *address = address.wrapping_add(difference);
            Address(*address as u32)
        }));
    }
}
