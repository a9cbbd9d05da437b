//! A block of the trace, and the recorder that fills it.

use super::route::Leg;
use crate::architecture::Architecture;
use crate::effects::{Effects, Values};
use crate::hardware::{Address, Pc};
use crate::program::{Program, Section};

/// What running resolved, for some thousands of consecutive instructions.
///
/// Blocks make sense only in order, from the first of their trace, and with the header that they came with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub(super) sections: Vec<Section>,
    pub(super) instructions: u32,
    /// The outcome of each conditional branch or move.
    pub(super) taken: Vec<bool>,
    /// Each data address, less the same instruction's previous one: loops make these small and regular.
    pub(super) addresses: Vec<i32>,
    /// Jump targets, vector lengths, masks, strides and the addresses of gathers and scatters.
    pub(super) operands: Vec<i32>,
    /// The words of each instruction's results, the first of them less the same instruction's previous first.
    pub(super) results: Vec<i32>,
    pub(super) values: Option<Box<Values>>,
    /// Its route, if a [`Scout`](super::Scout) has marked it. That follows from the rest, and so is in no file.
    pub(super) leg: Option<Leg>,
}

impl Block {
    /// The most instructions in a block. A gather records 64 addresses, so vector blocks are shorter.
    pub fn capacity(architecture: &Architecture) -> u32 {
        if architecture.is_vector() { 1 << 12 } else { 1 << 16 }
    }

    /// How many executed instructions it covers.
    pub fn instructions(&self) -> u32 {
        self.instructions
    }

    /// The parts of the program that were described since the last block.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// All that its instructions loaded, stored and produced, if the run was asked for that.
    pub fn values(&self) -> Option<&Values> {
        self.values.as_deref()
    }

    /// A copy without what a [`Scout`](super::Scout) has marked it with, which is several times as large as the rest.
    pub fn unmarked(&self) -> Self {
        Self {
            sections: self.sections.clone(),
            instructions: self.instructions,
            taken: self.taken.clone(),
            addresses: self.addresses.clone(),
            operands: self.operands.clone(),
            results: self.results.clone(),
            values: self.values.clone(),
            leg: None,
        }
    }

    /// The memory that it takes when it is not marked.
    pub fn bytes(&self) -> usize {
        let words = self.addresses.len() + self.operands.len() + self.results.len();
        let values: usize = self.values.iter().flat_map(|values| &values.effects).map(Effects::bytes).sum();
        size_of::<Self>() + size_of_val(&self.sections[..]) + self.taken.len() + 4 * words + values
    }
}

/// What one instruction of the program resolved when it last ran.
#[derive(Clone, Copy, Debug, Default)]
struct Previous {
    address: i32,
    result: i32,
}

impl Previous {
    /// Notes the instruction's next `address`, and says how far that is from its last.
    #[inline]
    fn note_address(&mut self, address: Address) -> i32 {
        (address.0 as i32).wrapping_sub(std::mem::replace(&mut self.address, address.0 as i32))
    }
}

/// Collects what an interpreter resolves into blocks. Each instruction reports what its description calls for.
///
/// A position outside the recorder's program is a mistake in the interpreter, and panics.
#[derive(Clone, Debug)]
pub struct Recorder {
    block: Block,
    previous: Vec<Previous>,
}

impl Recorder {
    /// A recorder for a run of `program`.
    pub fn new(program: &Program) -> Self {
        Self { block: Block::default(), previous: vec![Previous::default(); program.size()] }
    }

    /// Notes that `section` has been described since the header was made.
    pub fn section(&mut self, section: Section) {
        if section.length > 0 {
            self.block.sections.push(section);
        }
    }

    /// Whether a conditional branch was taken, or a conditional move moved.
    #[inline]
    pub fn branch(&mut self, taken: bool) {
        self.block.taken.push(taken);
    }

    /// The address of the load or store at `pc`, or the base of a vector one.
    #[inline]
    pub fn address(&mut self, pc: Pc, address: Address) {
        self.block.addresses.push(self.previous[pc.index()].note_address(address));
    }

    /// [`Recorder::branch`] for each of several in turn, but quicker.
    #[inline]
    pub fn branches(&mut self, taken: impl Iterator<Item = bool>) {
        self.block.taken.extend(taken);
    }

    /// The same for [`Recorder::address`].
    #[inline]
    pub fn addresses(&mut self, addresses: impl Iterator<Item = (Pc, Address)>) {
        let previous = &mut self.previous[..];
        self.block.addresses.extend(addresses.map(|(pc, address)| previous[pc.index()].note_address(address)));
    }

    /// The first word that the instruction at `pc` wrote to a recorded register: the low word of the lowest register.
    #[inline]
    pub fn result(&mut self, pc: Pc, word: i32) {
        let previous = std::mem::replace(&mut self.previous[pc.index()].result, word);
        self.block.results.push(word.wrapping_sub(previous));
    }

    /// Each of its other words in turn, if it wrote a wide register or several.
    #[inline]
    pub fn further_result(&mut self, word: i32) {
        self.block.results.push(word);
    }

    /// The position that an indirect jump went to, or a word that a vector instruction resolved.
    #[inline]
    pub fn operand(&mut self, word: i32) {
        self.block.operands.push(word);
    }

    /// The values of the block's instructions, if it is to have them.
    pub fn values(&mut self, values: Values) {
        self.block.values = Some(Box::new(values));
    }

    /// Hands over what `instructions` instructions recorded, and takes `block`'s storage for the next ones.
    pub fn finish_block(&mut self, instructions: u32, block: &mut Block) {
        self.block.instructions = instructions;
        Section::join(&mut self.block.sections);
        std::mem::swap(&mut self.block, block);
        self.block.sections.clear();
        self.block.taken.clear();
        self.block.addresses.clear();
        self.block.operands.clear();
        self.block.results.clear();
        self.block.values = None;
        self.block.leg = None;
    }
}
