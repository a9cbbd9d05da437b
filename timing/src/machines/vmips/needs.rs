//! The queues and units, and what instructions need of them.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::instruction::{Flow, Work};
use tandem_shared::{Architecture, Instruction, Register, RegisterSet};

use crate::event::Stage;

/// Where a decoded instruction waits for its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Queue {
    Data,
    Compute,
    Scalar,
}

impl Queue {
    pub(super) const ALL: [Self; 3] = [Self::Data, Self::Compute, Self::Scalar];

    pub(super) fn stage(self) -> Stage {
        match self {
            Self::Data => Stage::DataQueue,
            Self::Compute => Stage::ComputeQueue,
            Self::Scalar => Stage::ScalarQueue,
        }
    }
}

/// In the order in which the published model lets them make progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Unit {
    Multiplier,
    Divider,
    Adder,
    Shuffle,
    #[default]
    Scalar,
    Memory,
}

impl Unit {
    pub(super) const ALL: [Self; 6] =
        [Self::Multiplier, Self::Divider, Self::Adder, Self::Shuffle, Self::Scalar, Self::Memory];

    pub(super) fn of(instruction: &Instruction) -> Self {
        if !instruction.is_vector {
            return Self::Scalar;
        }
        if instruction.access.is_some() {
            return Self::Memory;
        }
        match instruction.work {
            Work::Logic | Work::Add | Work::FloatAdd => Self::Adder,
            Work::Multiply | Work::FloatMultiply => Self::Multiplier,
            Work::Divide | Work::FloatDivide => Self::Divider,
            Work::Shuffle => Self::Shuffle,
        }
    }

    #[inline]
    pub(super) fn queue(self) -> Queue {
        match self {
            Self::Memory => Queue::Data,
            Self::Scalar => Queue::Scalar,
            Self::Multiplier | Self::Divider | Self::Adder | Self::Shuffle => Queue::Compute,
        }
    }

    pub(super) fn stage(self) -> Stage {
        match self {
            Self::Multiplier => Stage::Multiplier,
            Self::Divider => Stage::Divider,
            Self::Adder => Stage::Adder,
            Self::Shuffle => Stage::Shuffle,
            Self::Scalar => Stage::Integer,
            Self::Memory => Stage::Memory,
        }
    }
}

/// What an instruction of the program needs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Needs {
    pub(super) reads: RegisterSet,
    /// The vector sources that it takes element by element, in order.
    pub(super) chained: RegisterSet,
    pub(super) writes: RegisterSet,
    /// What it writes, as stalls name it.
    pub(super) destination: Option<Register>,
    pub(super) unit: Unit,
    pub(super) halts: bool,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction, architecture: &Architecture) -> Self {
        let Instruction { reads, writes, .. } = *instruction;
        let unit = Unit::of(instruction);
        // A shuffle takes its elements out of order, and a gather or scatter needs all its offsets at once.
        let in_order = match instruction.access {
            Some(access) => access.data_registers - access.address_registers,
            None if unit == Unit::Shuffle => RegisterSet::EMPTY,
            None => reads,
        };
        Self {
            reads,
            chained: in_order & architecture.file(RegisterFile::Vector),
            writes,
            destination: writes.first().and_then(|register| architecture.register(register)),
            unit,
            halts: instruction.flow == Flow::Halt,
        }
    }
}
