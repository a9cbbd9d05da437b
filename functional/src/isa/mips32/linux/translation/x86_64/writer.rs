//! The terms in which instructions are translated.

use std::collections::HashMap;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};
use tandem_shared::Pc;
use tandem_shared::state::ByteOrder;
use tandem_shared::trace::Detail;

use super::Guest;
use super::frame::Frame;
use super::logs::{FURTHER_RESULT, Value};
use crate::interpreter::Sink;
use crate::isa::mips32::memory_map::Code;
use crate::isa::mips32::state::Registers;

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Then {
    /// To the next. It is in no delay slot, or in that of a branch that is not taken.
    Next,
    To(Pc),
    /// To the position in the host's register `target`.
    ToTarget,
}

/// An instruction in its basic block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) pc: Pc,
    /// How many of the block's instructions are this one or come later.
    pub(super) left: u32,
    pub(super) then: Then,
}

/// A way to stop just before an instruction, so that the interpreter executes it.
#[derive(Clone, Copy, Debug)]
struct Refusal {
    label: DynamicLabel,
    place: Place,
}

/// Writes the code of one batch.
pub(super) struct Writer {
    pub(super) code: VecAssembler<X64Relocation>,
    pub(super) extent: Code,
    pub(super) byte_order: ByteOrder,
    detail: Option<Detail>,
    /// Where each basic block of the batch begins.
    pub(super) labels: HashMap<Pc, DynamicLabel>,
    /// They are seldom taken, so they are written after all the blocks.
    refusals: Vec<Refusal>,
}

/// Where the integer register `number` is, from `guest`.
pub(super) fn integer(number: u8) -> i32 {
    Registers::INTEGERS + 4 * i32::from(number)
}

/// The same for a word of the floating-point registers.
pub(super) fn float(number: u8) -> i32 {
    Registers::FLOATS + 4 * i32::from(number % 64)
}

/// The same for two, of which the first is even.
pub(super) fn double(number: u8) -> i32 {
    float(number & !1)
}

impl Writer {
    pub(super) fn new<S: Sink>(guest: &Guest<'_, '_, S>) -> Self {
        Self {
            code: VecAssembler::new(0),
            extent: guest.code.file.extent,
            byte_order: guest.space.pages.byte_order,
            detail: S::DETAIL,
            labels: HashMap::new(),
            refusals: Vec::new(),
        }
    }

    /// Puts the integer register `number` into `eax`.
    pub(super) fn get(&mut self, number: u8) {
        x64!(self; mov eax, [guest + integer(number)]);
    }

    /// Makes `eax` the result of the instruction at `pc`, in the integer register `number`. `$zero` stays 0.
    pub(super) fn set(&mut self, number: u8, pc: Pc) {
        if number != 0 {
            x64!(self; mov [guest + integer(number)], eax);
            self.log_result(pc.0);
        }
    }

    /// Makes `edx` and `eax` its results, in HI and LO.
    pub(super) fn set_hi_lo(&mut self, pc: Pc) {
        x64!(self; mov [guest + Registers::HI], edx; mov [guest + Registers::LO], eax; xchg eax, edx);
        self.log_result(pc.0);
        x64!(self; mov eax, edx);
        self.log_result(FURTHER_RESULT);
    }

    /// Logs `eax`.
    pub(super) fn log_result(&mut self, pc: u32) {
        if self.detail == Some(Detail::Full) {
            x64!(self
                ; mov DWORD result_log => Value.pc, pc as i32
                ; mov result_log => Value.value, eax
                ; add result_log, size_of::<Value>() as i32
            );
        }
    }

    /// Logs `eax`.
    pub(super) fn log_address(&mut self, pc: Pc) {
        if self.detail.is_some() {
            x64!(self
                ; mov DWORD address_log => Value.pc, pc.0 as i32
                ; mov address_log => Value.value, eax
                ; add address_log, size_of::<Value>() as i32
            );
        }
    }

    /// Logs `cl`, which is 1 if a condition holds and otherwise 0.
    pub(super) fn log_condition(&mut self) {
        if self.detail.is_some() {
            x64!(self; mov [condition_log], cl; inc condition_log);
        }
    }

    /// Logs a condition that is known as the code is written.
    pub(super) fn log_that(&mut self, holds: bool) {
        if self.detail.is_some() {
            x64!(self; mov BYTE [condition_log], i8::from(holds); inc condition_log);
        }
    }

    /// Where to jump so as to leave the instruction at `place` to the interpreter. It must have changed nothing yet.
    pub(super) fn refusal(&mut self, place: Place) -> DynamicLabel {
        let label = self.code.new_dynamic_label();
        self.refusals.push(Refusal { label, place });
        label
    }

    pub(super) fn write_refusals(&mut self) {
        for Refusal { label, place } in std::mem::take(&mut self.refusals) {
            x64!(self; =>label; add budget, place.left as i32; mov eax, place.pc.0 as i32);
            match place.then {
                Then::Next => {}
                Then::To(pc) => x64!(self; mov DWORD [frame + Frame::AFTER_SLOT], pc.0 as i32),
                Then::ToTarget => x64!(self; mov [frame + Frame::AFTER_SLOT], target),
            }
            x64!(self; jmp start_of_code);
        }
    }

    /// Goes on at `pc`, or stops there if that has no translation.
    pub(super) fn go_to(&mut self, pc: Pc) {
        if let Some(&label) = self.labels.get(&pc) {
            return x64!(self; jmp =>label);
        }
        assert!(pc.0 <= self.extent.size, "only a position in the program has an entry");
        x64!(self; mov eax, pc.0 as i32);
        self.go_to_eax();
    }

    /// The same for the position in `eax`.
    pub(super) fn go_to_eax(&mut self) {
        x64!(self; mov ecx, [entries + rax * 4]; add rcx, start_of_code; jmp rcx);
    }
}
