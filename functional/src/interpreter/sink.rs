//! Where an interpreter reports what it resolves. Each is compiled in, so an unwanted report costs nothing.

use tandem_shared::trace::Recorder;
use tandem_shared::{Address, Pc, Section};

/// Each method is the [`Recorder`]'s of that name. An instruction reports only once it can no longer fault.
pub(crate) trait Sink {
    const KEEPS_TRACE: bool;

    #[inline]
    fn section(&mut self, _section: Section) {}
    #[inline]
    fn branch(&mut self, _taken: bool) {}
    #[inline]
    fn address(&mut self, _pc: Pc, _address: Address) {}
    #[inline]
    fn operand(&mut self, _value: i32) {}
    #[inline]
    fn result(&mut self, _pc: Pc, _value: i32) {}
    #[inline]
    fn further_result(&mut self, _value: i32) {}
}

pub(super) struct NoTrace;

impl Sink for NoTrace {
    const KEEPS_TRACE: bool = false;
}

pub(super) type FullTrace<'a> = Recording<'a, true>;
pub(super) type LeanTrace<'a> = Recording<'a, false>;

/// A trace, with or without register results.
pub(super) struct Recording<'a, const RESULTS: bool> {
    recorder: &'a mut Recorder,
}

impl<'a, const RESULTS: bool> Recording<'a, RESULTS> {
    pub(super) fn new(recorder: &'a mut Recorder) -> Self {
        Self { recorder }
    }
}

impl<const RESULTS: bool> Sink for Recording<'_, RESULTS> {
    const KEEPS_TRACE: bool = true;

    fn section(&mut self, section: Section) {
        self.recorder.section(section);
    }

    #[inline(always)]
    fn branch(&mut self, taken: bool) {
        self.recorder.branch(taken);
    }

    #[inline(always)]
    fn address(&mut self, pc: Pc, address: Address) {
        self.recorder.address(pc, address);
    }

    #[inline(always)]
    fn operand(&mut self, value: i32) {
        self.recorder.operand(value);
    }

    #[inline(always)]
    fn result(&mut self, pc: Pc, value: i32) {
        if RESULTS {
            self.recorder.result(pc, value);
        }
    }

    #[inline(always)]
    fn further_result(&mut self, value: i32) {
        if RESULTS {
            self.recorder.further_result(value);
        }
    }
}
