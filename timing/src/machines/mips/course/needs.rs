//! What instructions need of the pipeline.

use tandem_shared::instruction::Flow;
use tandem_shared::{Instruction, RegisterSet};

use crate::parts::cache::WORD_BYTES;
use crate::parts::units::Unit;

/// What an instruction of the program needs of the pipeline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(super) reads: RegisterSet,
    pub(super) writes: RegisterSet,
    /// Branches, jumps and the halt have none: they finish in decode.
    pub(super) unit: Option<Unit>,
    /// How many words it loads or stores.
    pub(super) words: u8,
    /// Whether it waits for every older instruction, as a system call does.
    pub(super) waits_for_all_older: bool,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction) -> Self {
        let unit = match instruction.flow {
            Flow::Branch | Flow::Jump | Flow::Indirect | Flow::Halt => None,
            Flow::SystemCall => Some(Unit::Integer),
            Flow::Next => Some(Unit::for_work(instruction.work)),
        };
        let words = instruction.access.map_or(0, |access| access.bytes.div_ceil(WORD_BYTES));
        let waits_for_all_older = instruction.flow == Flow::SystemCall;
        Self { reads: instruction.reads, writes: instruction.writes, unit, words, waits_for_all_older }
    }
}
