//! Where fetch goes after a branch or jump, before decode has resolved it.

use tandem_shared::Pc;
use tandem_shared::isa::Flow;
use tandem_shared::trace::Stretch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Policy {
    NotTaken,
    BackwardTaken,
    TwoBit,
}

const WEAKLY_TAKEN: u8 = 2;
const STRONGLY_TAKEN: u8 = 3;

#[derive(Clone, Copy, Debug)]
struct Entry {
    branch: Pc,
    target: Pc,
    counter: u8,
}

/// A direct-mapped target buffer. A transfer enters it when it is first taken.
#[derive(Clone, Debug)]
pub(super) struct Predictor {
    policy: Policy,
    entries: Vec<Option<Entry>>,
}

impl Predictor {
    pub(super) fn new(policy: Policy, entries: u64) -> Self {
        Self { policy, entries: vec![None; if policy == Policy::NotTaken { 0 } else { entries as usize }] }
    }

    /// The target predicted for the transfer that ends `stretch`, if any. It then learns the outcome.
    #[inline(always)]
    pub(super) fn predict(&mut self, stretch: &Stretch) -> Option<Pc> {
        let branch = stretch.last();
        let index = branch.index().checked_rem(self.entries.len())?;
        let Some(entry) = self.entries[index].as_mut().filter(|entry| entry.branch == branch) else {
            if stretch.taken {
                self.entries[index] = Some(Entry { branch, target: stretch.next, counter: WEAKLY_TAKEN });
            }
            return None;
        };
        let follows = match self.policy {
            Policy::BackwardTaken => stretch.flow != Flow::Branch || entry.target <= branch,
            _ => entry.counter >= WEAKLY_TAKEN,
        };
        let prediction = follows.then_some(entry.target);
        if stretch.taken {
            (entry.target, entry.counter) = (stretch.next, STRONGLY_TAKEN.min(entry.counter + 1));
        } else {
            entry.counter = entry.counter.saturating_sub(1);
        }
        prediction
    }
}
