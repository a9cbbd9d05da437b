//! The functional units, and what the caches can make of a request.

use tandem_shared::instruction::Work;

use crate::event::Stage;

/// A functional unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Adder,
    Multiplier,
    Divider,
    /// The one-cycle unit, which also works out the address of a load or store.
    #[default]
    Integer,
}

impl Unit {
    pub(super) const ALL: [Self; 4] = [Self::Adder, Self::Multiplier, Self::Divider, Self::Integer];
    pub(super) const FLOATING: [Self; 3] = [Self::Adder, Self::Multiplier, Self::Divider];

    /// The unit that does `work`.
    pub(super) fn for_work(work: Work) -> Self {
        match work {
            Work::FloatAdd => Self::Adder,
            Work::Multiply | Work::FloatMultiply => Self::Multiplier,
            Work::Divide | Work::FloatDivide => Self::Divider,
            Work::Logic | Work::Add | Work::Shuffle => Self::Integer,
        }
    }

    /// The stage that observers know it as.
    pub(super) fn stage(self) -> Stage {
        match self {
            Self::Adder => Stage::Adder,
            Self::Multiplier => Stage::Multiplier,
            Self::Divider => Stage::Divider,
            Self::Integer => Stage::Integer,
        }
    }
}

/// The bytes that the data cache gives at once.
pub(super) const WORD_BYTES: u8 = 4;

/// The level that has what is fetched, loaded or stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Level {
    /// The instruction or data cache: a hit.
    First,
    Second,
    Memory,
}

impl Level {
    pub(super) const ALL: [Self; 3] = [Self::First, Self::Second, Self::Memory];
}

/// What becomes of one word of a load or store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum WordOutcome {
    Hit,
    /// Its line is filled from main memory.
    Miss,
    /// The same, in place of a dirty one.
    DirtyMiss,
    /// Its line is filled from the second level.
    L2Hit,
    DirtyL2Hit,
    WriteThrough,
}

impl WordOutcome {
    pub(super) const ALL: [Self; 6] =
        [Self::Hit, Self::Miss, Self::DirtyMiss, Self::L2Hit, Self::DirtyL2Hit, Self::WriteThrough];
}
