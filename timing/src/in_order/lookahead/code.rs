//! What the caches need to know of each instruction of a program.

use tandem_shared::instruction::Direction;
use tandem_shared::{Address, Instruction, Pc, Program};

use crate::by_position::ByPosition;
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

/// Where an instruction lies.
#[derive(Clone, Copy, Debug)]
struct Whereabouts {
    address: Address,
    /// If it is not, the address is a guess.
    is_described: bool,
}

#[derive(Debug)]
pub(super) struct Code {
    pub(super) cache_use: CacheUse,
    whereabouts: ByPosition<Whereabouts>,
    /// By position.
    pub(super) data_uses: Vec<DataUse>,
}

impl Code {
    pub(super) fn new(program: &Program, cache_use: CacheUse) -> Self {
        Self {
            cache_use,
            whereabouts: ByPosition::new(program, Whereabouts { address: Address(0), is_described: false }),
            data_uses: vec![DataUse { direction: Direction::Load, words: 0 }; program.size()],
        }
    }

    pub(super) fn learn(&mut self, pc: Pc, instruction: &Instruction) {
        self.whereabouts[pc] = Whereabouts { address: instruction.address, is_described: true };
        if let Some(access) = instruction.access {
            let words = if self.cache_use.splits_double_words && access.bytes > WORD_BYTES { 2 } else { 1 };
            self.data_uses[pc.index()] = DataUse { direction: access.direction, words };
        }
        // The wrong path can lead to the instruction after this one before that has been described.
        let following = pc.plus(1);
        if following.index() < self.size() && !self.whereabouts[following].is_described {
            self.whereabouts[following].address = instruction.address.plus(instruction.size.into());
        }
    }

    /// How many positions the program has.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.data_uses.len()
    }

    #[inline(always)]
    pub(super) fn address(&self, pc: Pc) -> Address {
        self.whereabouts[pc].address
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
