//! The integer registers through a window, read from the trace's results.

use tandem_shared::trace::Stepper;
use tandem_shared::{Block, Header};

use crate::view::Window;

pub(super) struct Registers {
    stepper: Stepper,
    window: Window,
    seen: u64,
    /// As they are before the window's first instruction.
    pub(super) start: [i32; 32],
    results: Vec<Option<(u8, i32)>>,
}

impl Registers {
    pub(super) fn new(header: &Header, window: Window) -> Self {
        Self { stepper: Stepper::new(header, true), window, seen: 0, start: header.registers(), results: Vec::new() }
    }

    pub(super) fn block(&mut self, block: &Block) {
        if self.seen >= *self.window.end() {
            return;
        }
        // The machine walks the same block next, and reports any damage.
        let _ = self.stepper.walk(block, |step| {
            self.seen += 1;
            match step.result {
                _ if self.window.contains(&self.seen) => self.results.push(step.result),
                Some((register, value)) if self.seen < *self.window.start() => {
                    self.start[usize::from(register)] = value
                }
                _ => {}
            }
        });
    }

    /// The register that instruction `number` of the run wrote, and the value.
    pub(super) fn result(&self, number: u64) -> Option<(u8, i32)> {
        *self.results.get(number.checked_sub(*self.window.start())? as usize)?
    }
}
