//! The kinds of station and of unit, and what instructions need of the machine.

use tandem_shared::instruction::{Direction, Flow};
use tandem_shared::{Address, Instruction, RegisterSet};

use super::stages::{ADDRESS_UNIT, BRANCH_UNIT};
use crate::event::Stage;
use crate::parts::units::Unit;

/// A kind of reservation station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StationKind {
    Load,
    Store,
    Integer,
    Branch,
    Adder,
    /// Divisions wait in these too.
    Multiplier,
}

impl StationKind {
    pub(super) const ALL: [Self; 6] =
        [Self::Load, Self::Store, Self::Integer, Self::Branch, Self::Adder, Self::Multiplier];

    /// What the textbook calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Load => "Load",
            Self::Store => "Store",
            Self::Integer => "Int",
            Self::Branch => "Branch",
            Self::Adder => "Add",
            Self::Multiplier => "Mult",
        }
    }
}

/// A kind of functional unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum UnitKind {
    /// It works out where a load or store goes.
    Address,
    #[default]
    Integer,
    Branch,
    Adder,
    Multiplier,
    Divider,
}

impl UnitKind {
    pub(super) const ALL: [Self; 6] =
        [Self::Address, Self::Integer, Self::Branch, Self::Adder, Self::Multiplier, Self::Divider];

    /// The stage that observers know it as.
    pub(super) const fn stage(self) -> Stage {
        match self {
            Self::Address => ADDRESS_UNIT,
            Self::Integer => Stage::Integer,
            Self::Branch => BRANCH_UNIT,
            Self::Adder => Stage::Adder,
            Self::Multiplier => Stage::Multiplier,
            Self::Divider => Stage::Divider,
        }
    }
}

/// What an instruction of the program needs of the machine.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Needs {
    /// Where it lies.
    pub(super) address: Address,
    /// The halt has none, and so never reaches its unit.
    pub(super) station: Option<StationKind>,
    pub(super) unit: UnitKind,
    /// The sources that it needs to execute: of a load or store, only its base.
    pub(super) operands: RegisterSet,
    /// The sources that a load or store needs only later: what it stores, or a register that it loads a part of.
    pub(super) data: RegisterSet,
    pub(super) writes: RegisterSet,
    pub(super) direction: Option<Direction>,
    /// How many it loads or stores.
    pub(super) bytes: u8,
    pub(super) is_system_call: bool,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction) -> Self {
        // A conditional move that does not move gives the renamed register its old value.
        let old_value = if instruction.is_conditional { instruction.writes } else { RegisterSet::EMPTY };
        let sources = instruction.reads | old_value;
        let operands = instruction.access.map_or(sources, |access| access.address_registers);
        let stored = instruction.access.map_or(RegisterSet::EMPTY, |access| access.data_registers);
        let direction = instruction.access.map(|access| access.direction);
        let unit = unit(instruction);
        Self {
            address: instruction.address,
            station: (instruction.flow != Flow::Halt).then_some(station(unit, direction)),
            unit,
            operands,
            data: stored | (sources - operands),
            writes: instruction.writes,
            direction,
            bytes: instruction.access.map_or(0, |access| access.bytes),
            is_system_call: instruction.flow == Flow::SystemCall,
        }
    }
}

fn unit(instruction: &Instruction) -> UnitKind {
    match instruction.flow {
        Flow::Branch | Flow::Jump | Flow::Indirect => UnitKind::Branch,
        Flow::SystemCall | Flow::Halt => UnitKind::Integer,
        Flow::Next if instruction.access.is_some() => UnitKind::Address,
        Flow::Next => match Unit::for_work(instruction.work) {
            Unit::Integer => UnitKind::Integer,
            Unit::Adder => UnitKind::Adder,
            Unit::Multiplier => UnitKind::Multiplier,
            Unit::Divider => UnitKind::Divider,
        },
    }
}

fn station(unit: UnitKind, direction: Option<Direction>) -> StationKind {
    match unit {
        UnitKind::Address if direction == Some(Direction::Store) => StationKind::Store,
        UnitKind::Address => StationKind::Load,
        UnitKind::Integer => StationKind::Integer,
        UnitKind::Branch => StationKind::Branch,
        UnitKind::Adder => StationKind::Adder,
        UnitKind::Multiplier | UnitKind::Divider => StationKind::Multiplier,
    }
}
