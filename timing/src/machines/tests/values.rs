//! Reads [`Settings`] by the keys and the words of the manual.

use crate::Settings;

/// The value of every key, as a user would write it.
pub(crate) struct Values(Vec<(&'static str, String)>);

impl Values {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self(settings.values().into_iter().map(|(key, value)| (key, value.to_string())).collect())
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&(key, _)| key)
    }

    pub(crate) fn word(&self, key: &str) -> &str {
        let (_, value) = self.0.iter().find(|(name, _)| *name == key).unwrap_or_else(|| panic!("no key `{key}`"));
        value
    }

    pub(crate) fn is_on(&self, key: &str) -> bool {
        self.word(key) == "yes"
    }

    pub(crate) fn count(&self, key: &str) -> u64 {
        self.word(key).parse().unwrap()
    }

    pub(crate) fn picoseconds(&self, key: &str) -> u64 {
        let nanoseconds: f64 = self.word(key).parse().unwrap();
        (1000.0 * nanoseconds).round() as u64
    }
}
