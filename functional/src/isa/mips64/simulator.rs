//! The two simulators whose MIPS64 this is.

use std::fmt;

use crate::dialect::Dialect;

pub(super) static EDUMIPS64: Dialect =
    Dialect { name: "edumips64", starter: Some(include_str!("starter/edumips64.s")) };
pub(super) static WINMIPS64: Dialect =
    Dialect { name: "winmips64", starter: Some(include_str!("starter/winmips64.s")) };

/// It displays as its makers spell it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Simulator {
    Edu,
    Win,
}

impl Simulator {
    /// The one whose dialect is called `name`.
    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Edu, Self::Win].into_iter().find(|simulator| simulator.dialect().name() == name)
    }

    pub(super) fn dialect(self) -> &'static Dialect {
        match self {
            Self::Edu => &EDUMIPS64,
            Self::Win => &WINMIPS64,
        }
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::Edu => Self::Win,
            Self::Win => Self::Edu,
        }
    }

    /// The bytes of its data memory. WinMIPS64's is the largest that a user can choose.
    pub(super) const fn data_bytes(self) -> u32 {
        match self {
            Self::Edu => 640_000,
            Self::Win => 4096,
        }
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Edu => "EduMIPS64",
            Self::Win => "WinMIPS64",
        })
    }
}
