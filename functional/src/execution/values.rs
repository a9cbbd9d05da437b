//! Keeping every value that the instructions of a trace load, store and produce.

use std::ops::RangeInclusive;

use tandem_shared::effects::{Executed, Values};

use super::{Execution, tracing};

/// Values take far more room than the rest of a trace, so a block that has them ends sooner.
const MOST_INSTRUCTIONS: u64 = 4096;
const MOST_BYTES: usize = 1 << 20;

impl Execution {
    /// The same run, whose trace is to keep all its values, even in a file. That makes it many times slower and larger.
    pub fn with_values(self) -> Self {
        Self { header: self.header.clone().with_values(), valued: Some(1..=u64::MAX), ..self }
    }

    /// The same run, with [`Block::values`](tandem_shared::Block::values) for at least these instructions of its trace,
    /// counted from 1. Unless [`Execution::with_values`] asks for all, none is saved in a file.
    pub fn with_values_of(self, window: RangeInclusive<u64>) -> Self {
        if self.header.has_values() { self } else { Self { valued: Some(window), ..self } }
    }

    /// Records up to `budget` instructions with their values, and says how many it did.
    pub(super) fn record_values(&mut self, budget: u64, mut show: impl FnMut(&Executed)) -> u64 {
        let mut values = Values::new(&self.runner.state, self.debug_info().byte_order());
        let mut bytes = 0;
        while (values.effects.len() as u64) < budget.min(MOST_INSTRUCTIONS)
            && bytes < MOST_BYTES
            && let Some(executed) = self.runner.step(tracing(&self.header, &mut self.recorder))
        {
            show(&executed);
            bytes += executed.effects.bytes();
            values.effects.push(executed.effects);
        }
        (self.runner.show_progress)(self.runner.executed());
        let recorded = values.effects.len() as u64;
        self.recorder.values(values);
        recorded
    }
}
