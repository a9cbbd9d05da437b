//! The MIPS registers, in the form that is quickest to execute on.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Address, State};

use crate::table::File;

pub(super) const INTEGERS: usize = File::Integer.size();
pub(super) const FLOATS: usize = File::Float.size();
/// Where data memory begins.
pub(super) const DATA_START: Address = Address(0x100);

pub(super) struct Registers {
    /// Only the first 32 are used. Any byte is a valid index, so reading a register needs no check.
    pub(super) integers: [i32; 256],
    /// The bits of each double, so that moves leave them as they are.
    pub(super) floats: [u64; FLOATS],
}

impl Registers {
    /// A copy of those of `state`, which is a MIPS state.
    pub(super) fn of(state: &State) -> Self {
        let mut registers = Self { integers: [0; 256], floats: [0; FLOATS] };
        registers.integers[..INTEGERS].copy_from_slice(state.file(RegisterFile::Integer));
        let (doubles, _) = state.file(RegisterFile::Float).as_chunks();
        for (bits, &[low, high]) in registers.floats.iter_mut().zip(doubles) {
            *bits = join_words(low, high);
        }
        registers
    }

    /// Copies them back.
    pub(super) fn store(&self, state: &mut State) {
        state.file_mut(RegisterFile::Integer).copy_from_slice(&self.integers[..INTEGERS]);
        state.file_mut(RegisterFile::Float).copy_from_slice(self.floats.map(split_words).as_flattened());
    }
}
