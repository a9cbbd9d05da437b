//! The kinds of functional unit, and what instructions need of the machine.

use tandem_shared::instruction::Flow;
use tandem_shared::{Instruction, RegisterSet};

use crate::event::Stage;
use crate::parts::units::Unit;

/// A kind of functional unit. None is pipelined: an instruction holds one from its Issue through its Write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnitKind {
    Integer,
    LoadStore,
    Multiplier,
    Adder,
    Divider,
}

impl UnitKind {
    /// In the order of the textbook's table.
    pub(super) const ALL: [Self; 5] = [Self::Integer, Self::LoadStore, Self::Multiplier, Self::Adder, Self::Divider];

    /// The kind that does the work of `instruction`. A branch, a jump and the halt have none, unless they write a link.
    pub(super) fn for_work_of(instruction: &Instruction) -> Option<Self> {
        match instruction.flow {
            Flow::Next if instruction.access.is_some() => Some(Self::LoadStore),
            Flow::Next => Some(match Unit::for_work(instruction.work) {
                Unit::Integer => Self::Integer,
                Unit::Multiplier => Self::Multiplier,
                Unit::Adder => Self::Adder,
                Unit::Divider => Self::Divider,
            }),
            Flow::SystemCall => Some(Self::Integer),
            Flow::Branch | Flow::Jump | Flow::Indirect | Flow::Halt if instruction.writes.is_empty() => None,
            Flow::Branch | Flow::Jump | Flow::Indirect | Flow::Halt => Some(Self::Integer),
        }
    }

    /// What the textbook calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Integer => "Integer",
            Self::LoadStore => "Load/store",
            Self::Multiplier => "Mult",
            Self::Adder => "Add",
            Self::Divider => "Divide",
        }
    }

    /// The stage that observers know its work as.
    pub(super) const fn stage(self) -> Stage {
        match self {
            Self::Integer => Stage::Integer,
            Self::LoadStore => Stage::Memory,
            Self::Multiplier => Stage::Multiplier,
            Self::Adder => Stage::Adder,
            Self::Divider => Stage::Divider,
        }
    }
}

/// What an instruction of the program needs of the machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) reads: RegisterSet,
    pub(super) writes: RegisterSet,
    /// The kind of unit that it holds.
    pub(super) unit: Option<UnitKind>,
    /// How many accesses to the data cache it makes.
    pub(super) words: u8,
    pub(super) flow: Flow,
}

impl Default for Needs {
    fn default() -> Self {
        Self { reads: RegisterSet::EMPTY, writes: RegisterSet::EMPTY, unit: None, words: 0, flow: Flow::Next }
    }
}

impl Needs {
    /// Whether it is a branch or a jump through a register, which is resolved only as it reads.
    pub(super) fn is_branch(&self) -> bool {
        matches!(self.flow, Flow::Branch | Flow::Indirect)
    }

    /// Whether the fetch after it begins only as it issues.
    pub(super) fn holds_fetch(&self) -> bool {
        self.flow.is_transfer() || self.flow == Flow::Halt
    }
}
