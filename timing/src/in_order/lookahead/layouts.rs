//! Where each segment lies in the instruction cache's blocks.

use std::ops::Range;

use tandem_shared::Address;
use tandem_shared::trace::Segment;

use super::code::Code;
use crate::parts::cache::Cache;

/// The first instruction of a segment that lies in some block. Only such a one can miss.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlockFetch {
    pub(super) address: Address,
    /// How far into the segment it is.
    pub(super) offset: u8,
    /// How many of the segment's loads and stores are its own or come later.
    pub(super) accesses_left: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// If it has only one, the second is that again. That changes nothing, and is quicker than asking how many it has.
    pub(super) fetches: [BlockFetch; 2],
    /// Any more, among [`Layouts::further_fetches`].
    pub(super) further: Range<u32>,
    /// How many it has had in bulk.
    pub(super) visits: u64,
}

#[derive(Debug, Default)]
pub(super) struct Layouts {
    /// By segment.
    pub(super) each: Vec<Layout>,
    pub(super) further_fetches: Vec<BlockFetch>,
}

impl Layouts {
    /// Lays out those of `segments` that are new.
    pub(super) fn catch_up(&mut self, segments: &[Segment], code: &Code, icache: &Cache) {
        let mut fetches = Vec::new();
        for segment in &segments[self.each.len()..] {
            let mut accesses_left = segment.pcs().filter(|&pc| code.has_access(pc)).count() as u8;
            fetches.clear();
            for (offset, pc) in (0..).zip(segment.pcs()) {
                fetches.push(BlockFetch { address: code.address(pc), offset, accesses_left });
                accesses_left -= u8::from(code.has_access(pc));
            }
            fetches.dedup_by(|later, earlier| icache.are_in_one_block(later.address, earlier.address));

            let start = self.further_fetches.len() as u32;
            self.further_fetches.extend(fetches.iter().skip(2));
            self.each.push(Layout {
                fetches: [fetches[0], *fetches.get(1).unwrap_or(&fetches[0])],
                further: start..self.further_fetches.len() as u32,
                visits: 0,
            });
        }
    }
}
