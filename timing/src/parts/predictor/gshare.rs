//! Two-bit counters, and gshare's table of them (McFarling, 1993).

use tandem_shared::Pc;

/// A saturating counter, from 0 for strongly not taken to 3 for strongly taken.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counter(u8);

impl Counter {
    pub(super) const WEAKLY_TAKEN: Self = Self(2);
    const STRONGLY_TAKEN: Self = Self(3);

    #[inline(always)]
    pub(super) fn says_taken(self) -> bool {
        self.0 >= Self::WEAKLY_TAKEN.0
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, taken: bool) {
        self.0 = if taken { Self::STRONGLY_TAKEN.0.min(self.0 + 1) } else { self.0.saturating_sub(1) };
    }
}

/// Counters that are chosen by a branch's position and the latest outcomes of all branches together.
#[derive(Clone, Debug)]
pub(super) struct Gshare {
    /// A bit for each outcome, 1 if taken. The latest is the lowest.
    history: usize,
    counters: Vec<Counter>,
}

impl Gshare {
    pub(super) fn new(history_bits: u64) -> Self {
        Self { history: 0, counters: vec![Counter::WEAKLY_TAKEN; 1 << history_bits] }
    }

    /// Predicts whether the conditional `branch` is taken, and then learns whether it was.
    #[inline(always)]
    pub(super) fn predict(&mut self, branch: Pc, taken: bool) -> bool {
        let index = (branch.index() ^ self.history) & (self.counters.len() - 1);
        let says_taken = self.counters[index].says_taken();
        self.counters[index].learn(taken);
        self.history = self.history << 1 | usize::from(taken);
        says_taken
    }
}
