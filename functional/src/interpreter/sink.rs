//! Where an interpreter reports what it resolves. Each is compiled in, so an unwanted report costs nothing.

use tandem_shared::effects::Filled;
use tandem_shared::state::Cell;
use tandem_shared::trace::{Detail, Recorder};
use tandem_shared::{Address, Pc, Register, Section};

/// An instruction reports only once it can no longer fault.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "some of it is only for translated code"))]
pub(crate) trait Sink {
    /// Whether each instruction must have been described before it runs.
    const NEEDS_DESCRIPTIONS: bool;
    /// Whether someone is looking for a bug. Calls are then followed, and each element that a vector moves is reported.
    const IS_DEBUGGING: bool = false;
    /// What trace it keeps, unless it is debugging.
    const DETAIL: Option<Detail> = None;

    // These are the `Recorder`'s methods of the same names.
    #[inline]
    fn section(&mut self, _section: Section) {}
    #[inline]
    fn branch(&mut self, _taken: bool) {}
    #[inline]
    fn address(&mut self, _pc: Pc, _address: Address) {}
    #[inline]
    fn branches(&mut self, _taken: impl Iterator<Item = bool>) {}
    #[inline]
    fn addresses(&mut self, _addresses: impl Iterator<Item = (Pc, Address)>) {}
    #[inline]
    fn operand(&mut self, _value: i32) {}
    #[inline]
    fn result(&mut self, _pc: Pc, _value: i32) {}
    #[inline]
    fn further_result(&mut self, _value: i32) {}

    // The rest are for debugging.
    /// Whether the run is to stop short of the instruction at `pc`. `integer` gives an integer register, by its number.
    #[inline(always)]
    fn pauses_before(&mut self, _pc: Pc, _integer: impl Fn(u8) -> i64) -> bool {
        false
    }
    #[inline(always)]
    fn load(&mut self, _cell: Cell, _value: u64) {}
    /// The low bits of `new` are about to take the place of `old`. This alone comes before a fault would.
    #[inline(always)]
    fn store(&mut self, _cell: Cell, _new: u64, _old: impl FnOnce() -> u64) {}
    /// The instruction has written just these `registers`, which its description cannot tell for certain.
    #[inline(always)]
    fn writes_only(&mut self, _registers: &[Register]) {}
    /// The system has served the instruction, and has `filled` this memory for it.
    #[inline(always)]
    fn served(&mut self, _filled: &mut Vec<Filled>) {}
}

pub(super) struct NoTrace;

impl Sink for NoTrace {
    const NEEDS_DESCRIPTIONS: bool = false;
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
    const NEEDS_DESCRIPTIONS: bool = true;
    const DETAIL: Option<Detail> = Some(if RESULTS { Detail::Full } else { Detail::Lean });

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
    fn branches(&mut self, taken: impl Iterator<Item = bool>) {
        self.recorder.branches(taken);
    }

    #[inline(always)]
    fn addresses(&mut self, addresses: impl Iterator<Item = (Pc, Address)>) {
        self.recorder.addresses(addresses);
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
