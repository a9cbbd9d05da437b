//! One setting: its name, its type, its range and its default.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use tandem_shared::text::{nearest, quote, same_name};

use super::range::Range;

/// A setting whose value is a `T`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key<T> {
    pub(crate) name: &'static str,
    aliases: &'static [&'static str],
    range: Range,
    default: T,
    meaning: &'static str,
}

impl<T: Copy> Key<T> {
    const fn new(name: &'static str, range: Range, default: T, meaning: &'static str) -> Self {
        Self { name, aliases: &[], range, default, meaning }
    }

    /// The same key, which users may also call by `aliases`.
    pub(crate) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// The same key, for the table of a machine that has another default.
    pub(crate) const fn with_default(self, default: T) -> Self {
        Self { default, ..self }
    }
}

impl Key<u64> {
    /// A whole number from 1.
    pub(crate) const fn count(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::Count { least: 1 }, default, meaning)
    }

    /// A whole number from 0.
    pub(crate) const fn count_or_zero(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::Count { least: 0 }, default, meaning)
    }

    /// A whole number from 1, which follows `other` until it is set.
    pub(crate) const fn count_following(name: &'static str, other: Self, meaning: &'static str) -> Self {
        Self::new(name, Range::CountOr(other.name), Range::FOLLOWS, meaning)
    }

    /// The number `default`, or the one below it.
    pub(crate) const fn count_or_one_less(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::OneOfTwo(default - 1), default, meaning)
    }

    pub(crate) const fn power_of_two(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::PowerOfTwo, default, meaning)
    }

    /// The same key, for the table of a machine that takes any whole number from 1.
    pub(crate) const fn with_any_count(self) -> Self {
        Self { range: Range::Count { least: 1 }, ..self }
    }

    /// A whole number from 0, with no limit of 2^20.
    pub(crate) const fn large(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::Large, default, meaning)
    }

    /// Picoseconds from 1, which users write as nanoseconds.
    pub(crate) const fn delay(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::Delay { least: 1 }, default, meaning)
    }

    /// Picoseconds from 0.
    pub(crate) const fn delay_or_zero(name: &'static str, default: u64, meaning: &'static str) -> Self {
        Self::new(name, Range::Delay { least: 0 }, default, meaning)
    }
}

impl Key<bool> {
    /// A switch that is on unless it is set.
    pub(crate) const fn on(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Range::Switch, true, meaning)
    }

    /// A switch that is off unless it is set.
    pub(crate) const fn off(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Range::Switch, false, meaning)
    }
}

impl<T: Choice> Key<T> {
    /// One of the words of `T`.
    pub(crate) const fn choice(name: &'static str, default: T, meaning: &'static str) -> Self {
        Self::new(name, Range::Word(words::<T>), default, meaning)
    }
}

/// An enum that users choose from by word.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Every variant, with its word.
    const WORDS: &'static [(&'static str, Self)];
}

fn words<T: Choice>() -> Vec<&'static str> {
    T::WORDS.iter().map(|&(word, _)| word).collect()
}

/// The type of a key's value, which is stored as a number.
pub(crate) trait Stored: Copy {
    fn store(self) -> u64;

    /// `stored` is in the key's range.
    fn load(stored: u64) -> Self;
}

impl Stored for u64 {
    fn store(self) -> u64 {
        self
    }

    fn load(stored: u64) -> Self {
        stored
    }
}

impl Stored for bool {
    fn store(self) -> u64 {
        self.into()
    }

    fn load(stored: u64) -> Self {
        stored != 0
    }
}

impl<T: Choice> Stored for T {
    fn store(self) -> u64 {
        T::WORDS.iter().take_while(|&&(_, choice)| choice != self).count() as u64
    }

    fn load(stored: u64) -> Self {
        let (_, choice) = T::WORDS[stored as usize];
        choice
    }
}

/// A key of any type, as a table lists it.
pub(crate) trait AnyKey: Debug + Sync + RefUnwindSafe {
    fn entry(&self) -> Entry;
}

impl<T: Stored + Debug + Sync + RefUnwindSafe> AnyKey for Key<T> {
    fn entry(&self) -> Entry {
        let Self { name, aliases, range, default, meaning } = *self;
        Entry { name, aliases, range, default: default.store(), meaning }
    }
}

/// A key without its type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) name: &'static str,
    aliases: &'static [&'static str],
    pub(super) range: Range,
    pub(super) default: u64,
    pub(super) meaning: &'static str,
}

impl Entry {
    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        self.aliases.iter().copied().chain([self.name])
    }

    /// Whether a user who wrote `typed` means this key.
    pub(super) fn is_called(self, typed: &str) -> bool {
        self.names().any(|name| same_name(name, typed))
    }

    /// The stored form of `text`, or what is wrong with it.
    pub(super) fn parse(self, text: &str) -> Result<u64, String> {
        if let Some(stored) = self.range.parse(text) {
            return Ok(stored);
        }
        let found = if text.is_empty() { "nothing".to_owned() } else { quote(text) };
        let mut message = format!("`{}` takes {}, not {found}", self.name, self.range);
        if let Range::Word(words) = self.range
            && let Some(word) = nearest(text, words())
        {
            message += &format!("; did you mean `{word}`?");
        }
        Err(message)
    }
}
