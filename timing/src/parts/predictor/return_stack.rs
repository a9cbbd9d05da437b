//! The return stack: where the latest calls will come back to.

use std::collections::VecDeque;

use tandem_shared::Pc;

/// When it is full, a call pushes the oldest entry out.
#[derive(Clone, Debug)]
pub(super) struct ReturnStack {
    depth: usize,
    /// The latest is at the back.
    entries: VecDeque<Pc>,
}

impl ReturnStack {
    pub(super) fn new(depth: u64) -> Self {
        Self { depth: depth as usize, entries: VecDeque::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, returns_to: Pc) {
        self.entries.push_back(returns_to);
        if self.entries.len() > self.depth {
            self.entries.pop_front();
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Pc> {
        self.entries.pop_back()
    }
}
