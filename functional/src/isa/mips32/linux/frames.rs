//! The calls that have not returned, so that a fault inside a library can name the line that called it.

use tandem_shared::{Address, Pc};

/// Calls that are deeper than this are not noted.
const DEEPEST: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
struct Frame {
    call: Pc,
    stack_pointer: Address,
}

/// Returns are not watched. The stack pointer tells which calls are over, even after `longjmp` or an exception.
#[derive(Clone, Debug, Default)]
pub(super) struct Frames(Vec<Frame>);

impl Frames {
    #[inline(always)]
    pub(super) fn note_call(&mut self, call: Pc, stack_pointer: Address) {
        while self.0.pop_if(|frame| frame.stack_pointer <= stack_pointer).is_some() {}
        if self.0.len() < DEEPEST {
            self.0.push(Frame { call, stack_pointer });
        }
    }

    /// The calls that may be open, the innermost first. That one may be of the running function's own, and over.
    pub(super) fn open(&self, stack_pointer: Address) -> impl Iterator<Item = Pc> {
        self.0.iter().rev().filter(move |frame| frame.stack_pointer >= stack_pointer).map(|frame| frame.call)
    }
}
