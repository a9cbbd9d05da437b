//! The values that a key takes, and how users write them. Each is stored as a number.

use std::fmt;

use tandem_shared::text::{integer, same_name};

/// The most that a latency or a count may be.
const LIMIT: u64 = 1 << 20;
const PICOSECONDS_IN_A_NANOSECOND: u64 = 1000;

/// A setting's value, as reports and JSON give it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A whole number.
    Count(u64),
    /// A delay.
    Nanoseconds(f64),
    /// Yes or no.
    Switch(bool),
    /// One of the key's words, or the name of a preset or a file.
    Word(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::Nanoseconds(time) => time.fmt(f),
            Self::Switch(on) => f.write_str(if *on { "yes" } else { "no" }),
            Self::Word(word) => f.write_str(word),
        }
    }
}

/// The values that a key takes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Range {
    /// From `least` up.
    Count {
        least: u64,
    },
    /// This number or the next.
    OneOfTwo(u64),
    PowerOfTwo,
    /// From 1 up, or the name of the key that it then follows, which is stored as [`Range::FOLLOWS`].
    CountOr(&'static str),
    /// Any whole number that can be written.
    Large,
    Switch,
    /// One of the words that this gives, stored as its position.
    Word(fn() -> Vec<&'static str>),
    /// Nanoseconds, stored as picoseconds, of which there are `least` or more.
    Delay {
        least: u64,
    },
}

impl Range {
    pub(super) const FOLLOWS: u64 = 0;

    /// The stored form of `text`, if it is in the range.
    pub(super) fn parse(self, text: &str) -> Option<u64> {
        let number = integer(text).ok().and_then(|number| u64::try_from(number).ok());
        match self {
            Self::Count { least } => number.filter(|number| (least..=LIMIT).contains(number)),
            Self::OneOfTwo(lower) => number.filter(|number| (lower..=lower + 1).contains(number)),
            Self::PowerOfTwo => number.filter(|&number| number.is_power_of_two() && number <= LIMIT),
            Self::CountOr(other) if same_name(other, text) => Some(Self::FOLLOWS),
            Self::CountOr(_) => Self::Count { least: 1 }.parse(text),
            Self::Large => number,
            // Words ignore hyphens, but -1 is not 1.
            Self::Switch if integer(text).is_ok() => number.filter(|&number| number <= 1),
            Self::Switch => position(&["no", "yes", "false", "true", "off", "on"], text).map(|index| index % 2),
            Self::Word(words) => position(&words(), text),
            Self::Delay { least } => {
                picoseconds(text).filter(|time| (least..=LIMIT * PICOSECONDS_IN_A_NANOSECOND).contains(time))
            }
        }
    }

    /// What `stored` stands for.
    pub(super) fn value(self, stored: u64) -> Value {
        match self {
            Self::CountOr(other) if stored == Self::FOLLOWS => Value::Word(other.to_owned()),
            Self::Count { .. } | Self::OneOfTwo(_) | Self::PowerOfTwo | Self::CountOr(_) | Self::Large => {
                Value::Count(stored)
            }
            Self::Switch => Value::Switch(stored != 0),
            Self::Word(words) => Value::Word(words()[stored as usize].to_owned()),
            Self::Delay { .. } => Value::Nanoseconds(nanoseconds(stored)),
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Count { least } => write!(f, "a whole number from {least} to 2^20"),
            Self::OneOfTwo(lower) => write!(f, "{lower} or {}", lower + 1),
            Self::PowerOfTwo => f.write_str("a power of two from 1 to 2^20"),
            Self::CountOr(other) => write!(f, "a whole number from 1 to 2^20, or {other}"),
            Self::Large => f.write_str("a whole number from 0 to 2^63 - 1"),
            Self::Switch => f.write_str("yes or no"),
            Self::Word(words) => match words().as_slice() {
                [others @ .., last] if !others.is_empty() => write!(f, "{} or {last}", others.join(", ")),
                only => f.write_str(&only.concat()),
            },
            Self::Delay { least } => write!(f, "{} to 2^20 ns, in whole picoseconds", nanoseconds(least)),
        }
    }
}

fn position(words: &[&str], text: &str) -> Option<u64> {
    words.iter().position(|word| same_name(word, text)).map(|index| index as u64)
}

fn nanoseconds(picoseconds: u64) -> f64 {
    picoseconds as f64 / PICOSECONDS_IN_A_NANOSECOND as f64
}

/// `text` is in nanoseconds, and may say so.
fn picoseconds(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let text = text.strip_suffix("ns").unwrap_or(&text).trim_end();
    let nanoseconds = match integer(text) {
        Ok(whole) => whole as f64,
        Err(_) => text.parse::<f64>().ok()?,
    };
    let exact = nanoseconds * PICOSECONDS_IN_A_NANOSECOND as f64;
    let is_whole = (exact - exact.round()).abs() < 1e-6;
    if exact >= 0.0 && is_whole { Some(exact.round() as u64) } else { None }
}
