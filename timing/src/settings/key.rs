//! One row of a machine's table of settings.

use std::fmt;

use tandem_shared::text::{integer, nearest, quote, same_name};

/// The most that a latency or a count may be.
const LIMIT: u64 = 1 << 20;
pub(crate) const PICOSECONDS: u64 = 1000;

/// The values that a key takes. Each is stored as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// From `least` up.
    Count {
        least: u64,
    },
    PowerOfTwo,
    /// From 1 up, or the name of the key that it then follows, stored as 0.
    CountOr(&'static str),
    Seed,
    Switch,
    /// Stored as the word's position.
    Word(&'static [&'static str]),
    /// Nanoseconds, stored as picoseconds, of which there are `least` or more.
    Delay {
        least: u64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub(crate) name: &'static str,
    pub(crate) aliases: &'static [&'static str],
    pub(crate) kind: Kind,
    /// As a user would write it.
    pub(crate) default: &'static str,
    pub(crate) meaning: &'static str,
}

/// A setting's value, as reports and JSON give it.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Value {
    Count(u64),
    Nanoseconds(f64),
    Switch(bool),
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

impl Key {
    pub(crate) const fn new(name: &'static str, kind: Kind, default: &'static str, meaning: &'static str) -> Self {
        Self { name, aliases: &[], kind, default, meaning }
    }

    /// A key that counts from 1.
    pub(crate) const fn count(name: &'static str, default: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Kind::Count { least: 1 }, default, meaning)
    }

    pub(crate) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.aliases.iter().copied().chain([self.name])
    }

    /// The stored form of `text`, or what is wrong with it.
    pub(crate) fn parse(&self, text: &str) -> Result<u64, String> {
        let number = integer(text).ok().and_then(|number| u64::try_from(number).ok());
        let among = |words: &[&str]| words.iter().position(|word| same_name(word, text)).map(|index| index as u64);
        let value = match self.kind {
            Kind::Count { least } => number.filter(|number| (least..=LIMIT).contains(number)),
            Kind::PowerOfTwo => number.filter(|&number| number.is_power_of_two() && number <= LIMIT),
            Kind::CountOr(other) => among(&[other]).or(number.filter(|number| (1..=LIMIT).contains(number))),
            Kind::Seed => number,
            // Words ignore hyphens, but -1 is not 1.
            Kind::Switch if integer(text).is_ok() => number.filter(|&number| number <= 1),
            Kind::Switch => among(&["no", "yes", "false", "true", "off", "on"]).map(|index| index % 2),
            Kind::Word(words) => among(words),
            Kind::Delay { least } => picoseconds(text).filter(|time| (least..=LIMIT * PICOSECONDS).contains(time)),
        };
        value.ok_or_else(|| {
            let words = if let Kind::Word(words) = self.kind { words } else { &[] };
            let hint = nearest(text, words.iter().copied()).map(|word| format!("; did you mean `{word}`?"));
            let found = if text.is_empty() { "nothing".to_owned() } else { quote(text) };
            format!("`{}` takes {}, not {found}{}", self.name, self.range(), hint.unwrap_or_default())
        })
    }

    pub(super) fn range(&self) -> String {
        match self.kind {
            Kind::Count { least } => format!("a whole number from {least} to 2^20"),
            Kind::PowerOfTwo => "a power of two from 1 to 2^20".to_owned(),
            Kind::CountOr(other) => format!("a whole number from 1 to 2^20, or {other}"),
            Kind::Seed => "a whole number from 0 to 2^63 - 1".to_owned(),
            Kind::Switch => "yes or no".to_owned(),
            Kind::Word(words) => words.join(" or ").replacen(" or ", ", ", words.len().saturating_sub(2)),
            Kind::Delay { least } => format!("{} to 2^20 ns, in whole picoseconds", least as f64 / PICOSECONDS as f64),
        }
    }

    pub(super) fn value(&self, stored: u64) -> Value {
        match self.kind {
            Kind::CountOr(other) if stored == 0 => Value::Word(other.to_owned()),
            Kind::Count { .. } | Kind::PowerOfTwo | Kind::CountOr(_) | Kind::Seed => Value::Count(stored),
            Kind::Switch => Value::Switch(stored != 0),
            Kind::Word(words) => Value::Word(words[stored as usize].to_owned()),
            Kind::Delay { .. } => Value::Nanoseconds(stored as f64 / PICOSECONDS as f64),
        }
    }
}

/// `text` is in nanoseconds, and may say so.
fn picoseconds(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let text = text.strip_suffix("ns").unwrap_or(&text).trim_end();
    let nanoseconds = integer(text).map(|whole| whole as f64).or_else(|_| text.parse::<f64>()).ok()?;
    let exact = nanoseconds * PICOSECONDS as f64;
    (exact >= 0.0 && (exact - exact.round()).abs() < 1e-6).then_some(exact.round() as u64)
}
