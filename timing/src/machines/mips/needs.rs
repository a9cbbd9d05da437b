//! What instructions need of the pipeline.

use tandem_shared::Register;
use tandem_shared::isa::mips::{Instruction, Kind};

use crate::Stage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Adder,
    Multiplier,
    Divider,
    /// IU, then MEM.
    Integer,
}

impl Unit {
    pub(super) const FLOATING: [Self; 3] = [Self::Adder, Self::Multiplier, Self::Divider];

    pub(super) fn last_stage(self) -> Stage {
        [Stage::Adder, Stage::Multiplier, Stage::Divider, Stage::Memory][self as usize]
    }
}

/// What becomes of one word of a load or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Word {
    Hit,
    Miss,
    DirtyMiss,
    WriteThrough,
}

impl Word {
    pub(super) const ALL: [Self; 4] = [Self::Hit, Self::Miss, Self::DirtyMiss, Self::WriteThrough];
}

/// What an instruction of the program needs of the pipeline. Registers are bits, by slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) reads: u64,
    pub(super) writes: u64,
    pub(super) destination: Option<Register>,
    /// Branches, jumps and the halt finish in decode.
    pub(super) unit: Option<Unit>,
    pub(super) words: u8,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction) -> Self {
        let unit = match instruction.kind() {
            Kind::FpAdd => Some(Unit::Adder),
            Kind::Multiply => Some(Unit::Multiplier),
            Kind::Divide => Some(Unit::Divider),
            Kind::Branch | Kind::Jump | Kind::Halt => None,
            _ => Some(Unit::Integer),
        };
        let (reads, writes) = instruction.slots();
        Self { reads, writes, destination: instruction.destination(), unit, words: instruction.kind().words() }
    }
}
