//! The functional units of a scalar machine, and their keys.

use serde::{Deserialize, Serialize};
use tandem_shared::instruction::Work;

use crate::event::Stage;
use crate::settings::{Key, Shorthand, Values};

/// The keys of one floating-point unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitKeys {
    pub(crate) cycles: Key<u64>,
    pub(crate) pipelined: Key<bool>,
}

pub(crate) const ADDER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-adder-cycles", 4, "Cycles of ADD.D and SUB.D"),
    pipelined: Key::on("fp-adder-pipelined", "Whether the adder starts an operation every cycle"),
};
pub(crate) const MULTIPLIER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-multiplier-cycles", 6, "Cycles of MUL.D and DMUL"),
    pipelined: Key::on("fp-multiplier-pipelined", "Whether the multiplier starts an operation every cycle"),
};
pub(crate) const DIVIDER: UnitKeys = UnitKeys {
    cycles: Key::count("fp-divider-cycles", 20, "Cycles of DIV.D and DDIV"),
    pipelined: Key::off("fp-divider-pipelined", "Whether the divider starts an operation every cycle"),
};

/// A line for each unit, as in `FP adder: 4, yes`.
pub(crate) const SHORTHANDS: &[Shorthand] = &[
    Shorthand { name: "fp-adder", first: &ADDER.cycles, second: &ADDER.pipelined },
    Shorthand { name: "fp-multiplier", first: &MULTIPLIER.cycles, second: &MULTIPLIER.pipelined },
    Shorthand { name: "fp-divider", first: &DIVIDER.cycles, second: &DIVIDER.pipelined },
];

/// How long a unit takes, and how often it can begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitTiming {
    pub(crate) latency: u64,
    pub(crate) is_pipelined: bool,
}

/// A functional unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Unit {
    Adder,
    Multiplier,
    Divider,
    /// The one-cycle unit, which also works out the address of a load or store.
    #[default]
    Integer,
}

impl Unit {
    pub(crate) const ALL: [Self; 4] = [Self::Adder, Self::Multiplier, Self::Divider, Self::Integer];
    pub(crate) const FLOATING: [Self; 3] = [Self::Adder, Self::Multiplier, Self::Divider];

    /// The unit that does `work`.
    pub(crate) fn for_work(work: Work) -> Self {
        match work {
            Work::FloatAdd => Self::Adder,
            Work::Multiply | Work::FloatMultiply => Self::Multiplier,
            Work::Divide | Work::FloatDivide => Self::Divider,
            Work::Logic | Work::Add | Work::Shuffle => Self::Integer,
        }
    }

    /// Its timing under `values`.
    pub(crate) fn timing(self, values: &Values) -> UnitTiming {
        let keys = match self {
            Self::Adder => ADDER,
            Self::Multiplier => MULTIPLIER,
            Self::Divider => DIVIDER,
            Self::Integer => return UnitTiming { latency: 1, is_pipelined: true },
        };
        UnitTiming { latency: values.get(keys.cycles), is_pipelined: values.get(keys.pipelined) }
    }

    /// The stage that observers know it as.
    pub(crate) fn stage(self) -> Stage {
        match self {
            Self::Adder => Stage::Adder,
            Self::Multiplier => Stage::Multiplier,
            Self::Divider => Stage::Divider,
            Self::Integer => Stage::Integer,
        }
    }
}
