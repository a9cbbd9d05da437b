//! Translation for an x86-64 host.
//!
//! `batch` finds the basic blocks to translate, and `arithmetic`, `memory` and `control` say what each instruction
//! becomes, in the terms of `writer`. `gate` is the way in and out, and has the only `unsafe` code in Tandem.
//! Translated code calls nothing: what the trace and the stack of calls must be told, it leaves in `logs`.

/// Adds instructions to a [`Writer`](writer::Writer). These names have their meanings in all translated code, and
/// `rax`, `rcx` and `rdx` are for any use.
macro_rules! x64 {
    ($writer:ident $($lines:tt)*) => {
        dynasmrt::dynasm!($writer.code
            ; .arch x64
            ; .alias frame, rdi
            ; .alias guest, rbx
            ; .alias budget, rsi
            ; .alias target, ebp
            ; .alias protections, r8
            ; .alias page_table, r9
            ; .alias pages, r10
            ; .alias entries, r11
            ; .alias start_of_code, r12
            ; .alias address_log, r13
            ; .alias condition_log, r14
            ; .alias result_log, r15
            $($lines)*
        )
    };
}

mod arithmetic;
mod batch;
mod control;
mod frame;
mod gate;
mod logs;
mod memory;
mod writer;

use std::io;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use tandem_shared::Pc;
use tandem_shared::trace::Detail;

use self::logs::Logs;
use self::writer::Writer;
use super::{Exit, Guest};
use crate::interpreter::Sink;

/// When the code comes near to this many bytes, the rest of the program is left to the interpreter. To throw it all
/// away instead would have a huge loop translated anew in each round. The tests have less, so as to fill it.
const CAPACITY: usize = RESERVE + if cfg!(test) { 128 << 10 } else { 15 << 20 };
/// No batch is as long.
const RESERVE: usize = 1 << 20;
/// The entry of a position that has no translation. The code there stops.
const NO_ENTRY: u32 = 0;

/// The translated code of one run.
#[derive(Debug)]
pub(super) struct Translations {
    /// The host lets it be written or executed, but never both.
    code: ExecutableBuffer,
    /// By position, how far into the code the basic block that begins there lies.
    entries: Vec<u32>,
    /// How far into the code the way in lies.
    gate: usize,
    /// That of the decoded code that they were made from.
    edition: u64,
    /// What the code logs for a trace.
    detail: Option<Detail>,
    logs: Logs,
}

impl Translations {
    /// None yet, for the program and the sink of `guest`.
    pub(super) fn new<S: Sink>(guest: &Guest<'_, '_, S>) -> io::Result<Self> {
        // The code takes pointers for 64 bits, and OpenBSD stops a jump through a register unless its target is marked.
        if cfg!(any(not(target_pointer_width = "64"), target_os = "openbsd")) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let mut writer = Writer::new(guest);
        let gate = writer.way_out_and_in();
        let mut translations = Self {
            code: MutableBuffer::new(CAPACITY)?.make_exec()?,
            entries: vec![NO_ENTRY; guest.code.decoded.len()],
            gate,
            edition: guest.code.edition,
            detail: S::DETAIL,
            logs: Logs::new(),
        };
        translations.append(writer)?;
        Ok(translations)
    }

    /// Whether they are of the code that `guest` has now, and log what its sink wants.
    pub(super) fn are_good_for<S: Sink>(&self, guest: &Guest<'_, '_, S>) -> bool {
        self.edition == guest.code.edition && self.detail == S::DETAIL
    }

    /// Executes up to `budget` instructions from `first` on, which is translated if it has not been and can be.
    pub(super) fn run<S: Sink>(&mut self, first: Pc, guest: &mut Guest<'_, '_, S>, budget: u64) -> io::Result<Exit> {
        if self.entries[first.index()] == NO_ENTRY && self.code.len() + RESERVE <= CAPACITY {
            self.translate(first, guest)?;
        }
        let exit = self.enter(first, guest, budget.min(Logs::INSTRUCTIONS as u64));
        self.logs.report(guest);
        Ok(exit)
    }

    #[cold]
    fn translate<S: Sink>(&mut self, first: Pc, guest: &Guest<'_, '_, S>) -> io::Result<()> {
        let blocks = batch::find(first, &guest.code.decoded, |pc| self.entries[pc.index()] == NO_ENTRY);
        if blocks.is_empty() {
            return Ok(());
        }
        let mut writer = Writer::new(guest);
        let offsets = writer.batch(&blocks);
        let start = self.code.len();
        self.append(writer)?;
        for (block, offset) in blocks.iter().zip(offsets) {
            self.entries[block.first.index()] = (start + offset) as u32;
        }
        Ok(())
    }

    fn append(&mut self, writer: Writer) -> io::Result<()> {
        let bytes = writer.code.finalize().map_err(io::Error::other)?;
        let mut code = std::mem::take(&mut self.code).make_mut()?;
        let start = code.len();
        code.set_len(start + bytes.len());
        code[start..].copy_from_slice(&bytes);
        self.code = code.make_exec()?;
        Ok(())
    }
}
