//! Snapshots recur, so what a chunk does to one is remembered: how long it takes, and what that time is charged to.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chunk::Outline;
use super::pipeline::Pipeline;
use super::snapshot::Snapshot;
use crate::event::Activity;
use crate::figures::BlockUse;
use crate::machines::aras::critical_path::Charges;
use crate::time::Time;

/// Roughly the bytes that may be remembered. The tests have so few that their short programs fill them.
const CAPACITY: usize = if cfg!(test) { 256 << 10 } else { 56 << 20 };
/// Remembering a transition costs about as much as timing its chunk this many times.
const USES_THAT_PAY: u64 = 3;

/// Where a run is in the memo: the number of its snapshot, and the time of its next admission.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) snapshot: u32,
    pub(super) now: Time,
}

/// What a chunk adds to the accounts.
#[derive(Debug)]
pub(super) struct Bill {
    pub(super) charges: Charges,
    pub(super) figures: Vec<BlockUse>,
}

#[derive(Debug)]
struct Transition {
    next: u32,
    duration: u64,
    uses: u64,
    bill: Box<Bill>,
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    snapshots: IndexSet<Snapshot, FxBuildHasher>,
    transitions: FxHashMap<(u32, Outline), Transition>,
    /// An estimate, which allows for the spare room of the tables.
    bytes: usize,
}

impl Memo {
    /// Moves `place` to where `chunk` leads and says so, if that is remembered. It counts as used.
    #[inline(always)]
    pub(super) fn follow(&mut self, place: &mut Place, chunk: Outline) -> bool {
        let Some(transition) = self.transitions.get_mut(&(place.snapshot, chunk)) else { return false };
        transition.uses += 1;
        *place = Place { snapshot: transition.next, now: place.now + transition.duration };
        true
    }

    pub(super) fn snapshot(&self, place: Place) -> &Snapshot {
        &self.snapshots[place.snapshot as usize]
    }

    /// The number of `snapshot`. Equal ones have the same.
    pub(super) fn intern(&mut self, snapshot: Snapshot) -> u32 {
        let bytes = snapshot.bytes();
        let (number, is_new) = self.snapshots.insert_full(snapshot);
        self.bytes += if is_new { bytes + size_of::<Snapshot>() } else { 0 };
        number as u32
    }

    /// Remembers that `chunk` has led `from` one place `to` another, with this `bill`.
    pub(super) fn remember(&mut self, from: Place, chunk: Outline, to: Place, mut bill: Bill) {
        bill.charges.losses.shrink_to_fit();
        self.bytes += 4 * size_of::<(Outline, Transition)>() + size_of::<Bill>() + size_of_val(&bill.figures[..]);
        self.bytes += size_of_val(&bill.charges.losses[..]) + size_of_val(&bill.charges.blocks[..]);
        let transition = Transition { next: to.snapshot, duration: to.now - from.now, uses: 1, bill: Box::new(bill) };
        self.transitions.insert((from.snapshot, chunk), transition);
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > CAPACITY
    }

    /// Whether its transitions have been used often enough to be worth remembering.
    pub(super) fn has_paid(&self) -> bool {
        let uses: u64 = self.transitions.values().map(|transition| transition.uses).sum();
        uses >= USES_THAT_PAY * self.transitions.len() as u64
    }

    /// Forgets everything, adding the bill of each use to the accounts of `pipeline`.
    pub(super) fn settle(&mut self, pipeline: &mut Pipeline) {
        for Transition { uses, bill, .. } in std::mem::take(self).transitions.into_values() {
            pipeline.critical_path.add_charges(&bill.charges, uses);
            for (sum, block) in pipeline.figures.iter_mut().zip(&bill.figures) {
                sum.instructions += block.instructions * uses;
                for &activity in Activity::ALL {
                    sum.times[activity] += block.times[activity] * uses;
                }
            }
        }
    }
}
