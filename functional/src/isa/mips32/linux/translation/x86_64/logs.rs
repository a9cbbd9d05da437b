//! What translated code notes as it runs, for the trace and the stack of calls. They are told when it has stopped.

use tandem_shared::{Address, Pc};

use super::Guest;
use crate::interpreter::Sink;
use crate::isa::mips32::table::Op;
use crate::standard::RETURN_ADDRESS;

/// The address of a load or store, or a result.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Value {
    /// The instruction's position, or [`FURTHER_RESULT`].
    pub(super) pc: u32,
    pub(super) value: i32,
}

/// It stands for the instruction that has had the result before.
pub(super) const FURTHER_RESULT: u32 = u32::MAX;

/// A call, or a jump through a register.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Jump {
    pub(super) pc: u32,
    pub(super) target: u32,
    pub(super) stack_pointer: u32,
}

/// Room for entries, of which the first so many are `used`.
#[derive(Debug)]
pub(super) struct Log<T> {
    pub(super) room: Box<[T]>,
    pub(super) used: usize,
}

impl<T: Copy + Default> Log<T> {
    fn new(entries: usize) -> Self {
        Self { room: vec![T::default(); entries].into(), used: 0 }
    }

    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = T> {
        self.room[..self.used].iter().copied()
    }
}

#[derive(Debug)]
pub(super) struct Logs {
    pub(super) addresses: Log<Value>,
    /// 1 for each that holds, and otherwise 0.
    pub(super) conditions: Log<u8>,
    pub(super) results: Log<Value>,
    pub(super) jumps: Log<Jump>,
}

impl Logs {
    /// They have room for so many, each of which makes at most one entry in each log, or two results.
    pub(super) const INSTRUCTIONS: usize = 4096;

    pub(super) fn new() -> Self {
        let most = Self::INSTRUCTIONS;
        Self {
            addresses: Log::new(most),
            conditions: Log::new(most),
            results: Log::new(2 * most),
            jumps: Log::new(most),
        }
    }

    /// Tells `guest` what the interpreter would have.
    #[inline(always)]
    pub(super) fn report<S: Sink>(&self, guest: &mut Guest<'_, '_, S>) {
        let Guest { code, calls, sink, .. } = guest;
        sink.addresses(self.addresses.entries().map(|Value { pc, value }| (Pc(pc), Address(value as u32))));
        sink.branches(self.conditions.entries().map(|condition| condition != 0));
        for Value { pc, value } in self.results.entries() {
            if pc == FURTHER_RESULT { sink.further_result(value) } else { sink.result(Pc(pc), value) }
        }
        for jump in self.jumps.entries() {
            let (pc, target, stack_pointer) = (Pc(jump.pc), Pc(jump.target), Address(jump.stack_pointer));
            let instruction = &code.decoded[pc.index()];
            if matches!(instruction.op, Op::Jr | Op::Jalr) {
                sink.operand(target.0 as i32);
            }
            if instruction.op != Op::Jr {
                calls.enter(pc, target, stack_pointer);
            } else if instruction.rs == RETURN_ADDRESS {
                calls.leave(pc, target, stack_pointer);
            }
        }
    }
}
