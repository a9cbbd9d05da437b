//! How a machine says which changes to it a designer might try.

use crate::settings::{Key, Stored, Values};

/// One plausible change.
#[derive(Clone, Debug)]
pub(crate) struct Idea {
    /// What it changes. Ideas for one part are rivals.
    pub(crate) part: &'static str,
    pub(crate) description: &'static str,
    /// Each as `--set` takes it.
    pub(crate) assignments: Vec<Assignment>,
}

/// A key and its new value.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) key: &'static str,
    pub(crate) value: String,
}

/// The ideas for a machine with some values. A key that the machine lacks, or that has the value already, is left out.
#[derive(Debug)]
pub(crate) struct Ideas<'a> {
    pub(crate) values: &'a Values,
    pub(crate) all: Vec<Idea>,
}

impl<'a> Ideas<'a> {
    pub(crate) fn new(values: &'a Values) -> Self {
        Self { values, all: Vec::new() }
    }

    /// Begins an idea, which the calls that follow fill in.
    pub(crate) fn add(&mut self, part: &'static str, description: &'static str) -> &mut Self {
        self.all.push(Idea { part, description, assignments: Vec::new() });
        self
    }

    pub(crate) fn set<T: Stored>(&mut self, key: Key<T>, value: T) -> &mut Self {
        let mut changed = self.values.clone();
        changed.put(key, value);
        match changed.value(key.name) {
            Some(value) => self.assign(key.name, &value.to_string()),
            None => self,
        }
    }

    /// The same for any key, the preset's included, by its name.
    pub(crate) fn assign(&mut self, key: &'static str, value: &str) -> &mut Self {
        if let Some(idea) = self.all.last_mut()
            && self.values.value(key).is_some_and(|present| present.to_string() != value)
        {
            idea.assignments.push(Assignment { key, value: value.to_owned() });
        }
        self
    }

    pub(crate) fn double(&mut self, key: Key<u64>) -> &mut Self {
        self.set(key, 2 * self.values.get(key))
    }

    /// An odd number is rounded up.
    pub(crate) fn halve(&mut self, key: Key<u64>) -> &mut Self {
        self.set(key, self.values.get(key).div_ceil(2))
    }
}
