//! What a machine's time counts, and the rates that follow from it.

use serde_json::{Value as Json, json};
use tandem_timing::Machine;

use crate::layout::{PICOSECONDS_PER_NANOSECOND, count, grouped, grouped_nanoseconds, nanoseconds, ratio};

/// What one step of a machine's time is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeUnit {
    Cycle,
    /// A machine with no clock counts picoseconds. They are shown as nanoseconds.
    Picosecond,
}

impl TimeUnit {
    pub(crate) fn of(machine: Machine) -> Self {
        if machine == Machine::Aras { Self::Picosecond } else { Self::Cycle }
    }

    /// As [`Self::of`], for a sweep, whose journal keeps only the machine's name.
    pub(crate) fn of_machine_named(name: &str) -> Self {
        if name == Machine::Aras.name() { Self::Picosecond } else { Self::Cycle }
    }

    /// How many steps make one of the unit that is shown: a cycle, or a nanosecond.
    pub(crate) fn steps_per_shown_unit(self) -> u64 {
        match self {
            Self::Cycle => 1,
            Self::Picosecond => PICOSECONDS_PER_NANOSECOND,
        }
    }

    /// `time` as a bare number.
    pub(crate) fn plain(self, time: u64) -> String {
        match self {
            Self::Cycle => time.to_string(),
            Self::Picosecond => nanoseconds(time),
        }
    }

    /// `time` with commas between its thousands.
    pub(crate) fn grouped(self, time: u64) -> String {
        match self {
            Self::Cycle => grouped(time),
            Self::Picosecond => grouped_nanoseconds(time),
        }
    }

    /// `time` with its unit, such as "412 cycles" or "4.4 ns".
    pub(crate) fn duration(self, time: u64) -> String {
        match self {
            Self::Cycle => count(time, "cycle"),
            Self::Picosecond => format!("{} ns", grouped_nanoseconds(time)),
        }
    }

    /// `time` as a JSON number.
    pub(crate) fn json(self, time: u64) -> Json {
        match self {
            Self::Cycle => json!(time),
            Self::Picosecond => json!(in_nanoseconds(time)),
        }
    }

    /// The usual measure of speed: CPI where there are cycles, and otherwise MIPS.
    pub(crate) fn rate(self, instructions: u64, time: u64) -> f64 {
        match self {
            Self::Cycle => cpi(instructions, time),
            Self::Picosecond => mips(instructions, time),
        }
    }
}

pub(crate) fn in_nanoseconds(picoseconds: u64) -> f64 {
    picoseconds as f64 / PICOSECONDS_PER_NANOSECOND as f64
}

/// Cycles per instruction.
pub(crate) fn cpi(instructions: u64, cycles: u64) -> f64 {
    ratio(cycles, instructions)
}

/// Millions of instructions a second. One instruction a picosecond would be a million of them.
pub(crate) fn mips(instructions: u64, picoseconds: u64) -> f64 {
    1e6 * ratio(instructions, picoseconds)
}
