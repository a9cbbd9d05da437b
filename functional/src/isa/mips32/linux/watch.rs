//! Finds the first call of a function, and its return.
//!
//! That costs a run little. It already stops wherever it first comes, to decode, and only then is the watch asked.

use std::ops::Range;

use tandem_shared::{Address, Pc};

use super::code::DecodedCode;
use crate::isa::mips32::state::{Registers, SP};
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;
use crate::standard::RETURN_ADDRESS;

#[derive(Clone, Debug)]
pub(super) enum Watch {
    Off,
    /// For the run to come to any of these.
    Call(Vec<Address>),
    Return {
        to: Address,
        /// As it was at the call.
        stack_pointer: Address,
        /// The function that made the call, unless a tail call has led back into it.
        caller: Range<u32>,
    },
}

impl Watch {
    /// Whether what is watched for happens as the run comes to `pc`, which `code` has not decoded.
    pub(super) fn is_met(&mut self, pc: Pc, registers: &Registers, code: &mut DecodedCode) -> bool {
        let address = code.file.extent.address_of(pc);
        let value = |register| Address(registers.integer(register) as u32);
        match self {
            Self::Call(starts) if starts.contains(&address) => {
                let to = value(RETURN_ADDRESS);
                let caller = code.file.executable.function_around(Address(to.0.wrapping_sub(4))).unwrap_or_default();
                *self = Self::Return { to, stack_pointer: value(SP), caller };
                code.forget_all();
                true
            }
            Self::Return { to, stack_pointer, caller } => {
                if address.0 == caller.start && value(SP) == *stack_pointer {
                    *caller = 0..0;
                }
                // An exception or `longjmp` comes back elsewhere in the caller, or further out still.
                let is_back = address == *to || caller.contains(&address.0);
                let is_over = value(SP) > *stack_pointer || (value(SP) == *stack_pointer && is_back);
                if is_over {
                    *self = Self::Off;
                }
                is_over
            }
            Self::Off | Self::Call(_) => false,
        }
    }

    /// Whether the run must stop every time at the instruction that `code` has decoded at `pc`. A recursion may pass
    /// there before the call is over.
    pub(super) fn is_at(&self, pc: Pc, code: &DecodedCode) -> bool {
        let Self::Return { to, caller, .. } = self else { return false };
        let address = code.file.extent.address_of(pc);
        let is_a_way_out = address == *to || address.0 == caller.start || may_unwind(&code.decoded[pc.index()]);
        is_a_way_out && code.is_decoded(pc)
    }

    /// Makes sure of the next stop, now that such an instruction at `pc` has run.
    pub(super) fn renew(&self, pc: Pc, registers: &Registers, code: &mut DecodedCode) {
        let now = Address(registers.integer(SP) as u32);
        match self {
            // The run may go on anywhere, even where it has already been in this call.
            Self::Return { stack_pointer, .. } if now >= *stack_pointer => code.forget_all(),
            _ => code.forget(pc),
        }
    }
}

/// Whether `instruction` can drop many frames at once: `longjmp` loads the stack pointer, and an exception adds to it.
fn may_unwind(instruction: &Decoded) -> bool {
    match instruction.op {
        Op::Lw => instruction.rt == SP,
        Op::Addu => instruction.rd == SP,
        _ => false,
    }
}
