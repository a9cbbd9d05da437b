//! What Rust and translated code pass to each other.

use std::mem::offset_of;

use super::logs::{Jump, Value};
use crate::isa::mips32::linux::space::Protection;
use crate::isa::mips32::state::Registers;

/// What translated code is given, and in the last seven fields also gives back.
#[repr(C)]
pub(super) struct Frame {
    pub(super) guest: *mut Registers,
    pub(super) protections: *const Protection,
    pub(super) page_table: *const u32,
    pub(super) pages: *mut i32,
    pub(super) entries: *const u32,
    pub(super) start_of_code: *const u8,

    /// The next free entry of each log.
    pub(super) address_log: *mut Value,
    pub(super) condition_log: *mut u8,
    pub(super) result_log: *mut Value,
    pub(super) jump_log: *mut Jump,
    /// How many more instructions may run.
    pub(super) budget: u64,
    pub(super) pc: u32,
    pub(super) after_slot: u32,
}

impl Frame {
    pub(super) const JUMP_LOG: i32 = offset_of!(Self, jump_log) as i32;
    pub(super) const AFTER_SLOT: i32 = offset_of!(Self, after_slot) as i32;
}
