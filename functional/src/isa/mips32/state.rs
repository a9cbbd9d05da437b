//! The MIPS32 registers, in the form that is quickest to execute on.

use std::sync::{Arc, LazyLock};

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Address, Architecture, Register, RegisterSet, State};

use super::fpu::{Fpu, Nan};
use super::memory_map::{GLOBAL_POINTER, STACK_POINTER};
use crate::standard::{self, NAMES};

// The registers of a system call: its number and result, its arguments, and its real argument and result.
pub(super) const V0: u8 = 2;
pub(super) const A0: u8 = 4;
pub(super) const A1: u8 = 5;
pub(super) const A2: u8 = 6;
pub(super) const A3: u8 = 7;
pub(super) const F12: u8 = 12;
pub(super) const F0: u8 = 0;

const GP: u8 = 28;
pub(super) const SP: u8 = 29;

pub(super) fn architecture() -> Arc<Architecture> {
    static ARCHITECTURE: LazyLock<Arc<Architecture>> = LazyLock::new(|| standard::architecture("mips32", 1, name));
    ARCHITECTURE.clone()
}

fn name(register: Register) -> String {
    match register {
        Register::Integer(number) => NAMES[usize::from(number)].to_owned(),
        other => format!("$f{}", other.number()),
    }
}

/// The numbers of the integer registers in `set`, rising. They are the first of the architecture's.
pub(super) fn integers_among(set: RegisterSet) -> impl Iterator<Item = u8> {
    set.iter().map(|id| id.index() as u8).filter(|&number| usize::from(number) < NAMES.len())
}

/// The registers that a program starts with, and an empty memory.
pub(super) fn start_state() -> State {
    let mut state = State::of(architecture());
    let integers = state.file_mut(RegisterFile::Integer);
    integers[usize::from(GP)] = GLOBAL_POINTER.0 as i32;
    integers[usize::from(SP)] = STACK_POINTER.0 as i32;
    state
}

#[derive(Clone, Debug)]
pub(super) struct Registers {
    /// Only the first 32 are used. Any byte is a valid index, so reading a register needs no check.
    integers: [i32; 256],
    /// Words of bits, so that moves leave them as they are. The last 32 are the odd registers, if those are wide.
    floats: [i32; 64],
    pub(super) hi: i32,
    pub(super) lo: i32,
    /// Each is 0 or 1.
    flags: [i32; 8],

    // A state has no place for these.
    pub(super) fpu: Fpu,
    /// Where a thread's own variables are.
    pub(super) thread_pointer: i32,
    /// The address of the latest `ll`, until an `sc` follows.
    pub(super) linked: Option<Address>,
}

/// Where translated code finds them, in bytes.
#[cfg(target_arch = "x86_64")]
impl Registers {
    pub(super) const INTEGERS: i32 = std::mem::offset_of!(Self, integers) as i32;
    pub(super) const FLOATS: i32 = std::mem::offset_of!(Self, floats) as i32;
    pub(super) const HI: i32 = std::mem::offset_of!(Self, hi) as i32;
    pub(super) const LO: i32 = std::mem::offset_of!(Self, lo) as i32;
    pub(super) const THREAD_POINTER: i32 = std::mem::offset_of!(Self, thread_pointer) as i32;
}

impl Registers {
    /// Zeros, in a processor whose arithmetic gives this `nan`.
    pub(super) fn new(nan: Nan) -> Self {
        let fpu = Fpu::new(nan);
        Self { integers: [0; 256], floats: [0; 64], hi: 0, lo: 0, flags: [0; 8], fpu, thread_pointer: 0, linked: None }
    }

    /// Copies those of `state`, which is a MIPS32 state.
    pub(super) fn load(&mut self, state: &State) {
        self.integers[1..NAMES.len()].copy_from_slice(&state.file(RegisterFile::Integer)[1..]);
        self.floats[..32].copy_from_slice(state.file(RegisterFile::Float));
        self.hi = state.file(RegisterFile::Special)[0];
        self.lo = state.file(RegisterFile::Special)[1];
        self.flags.copy_from_slice(state.file(RegisterFile::Flag));
    }

    /// Copies them back.
    pub(super) fn store(&self, state: &mut State) {
        state.file_mut(RegisterFile::Integer).copy_from_slice(&self.integers[..NAMES.len()]);
        state.file_mut(RegisterFile::Float).copy_from_slice(&self.floats[..32]);
        state.file_mut(RegisterFile::Special).copy_from_slice(&[self.hi, self.lo]);
        state.file_mut(RegisterFile::Flag).copy_from_slice(&self.flags);
    }

    #[inline(always)]
    pub(super) fn integer(&self, number: u8) -> i32 {
        self.integers[usize::from(number)]
    }

    /// The caller keeps `$zero` zero.
    #[inline(always)]
    pub(super) fn set_integer(&mut self, number: u8, value: i32) {
        self.integers[usize::from(number)] = value;
    }

    /// The bits of one floating-point register.
    #[inline(always)]
    pub(super) fn word(&self, number: u8) -> i32 {
        self.floats[usize::from(number % 64)]
    }

    #[inline(always)]
    pub(super) fn set_word(&mut self, number: u8, bits: i32) {
        self.floats[usize::from(number % 64)] = bits;
    }

    /// The bits of the register `even` and the next.
    #[inline(always)]
    pub(super) fn pair(&self, even: u8) -> u64 {
        join_words(self.word(even), self.word(even | 1))
    }

    #[inline(always)]
    pub(super) fn set_pair(&mut self, even: u8, bits: u64) {
        let [low, high] = split_words(bits);
        self.set_word(even, low);
        self.set_word(even | 1, high);
    }

    #[inline(always)]
    pub(super) fn single(&self, number: u8) -> f32 {
        f32::from_bits(self.word(number) as u32)
    }

    #[inline(always)]
    pub(super) fn double(&self, even: u8) -> f64 {
        f64::from_bits(self.pair(even))
    }

    #[inline(always)]
    pub(super) fn flag(&self, number: u8) -> bool {
        self.flags[usize::from(number % 8)] != 0
    }

    #[inline(always)]
    pub(super) fn set_flag(&mut self, number: u8, holds: bool) {
        self.flags[usize::from(number % 8)] = holds.into();
    }
}
