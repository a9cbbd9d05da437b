//! How each unit of time is shown. Picoseconds are shown as nanoseconds.

use serde_json::{Value as Json, json};
use tandem_timing::TimeUnit;

use crate::layout::{PICOSECONDS_PER_NANOSECOND, count, grouped, grouped_nanoseconds, nanoseconds};

/// The forms of a time in some unit.
pub(crate) trait ShowTime {
    /// How many steps make one of the unit that is shown: a cycle, or a nanosecond.
    fn steps_per_shown_unit(self) -> u64;

    /// `time` as a bare number.
    fn plain(self, time: u64) -> String;

    /// `time` with commas between its thousands.
    fn grouped(self, time: u64) -> String;

    /// `time` with its unit, such as "412 cycles" or "4.4 ns".
    fn duration(self, time: u64) -> String;

    /// `time` as a JSON number.
    fn json(self, time: u64) -> Json;

    /// The JSON key of a time called `name`.
    fn key(self, name: &str) -> String;

    /// That of a whole run's time.
    fn total_key(self) -> &'static str;

    /// What a column of times is headed.
    fn title(self) -> &'static str;
}

impl ShowTime for TimeUnit {
    fn steps_per_shown_unit(self) -> u64 {
        match self {
            Self::Cycle => 1,
            Self::Picosecond => PICOSECONDS_PER_NANOSECOND,
        }
    }

    fn plain(self, time: u64) -> String {
        match self {
            Self::Cycle => time.to_string(),
            Self::Picosecond => nanoseconds(time),
        }
    }

    fn grouped(self, time: u64) -> String {
        match self {
            Self::Cycle => grouped(time),
            Self::Picosecond => grouped_nanoseconds(time),
        }
    }

    fn duration(self, time: u64) -> String {
        match self {
            Self::Cycle => count(time, "cycle"),
            Self::Picosecond => format!("{} ns", grouped_nanoseconds(time)),
        }
    }

    fn json(self, time: u64) -> Json {
        match self {
            Self::Cycle => json!(time),
            Self::Picosecond => json!(in_nanoseconds(time)),
        }
    }

    fn key(self, name: &str) -> String {
        match self {
            Self::Cycle => name.to_owned(),
            Self::Picosecond => format!("{name}_ns"),
        }
    }

    fn total_key(self) -> &'static str {
        match self {
            Self::Cycle => "cycles",
            Self::Picosecond => "time_ns",
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Cycle => "cycles",
            Self::Picosecond => "ns",
        }
    }
}

pub(crate) fn in_nanoseconds(picoseconds: u64) -> f64 {
    picoseconds as f64 / PICOSECONDS_PER_NANOSECOND as f64
}

/// Cycles per instruction.
pub(crate) fn cpi(instructions: u64, cycles: u64) -> f64 {
    TimeUnit::Cycle.rate(instructions, cycles)
}

/// Millions of instructions a second.
pub(crate) fn mips(instructions: u64, picoseconds: u64) -> f64 {
    TimeUnit::Picosecond.rate(instructions, picoseconds)
}
