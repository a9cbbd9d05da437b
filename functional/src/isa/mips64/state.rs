//! The MIPS64 registers, in the form that is quickest to execute on.

use std::sync::{Arc, LazyLock};

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Architecture, State};

use crate::standard;

pub(super) fn architecture() -> Arc<Architecture> {
    static ARCHITECTURE: LazyLock<Arc<Architecture>> =
        LazyLock::new(|| standard::architecture("mips64", 2, |register| register.to_string()));
    ARCHITECTURE.clone()
}

#[derive(Default)]
pub(super) struct Registers {
    pub(super) integers: [u64; 32],
    /// The bits of each, so that moves leave them as they are.
    pub(super) floats: [u64; 32],
    pub(super) hi: u64,
    pub(super) lo: u64,
    /// Each is 0 or 1.
    pub(super) flags: [i32; 8],
}

fn load(values: &mut [u64], words: &[i32]) {
    for (value, &[low, high]) in values.iter_mut().zip(words.as_chunks().0) {
        *value = join_words(low, high);
    }
}

impl Registers {
    /// A copy of those of `state`, which is a MIPS64 state.
    pub(super) fn of(state: &State) -> Self {
        let mut registers = Self::default();
        let mut special = [0; 2];
        load(&mut registers.integers[1..], &state.file(RegisterFile::Integer)[2..]);
        load(&mut registers.floats, state.file(RegisterFile::Float));
        load(&mut special, state.file(RegisterFile::Special));
        [registers.hi, registers.lo] = special;
        registers.flags.copy_from_slice(state.file(RegisterFile::Flag));
        registers
    }

    /// Copies them back.
    pub(super) fn store(&self, state: &mut State) {
        state.file_mut(RegisterFile::Integer).copy_from_slice(self.integers.map(split_words).as_flattened());
        state.file_mut(RegisterFile::Float).copy_from_slice(self.floats.map(split_words).as_flattened());
        state.file_mut(RegisterFile::Special).copy_from_slice([self.hi, self.lo].map(split_words).as_flattened());
        state.file_mut(RegisterFile::Flag).copy_from_slice(&self.flags);
    }
}
