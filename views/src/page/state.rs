//! The registers through a window, read from the trace's results.

use tandem_shared::trace::{Detail, RegisterValue, Stepper};
use tandem_shared::{Block, Header, RegisterId, RegisterSet};

use super::data::{RegisterStart, RegisterWrite};
use crate::view::Window;

/// Follows the registers whose results are recorded, which are those that the page shows.
pub(super) struct Registers<'a> {
    header: &'a Header,
    shown: RegisterSet,
    stepper: Stepper,
    window: Window,
    /// How many instructions of the run have gone by.
    seen: u64,
    /// Each register as it is before the window's first instruction.
    start: [i64; RegisterId::COUNT],
    /// What each instruction of the window wrote.
    results: Vec<Vec<RegisterValue>>,
}

impl<'a> Registers<'a> {
    pub(super) fn new(header: &'a Header, window: Window) -> Self {
        Self {
            header,
            shown: header.program().architecture().recorded(),
            stepper: Stepper::new(header, Detail::Full),
            window,
            seen: 0,
            start: std::array::from_fn(|index| RegisterId::new(index).map_or(0, |id| header.start_value(id))),
            results: Vec::new(),
        }
    }

    pub(super) fn block(&mut self, block: &Block) {
        if self.seen >= *self.window.end() {
            return;
        }
        // The machine walks the same block next, and reports any damage.
        let _ = self.stepper.walk(block, |step| {
            self.seen += 1;
            if self.window.contains(&self.seen) {
                self.results.push(step.results.to_vec());
            } else if self.seen < *self.window.start() {
                for result in step.results {
                    self.start[result.register.index()] = result.value;
                }
            }
        });
    }

    /// Each register as the window opened. A lean trace does not have their values.
    pub(super) fn start(&self) -> Option<Vec<RegisterStart<'a>>> {
        if self.header.is_lean() {
            return None;
        }
        let architecture = self.header.program().architecture();
        let start = |id: RegisterId| RegisterStart {
            name: architecture.name_of(id),
            value: self.start[id.index()].to_string(),
        };
        Some(self.shown.iter().map(start).collect())
    }

    /// What instruction `number` of the run wrote.
    pub(super) fn writes(&self, number: u64) -> Vec<RegisterWrite> {
        let results = number.checked_sub(*self.window.start()).and_then(|offset| self.results.get(offset as usize));
        let write = |result: &RegisterValue| RegisterWrite {
            position: self.shown.iter().take_while(|&id| id != result.register).count(),
            value: result.value.to_string(),
        };
        results.into_iter().flatten().map(write).collect()
    }
}
