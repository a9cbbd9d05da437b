//! One visit to a segment of the program, with all that its timing depends on.

use tandem_shared::trace::Segment;
use tandem_shared::{Address, Pc};

use super::pipeline::Traveller;
use crate::by_position::ByPosition;
use crate::event::{Cache, Instance};
use crate::machines::aras::micro_op::{MicroOp, MicroOps};
use crate::machines::aras::plan::Plan;
use crate::machines::aras::record::{Needs, Record, RecordRef, Sequel};

// The bits that each instruction has.
const MISSES_CODE: u64 = 1;
const MISSES_DATA: u64 = 2;
const SEQUEL_FROM: u32 = 2;
const BITS: u32 = 4;
const _: () = assert!(BITS * Segment::LONGEST <= u64::BITS);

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
    additions: [u64; Segment::LONGEST as usize],
}

impl Outline {
    /// Adds the instruction at `pc`, which is its first or follows its last.
    #[inline(always)]
    pub(super) fn push(&mut self, pc: Pc, sequel: Sequel) {
        if self.length == 0 {
            self.first = pc;
        }
        self.outcomes |= (sequel as u64) << SEQUEL_FROM << (self.length * BITS);
        self.length += 1;
    }

    /// Notes that its instruction at `pc` misses in `cache`.
    #[inline(always)]
    pub(super) fn note_miss(&mut self, pc: Pc, cache: Cache) {
        let bit = if cache == Cache::Instruction { MISSES_CODE } else { MISSES_DATA };
        self.outcomes |= bit << ((pc.0 - self.first.0) * BITS);
    }
}

impl Chunk {
    /// Makes it the empty one that follows.
    #[inline(always)]
    pub(super) fn restart(&mut self) {
        self.earlier = self.last_number();
        self.outline = Outline::default();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, record: &RecordRef<'_>) {
        self.additions[self.outline.length as usize] = record.addition;
        self.outline.push(record.who.pc, record.sequel);
    }

    /// Gives the addition of each instruction from now on this `time`.
    pub(super) fn set_additions(&mut self, time: u64) {
        self.additions.fill(time);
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
                addition: if needs[pc].addition.is_some() { self.additions[place as usize] } else { 0 },
            };
            let misses = (MicroOps::default().with_if(bits & MISSES_CODE != 0, MicroOp::Itag))
                .with_if(bits & MISSES_DATA != 0, MicroOp::Mem);
            Traveller { record, misses, own_time: plan.own_time(&record) }
        })
    }
}
