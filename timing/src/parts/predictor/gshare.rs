//! Two-bit counters, and gshare's table of them (McFarling, 1993).

use tandem_shared::Pc;

/// A saturating counter, from 0 for strongly not taken to 3 for strongly taken.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counter(u8);

impl Counter {
    pub(super) const WEAKLY_TAKEN: Self = Self(2);

    #[inline(always)]
    pub(super) fn says_taken(self) -> bool {
        self.0 >= Self::WEAKLY_TAKEN.0
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, taken: bool) {
        // For each value, the next if the branch is not taken, and if it is.
        const NEXT: [[u8; 2]; 4] = [[0, 1], [0, 2], [1, 3], [2, 3]];
        self.0 = NEXT[usize::from(self.0 % 4)][usize::from(taken)];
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
