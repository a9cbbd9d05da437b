//! The VMIPS registers, in the form that is quickest to execute on.

use tandem_shared::State;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::{join_words, split_words};
use tandem_shared::vector::ELEMENTS;

use super::vector::Vector;
use crate::table::File;

pub(super) const SCALARS: usize = File::Scalar.size();
pub(super) const VECTORS: usize = File::Vector.size();

/// The vectors begin on one of the host's cache lines, so that none of its vector loads needs two.
#[repr(C, align(64))]
pub(super) struct Registers {
    pub(super) vectors: [Vector; VECTORS],
    pub(super) scalars: [i32; SCALARS],
    /// Any value may be set; only using one outside 0 to 64 is a fault.
    pub(super) length: i32,
    pub(super) mask: u64,
}

impl Registers {
    /// A copy of those of `state`, which is a VMIPS state.
    pub(super) fn of(state: &State) -> Self {
        let mask = state.file(RegisterFile::Mask);
        let mut registers = Self {
            vectors: [[0; ELEMENTS]; VECTORS],
            scalars: [0; SCALARS],
            length: state.file(RegisterFile::Length)[0],
            mask: join_words(mask[0], mask[1]),
        };
        registers.vectors.as_flattened_mut().copy_from_slice(state.file(RegisterFile::Vector));
        registers.scalars.copy_from_slice(state.file(RegisterFile::Scalar));
        registers
    }

    /// Copies them back.
    pub(super) fn store(&self, state: &mut State) {
        state.file_mut(RegisterFile::Vector).copy_from_slice(self.vectors.as_flattened());
        state.file_mut(RegisterFile::Scalar).copy_from_slice(&self.scalars);
        state.file_mut(RegisterFile::Length).fill(self.length);
        state.file_mut(RegisterFile::Mask).copy_from_slice(&split_words(self.mask));
    }
}
