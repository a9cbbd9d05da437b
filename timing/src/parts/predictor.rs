//! The branch predictor: where fetch goes after a branch or jump, before that has been resolved.

use tandem_shared::Pc;
use tandem_shared::instruction::Flow;
use tandem_shared::trace::Stretch;

use crate::figures::Branches;
use crate::settings::{Choice, Key, Values};

pub(crate) const POLICY: Key<Policy> = Key::choice("branch-predictor", Policy::NotTaken, "Where fetch goes on");
pub(crate) const ENTRIES: Key<u64> = Key::count("predictor-entries", 16, "Entries in the branch target buffer");

/// Whether a transfer that is in the target buffer is predicted to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    /// Never: there is no buffer.
    NotTaken,
    /// If it is a jump, or a branch that goes backwards.
    BackwardTaken,
    /// If its saturating counter says so.
    TwoBit,
}

impl Choice for Policy {
    const WORDS: &'static [(&'static str, Self)] =
        &[("not-taken", Self::NotTaken), ("backward-taken", Self::BackwardTaken), ("two-bit", Self::TwoBit)];
}

const WEAKLY_TAKEN: u8 = 2;
const STRONGLY_TAKEN: u8 = 3;

#[derive(Clone, Copy, Debug)]
struct Entry {
    branch: Pc,
    target: Pc,
    counter: u8,
}

/// Where control really went after one instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub(crate) pc: Pc,
    pub(crate) flow: Flow,
    pub(crate) taken: bool,
    pub(crate) next: Pc,
}

impl Resolution {
    /// That of the last instruction of `stretch`.
    #[inline(always)]
    pub(crate) fn ending(stretch: &Stretch) -> Self {
        Self { pc: stretch.last(), flow: stretch.flow, taken: stretch.taken, next: stretch.next }
    }
}

/// How a prediction turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prediction {
    Right,
    /// Fetch went on at `fetched`, on the wrong path.
    Wrong {
        fetched: Pc,
    },
}

/// A direct-mapped target buffer. A transfer enters it when it is first taken.
#[derive(Clone, Debug)]
pub(crate) struct Predictor {
    policy: Policy,
    entries: Vec<Option<Entry>>,
    pub(crate) counts: Branches,
}

impl Predictor {
    pub(crate) fn new(values: &Values) -> Self {
        let policy = values.get(POLICY);
        let entries = if policy == Policy::NotTaken { 0 } else { values.get(ENTRIES) as usize };
        Self { policy, entries: vec![None; entries], counts: Branches::default() }
    }

    /// Predicts an instruction, and then learns what it really did. Only a branch or jump can be wrong, or is counted.
    #[inline(always)]
    pub(crate) fn predict(&mut self, real: Resolution) -> Prediction {
        if !real.flow.is_transfer() {
            return Prediction::Right;
        }
        let predicted = self.target(real);
        let actual = if real.taken { Some(real.next) } else { None };
        self.counts.executed += 1;
        if predicted == actual {
            return Prediction::Right;
        }
        self.counts.mispredicted += 1;
        Prediction::Wrong { fetched: predicted.unwrap_or(real.pc.plus(1)) }
    }

    /// The predicted target, if the transfer is predicted to be taken.
    #[inline(always)]
    fn target(&mut self, real: Resolution) -> Option<Pc> {
        if self.entries.is_empty() {
            return None;
        }
        let branch = real.pc;
        let index = branch.index() % self.entries.len();
        let Some(entry) = self.entries[index].as_mut().filter(|entry| entry.branch == branch) else {
            if real.taken {
                self.entries[index] = Some(Entry { branch, target: real.next, counter: WEAKLY_TAKEN });
            }
            return None;
        };
        let is_predicted_taken = match self.policy {
            Policy::NotTaken => false,
            Policy::BackwardTaken => real.flow != Flow::Branch || entry.target <= branch,
            Policy::TwoBit => entry.counter >= WEAKLY_TAKEN,
        };
        let predicted = if is_predicted_taken { Some(entry.target) } else { None };

        if real.taken {
            entry.target = real.next;
            entry.counter = STRONGLY_TAKEN.min(entry.counter + 1);
        } else {
            entry.counter = entry.counter.saturating_sub(1);
        }
        predicted
    }
}
