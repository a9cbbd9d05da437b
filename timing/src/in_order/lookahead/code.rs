//! What the caches need to know of each instruction of a program.

use tandem_shared::instruction::Direction;
use tandem_shared::{Address, Instruction, Pc, Program};

use crate::parts::cache::WORD_BYTES;

/// How pipelines differ in what they ask of the caches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CacheUse {
    /// Whether a load or store of two words is two requests.
    pub(crate) splits_double_words: bool,
    /// Whether fetch goes on after the run's last instruction, if that is a halt or a mispredicted transfer.
    pub(crate) fetches_after_the_end: bool,
}

/// What an instruction asks of the data cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct DataUse {
    pub(super) direction: Direction,
    /// From 0 to 2.
    pub(super) words: u8,
}

#[derive(Debug)]
pub(super) struct Code {
    pub(super) cache_use: CacheUse,
    /// These three are by position.
    addresses: Vec<Address>,
    is_described: Vec<bool>,
    pub(super) data_uses: Vec<DataUse>,
}

impl Code {
    pub(super) fn new(program: &Program, cache_use: CacheUse) -> Self {
        Self {
            cache_use,
            addresses: vec![Address(0); program.size()],
            is_described: vec![false; program.size()],
            data_uses: vec![DataUse { direction: Direction::Load, words: 0 }; program.size()],
        }
    }

    pub(super) fn learn(&mut self, pc: Pc, instruction: &Instruction) {
        self.addresses[pc.index()] = instruction.address;
        self.is_described[pc.index()] = true;
        if let Some(access) = instruction.access {
            let words = if self.cache_use.splits_double_words && access.bytes > WORD_BYTES { 2 } else { 1 };
            self.data_uses[pc.index()] = DataUse { direction: access.direction, words };
        }
        // The wrong path can lead to the instruction after this one before that has been described.
        let following = pc.plus(1).index();
        if self.is_described.get(following) == Some(&false) {
            self.addresses[following] = instruction.address.plus(instruction.size.into());
        }
    }

    /// How many positions the program has.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.addresses.len()
    }

    #[inline(always)]
    pub(super) fn address(&self, pc: Pc) -> Address {
        self.addresses[pc.index()]
    }

    pub(super) fn has_access(&self, pc: Pc) -> bool {
        self.data_uses[pc.index()].words > 0
    }
}

/// The address of the word after the one at `address`.
#[inline(always)]
pub(super) fn second_word(address: Address) -> Address {
    address.plus(WORD_BYTES.into())
}
