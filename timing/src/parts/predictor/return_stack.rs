//! The return stack: where the latest calls will come back to.

use tandem_shared::Pc;

/// When it is full, a call pushes the oldest entry out.
#[derive(Clone, Debug)]
pub(super) struct ReturnStack {
    depth: usize,
    /// A ring, whose size is a power of two.
    entries: Box<[Pc]>,
    /// The latest entry is just before this.
    top: usize,
    used: usize,
}

impl ReturnStack {
    pub(super) fn new(depth: u64) -> Self {
        let depth = depth as usize;
        Self { depth, entries: vec![Pc(0); depth.next_power_of_two()].into(), top: 0, used: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, returns_to: Pc) {
        self.entries[self.top] = returns_to;
        self.top = (self.top + 1) & (self.entries.len() - 1);
        self.used = self.depth.min(self.used + 1);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Pc> {
        self.used = self.used.checked_sub(1)?;
        self.top = self.top.wrapping_sub(1) & (self.entries.len() - 1);
        Some(self.entries[self.top])
    }
}
