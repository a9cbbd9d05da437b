//! A few instructions that have run one after another, with all that their timing depends on.

use tandem_shared::{Address, Pc};

use super::pipeline::Traveller;
use crate::by_position::ByPosition;
use crate::event::Instance;
use crate::machines::aras::micro_op::{MicroOp, MicroOps};
use crate::machines::aras::plan::Plan;
use crate::machines::aras::record::{Needs, Record, RecordRef, Sequel};

/// A chunk ends before a position that is a multiple of this, so that the same code is always cut in the same places.
const LONGEST: u32 = 16;

// The bits that each instruction has.
const MISSES_CODE: u64 = 1;
const MISSES_DATA: u64 = 2;
const SEQUEL_FROM: u32 = 2;
const BITS: u32 = 4;

/// All of a chunk but the times of its additions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    first: Pc,
    length: u32,
    /// For each instruction in turn, its misses and its sequel.
    outcomes: u64,
}

#[derive(Debug, Default)]
pub(super) struct Chunk {
    pub(super) outline: Outline,
    /// How many instructions ran before it.
    earlier: u64,
    additions: [u64; LONGEST as usize],
}

/// Whether an instruction hits in each cache, or has no need of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hits {
    pub(super) code: bool,
    pub(super) data: bool,
}

impl Chunk {
    /// Whether the instruction at `pc` can be its next.
    #[inline(always)]
    pub(super) fn goes_on_at(&self, pc: Pc) -> bool {
        pc == self.outline.first.plus(self.outline.length) && !pc.0.is_multiple_of(LONGEST)
    }

    /// Makes it the empty one that follows, and begins at `first`.
    #[inline(always)]
    pub(super) fn restart(&mut self, first: Pc) {
        self.earlier = self.last_number();
        self.outline = Outline { first, length: 0, outcomes: 0 };
    }

    #[inline(always)]
    pub(super) fn push(&mut self, record: &RecordRef<'_>, hits: Hits) {
        let misses = (u64::from(!hits.code) * MISSES_CODE) | (u64::from(!hits.data) * MISSES_DATA);
        let place = self.outline.length % LONGEST;
        self.outline.outcomes |= (misses | (record.sequel as u64) << SEQUEL_FROM) << (place * BITS);
        self.additions[place as usize] = record.addition;
        self.outline.length += 1;
    }

    /// The number in the run of its last instruction.
    #[inline(always)]
    pub(super) fn last_number(&self) -> u64 {
        self.earlier + u64::from(self.outline.length)
    }

    #[inline(always)]
    pub(super) fn travellers<'a>(
        &self,
        needs: &'a ByPosition<Needs>,
        plan: &Plan,
    ) -> impl Iterator<Item = Traveller<'a>> {
        (0..self.outline.length).map(move |place| {
            let (pc, bits) = (self.outline.first.plus(place), self.outline.outcomes >> (place * BITS));
            let record = Record {
                who: Instance::real(self.earlier + u64::from(place) + 1, pc),
                needs: &needs[pc],
                data_address: Address(0),
                sequel: Sequel::ALL[(bits % (1 << BITS)) as usize >> SEQUEL_FROM],
                addition: self.additions[place as usize],
            };
            let misses = (MicroOps::default().with_if(bits & MISSES_CODE != 0, MicroOp::Itag))
                .with_if(bits & MISSES_DATA != 0, MicroOp::Mem);
            Traveller { record, misses, own_time: plan.own_time(&record) }
        })
    }
}
