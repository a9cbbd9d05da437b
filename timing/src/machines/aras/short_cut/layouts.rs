//! What all the visits to a segment have in common.

use std::ops::Range;

use tandem_shared::trace::{Segment, SegmentId};
use tandem_shared::{Address, Pc};

use super::chunk::Outline;
use crate::by_position::ByPosition;
use crate::machines::aras::record::Needs;

/// The first instruction of a segment that lies in some block of the instruction cache. Only such a one can miss.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlockFetch {
    pub(super) pc: Pc,
    pub(super) address: Address,
}

#[derive(Debug)]
struct Layout {
    /// That of a visit with no miss.
    outline: Outline,
    /// Among [`Layouts::fetches`].
    fetches: Range<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Layouts {
    /// By segment.
    each: Vec<Layout>,
    fetches: Vec<BlockFetch>,
}

impl Layouts {
    /// Lays out those of `segments` that are new. `block_of` gives the number of an address's block.
    pub(super) fn catch_up(
        &mut self,
        segments: &[Segment],
        needs: &ByPosition<Needs>,
        block_of: impl Fn(Address) -> u32,
    ) {
        for segment in &segments[self.each.len()..] {
            let (start, mut outline, mut latest_block) = (self.fetches.len() as u32, Outline::default(), None);
            for pc in segment.pcs() {
                let Needs { fetch_address: address, sequels, .. } = needs[pc];
                outline.push(pc, sequels[usize::from(segment.is_taken_at(pc))]);
                let block = Some(block_of(address));
                if block != latest_block {
                    self.fetches.push(BlockFetch { pc, address });
                }
                latest_block = block;
            }
            self.each.push(Layout { outline, fetches: start..self.fetches.len() as u32 });
        }
    }

    /// That of a visit to `segment` with no miss.
    #[inline(always)]
    pub(super) fn outline(&self, segment: SegmentId) -> Outline {
        self.each[segment.index()].outline
    }

    #[inline(always)]
    pub(super) fn fetches(&self, segment: SegmentId) -> &[BlockFetch] {
        let Range { start, end } = self.each[segment.index()].fetches;
        &self.fetches[start as usize..end as usize]
    }
}
