//! The broad classes of instruction.

use tandem_shared::Instruction;
use tandem_shared::instruction::{Direction, Flow, Work};

/// What an instruction mix counts by, and what a block can accept or refuse an instruction by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Work with no carries: logic, shifts and moves; and a system call, whose work is not modelled.
    Logic,
    /// Integer addition, subtraction or comparison.
    Add,
    /// Multiplication, division and floating point.
    Long,
    /// A load.
    Load,
    /// A store.
    Store,
    /// A conditional branch.
    Branch,
    /// A jump, a call or a return.
    Jump,
    /// The halt.
    Halt,
}

impl Class {
    pub(crate) const ALL: [Self; 8] =
        [Self::Logic, Self::Add, Self::Long, Self::Load, Self::Store, Self::Branch, Self::Jump, Self::Halt];

    /// The class of `instruction`.
    pub fn of(instruction: &Instruction) -> Self {
        if let Some(access) = instruction.access {
            return match access.direction {
                Direction::Load => Self::Load,
                Direction::Store => Self::Store,
            };
        }
        match instruction.flow {
            Flow::Branch => Self::Branch,
            Flow::Jump | Flow::Indirect => Self::Jump,
            Flow::Halt => Self::Halt,
            Flow::SystemCall => Self::Logic,
            Flow::Next => match instruction.work {
                Work::Logic | Work::Shuffle => Self::Logic,
                Work::Add => Self::Add,
                Work::Multiply | Work::Divide | Work::FloatAdd | Work::FloatMultiply | Work::FloatDivide => Self::Long,
            },
        }
    }

    /// Its name in files, reports and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Logic => "logic",
            Self::Add => "add",
            Self::Long => "long",
            Self::Load => "load",
            Self::Store => "store",
            Self::Branch => "branch",
            Self::Jump => "jump",
            Self::Halt => "halt",
        }
    }

    #[inline]
    pub(crate) fn accesses_memory(self) -> bool {
        matches!(self, Self::Load | Self::Store)
    }
}
