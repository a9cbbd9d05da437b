//! The functional units.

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
