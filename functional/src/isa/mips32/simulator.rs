//! The two simulators whose MIPS32 this is. Tandem reads the same assembly for both; they print and read differently.

use super::fpu::Nan;
use crate::dialect::Dialect;

pub(super) static MARS: Dialect = Dialect { name: "mars", starter: Some(include_str!("starter/mars.s")) };
pub(super) static SPIM: Dialect = Dialect { name: "spim", starter: Some(include_str!("starter/spim.s")) };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Simulator {
    Mars,
    Spim,
}

impl Simulator {
    /// The one whose dialect is called `name`.
    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Mars, Self::Spim].into_iter().find(|simulator| simulator.dialect().name() == name)
    }

    pub(super) fn dialect(self) -> &'static Dialect {
        match self {
            Self::Mars => &MARS,
            Self::Spim => &SPIM,
        }
    }

    /// Hosts differ in the NaNs that they make, so arithmetic always gives this one. SPIM's prints as `-nan`.
    pub(super) fn nan(self) -> Nan {
        match self {
            Self::Mars => Nan { single: 0x7fc0_0000, double: 0x7ff8_0000_0000_0000 },
            Self::Spim => Nan { single: 0xffc0_0000, double: 0xfff8_0000_0000_0000 },
        }
    }
}
