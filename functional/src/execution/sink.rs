//! Where an interpreter reports what it resolves. Each is compiled in, so an unwanted report costs nothing.

use tandem_shared::trace::Recorder;
use tandem_shared::{Address, Pc};

/// An instruction reports only once it can no longer fault.
pub(super) trait Sink {
    #[inline]
    fn branch(&mut self, _taken: bool) {}
    #[inline]
    fn address(&mut self, _pc: Pc, _address: Address) {}
    #[inline]
    fn operand(&mut self, _value: i32) {}
    #[inline]
    fn result(&mut self, _pc: Pc, _value: i32) {}
}

/// No trace.
pub(super) struct Quiet;

impl Sink for Quiet {}

/// A trace, with or without register results.
pub(super) struct Recording<'a, const RESULTS: bool>(pub(super) &'a mut Recorder);

impl<const RESULTS: bool> Sink for Recording<'_, RESULTS> {
    #[inline(always)]
    fn branch(&mut self, taken: bool) {
        self.0.branch(taken);
    }

    #[inline(always)]
    fn address(&mut self, pc: Pc, address: Address) {
        self.0.address(pc, address);
    }

    #[inline(always)]
    fn operand(&mut self, value: i32) {
        self.0.operand(value);
    }

    #[inline(always)]
    fn result(&mut self, pc: Pc, value: i32) {
        if RESULTS {
            self.0.result(pc, value);
        }
    }
}
