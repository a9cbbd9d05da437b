//! A block of the trace, and the recorder that fills it.

use crate::{Address, Isa, Pc, Program};

/// What running resolved, for some thousands of consecutive instructions.
///
/// Blocks make sense only in order, from the first of their trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub(super) instructions: u32,
    /// The outcome of each conditional branch.
    pub(super) taken: Vec<bool>,
    /// Each data address, less the same instruction's previous one: loops make these small and regular.
    pub(super) addresses: Vec<i32>,
    /// Jump targets, vector lengths, masks, strides and the addresses of gathers and scatters.
    pub(super) operands: Vec<i32>,
    /// Each integer or scalar register result, less the same instruction's previous one.
    pub(super) results: Vec<i32>,
}

impl Block {
    /// The most instructions in a block. A gather records 64 addresses, so VMIPS blocks are shorter.
    #[doc(hidden)]
    pub fn capacity(isa: Isa) -> u32 {
        match isa {
            Isa::Mips => 1 << 16,
            Isa::Vmips => 1 << 12,
        }
    }

    /// How many executed instructions it covers.
    pub fn instructions(&self) -> u32 {
        self.instructions
    }

    /// The memory that it takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.taken.len() + 4 * (self.addresses.len() + self.operands.len() + self.results.len())
    }
}

/// What one instruction of the program resolved when it last ran.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Previous {
    pub(super) address: i32,
    pub(super) result: i32,
}

/// Collects what an interpreter resolves into blocks. A [`Walker`](super::Walker) takes them apart.
#[derive(Clone, Debug, Default)]
pub struct Recorder {
    block: Block,
    previous: Vec<Previous>,
}

impl Recorder {
    pub fn new(program: &Program) -> Self {
        Self { block: Block::default(), previous: vec![Previous::default(); program.size()] }
    }

    #[inline]
    pub fn branch(&mut self, taken: bool) {
        self.block.taken.push(taken);
    }

    #[inline]
    pub fn address(&mut self, pc: Pc, address: Address) {
        let previous = std::mem::replace(&mut self.previous[pc.index()].address, address.0 as i32);
        self.block.addresses.push((address.0 as i32).wrapping_sub(previous));
    }

    #[inline]
    pub fn result(&mut self, pc: Pc, value: i32) {
        let previous = std::mem::replace(&mut self.previous[pc.index()].result, value);
        self.block.results.push(value.wrapping_sub(previous));
    }

    #[inline]
    pub fn operand(&mut self, value: i32) {
        self.block.operands.push(value);
    }

    /// Hands over what `instructions` instructions recorded, and takes `block`'s storage for the next ones.
    pub fn finish_block(&mut self, instructions: u32, block: &mut Block) {
        self.block.instructions = instructions;
        std::mem::swap(&mut self.block, block);
        self.block.taken.clear();
        self.block.addresses.clear();
        self.block.operands.clear();
        self.block.results.clear();
    }
}
