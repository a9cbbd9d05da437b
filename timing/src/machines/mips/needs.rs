//! What instructions need of the pipeline.

use tandem_shared::instruction::{Flow, Work};
use tandem_shared::{Instruction, RegisterSet};

use crate::event::Stage;

/// The bytes that the data cache gives at once.
pub(super) const WORD_BYTES: u8 = 4;

/// A functional unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Adder,
    Multiplier,
    Divider,
    /// IU, then MEM.
    Integer,
}

impl Unit {
    pub(super) const ALL: [Self; 4] = [Self::Adder, Self::Multiplier, Self::Divider, Self::Integer];
    pub(super) const FLOATING: [Self; 3] = [Self::Adder, Self::Multiplier, Self::Divider];

    /// The stage that an instruction leaves for write-back.
    pub(super) fn last_stage(self) -> Stage {
        match self {
            Self::Adder => Stage::Adder,
            Self::Multiplier => Stage::Multiplier,
            Self::Divider => Stage::Divider,
            Self::Integer => Stage::Memory,
        }
    }
}

/// What becomes of one word of a load or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum WordOutcome {
    Hit,
    Miss,
    DirtyMiss,
    WriteThrough,
}

impl WordOutcome {
    pub(super) const ALL: [Self; 4] = [Self::Hit, Self::Miss, Self::DirtyMiss, Self::WriteThrough];
}

/// What an instruction of the program needs of the pipeline.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Needs {
    pub(super) reads: RegisterSet,
    pub(super) writes: RegisterSet,
    /// Branches, jumps and the halt have none: they finish in decode.
    pub(super) unit: Option<Unit>,
    /// How many words it loads or stores.
    pub(super) words: u8,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction) -> Self {
        let unit = match instruction.flow {
            Flow::Branch | Flow::Jump | Flow::Indirect | Flow::Halt => None,
            Flow::Next | Flow::SystemCall => Some(match instruction.work {
                Work::FloatAdd => Unit::Adder,
                Work::Multiply | Work::FloatMultiply => Unit::Multiplier,
                Work::Divide | Work::FloatDivide => Unit::Divider,
                Work::Logic | Work::Add | Work::Shuffle => Unit::Integer,
            }),
        };
        let words = instruction.access.map_or(0, |access| access.bytes.div_ceil(WORD_BYTES));
        Self { reads: instruction.reads, writes: instruction.writes, unit, words }
    }
}
