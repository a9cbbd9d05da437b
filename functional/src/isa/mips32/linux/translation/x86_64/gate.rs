//! The way into translated code, and the way out.

use dynasmrt::{AssemblyOffset, DynasmApi};
use tandem_shared::Pc;

use super::frame::Frame;
use super::logs::{Log, Logs};
use super::writer::Writer;
use super::{Exit, Guest, Translations};
use crate::interpreter::Sink;

/// No program has this position.
const NO_SLOT: u32 = u32::MAX;

impl Translations {
    /// Runs the code from `first` on, for at most `budget` instructions.
    #[allow(unsafe_code, reason = "compiled programs run several times as fast: see `docs/speed.md`")]
    pub(super) fn enter<S: Sink>(&mut self, first: Pc, guest: &mut Guest<'_, '_, S>, budget: u64) -> Exit {
        assert!(first.index() < self.entries.len() && budget <= Logs::INSTRUCTIONS as u64);
        let Logs { addresses, conditions, results, jumps } = &mut self.logs;
        let memory = guest.space.memory.paging();
        let mut frame = Frame {
            guest: guest.registers,
            protections: guest.space.pages.protections.as_ptr(),
            page_table: memory.table.as_ptr(),
            pages: memory.words.as_mut_ptr(),
            entries: self.entries.as_ptr(),
            start_of_code: self.code.as_ptr(),
            address_log: addresses.room.as_mut_ptr(),
            condition_log: conditions.room.as_mut_ptr(),
            result_log: results.room.as_mut_ptr(),
            jump_log: jumps.room.as_mut_ptr(),
            budget,
            pc: first.0,
            after_slot: NO_SLOT,
        };
        // SAFETY: `way_out_and_in` has written a function of this type at the gate. Whatever the simulated program is,
        // its translation reaches only what `frame` points to, which is all borrowed until it returns:
        // - Registers are at offsets that are fixed as it is written.
        // - Both tables of pages have an entry for every address of 32 bits, and `page_table` names only pages that exist.
        //   An access is aligned, so it lies within its page.
        // - A target is checked against the program's size before its entry is read, and each entry begins a basic block.
        // - A basic block begins only if the budget covers it, and the logs have room for the whole budget.
        unsafe {
            let gate: extern "sysv64" fn(*mut Frame) = std::mem::transmute(self.code.ptr(AssemblyOffset(self.gate)));
            gate(&raw mut frame);
        }
        addresses.ends_at(frame.address_log);
        conditions.ends_at(frame.condition_log);
        results.ends_at(frame.result_log);
        jumps.ends_at(frame.jump_log);
        let after_slot = (frame.after_slot != NO_SLOT).then_some(Pc(frame.after_slot));
        Exit { pc: Pc(frame.pc), after_slot, executed: budget - frame.budget }
    }
}

impl<T> Log<T> {
    #[inline(always)]
    fn ends_at(&mut self, end: *const T) {
        self.used = (end.addr() - self.room.as_ptr().addr()) / size_of::<T>();
    }
}

impl Writer {
    /// Writes the way out, which must be the start of all the code and takes the next position in `eax`. Then writes
    /// the way in, and says where that is.
    pub(super) fn way_out_and_in(&mut self) -> usize {
        x64!(self
            ; mov frame => Frame.pc, eax
            ; mov frame => Frame.budget, budget
            ; mov frame => Frame.address_log, address_log
            ; mov frame => Frame.condition_log, condition_log
            ; mov frame => Frame.result_log, result_log
            ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
            ; ret
        );
        let gate = self.code.offset().0;
        x64!(self
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; mov guest, frame => Frame.guest
            ; mov protections, frame => Frame.protections
            ; mov page_table, frame => Frame.page_table
            ; mov pages, frame => Frame.pages
            ; mov entries, frame => Frame.entries
            ; mov start_of_code, frame => Frame.start_of_code
            ; mov address_log, frame => Frame.address_log
            ; mov condition_log, frame => Frame.condition_log
            ; mov result_log, frame => Frame.result_log
            ; mov budget, frame => Frame.budget
            ; mov eax, frame => Frame.pc
        );
        self.go_to_eax();
        gate
    }
}
