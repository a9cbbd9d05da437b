//! The value of each of a machine's keys, and where it came from.

use std::path::PathBuf;
use std::sync::Arc;

use tandem_shared::Diagnostic;
use tandem_shared::text::plain;

use super::key::{AnyKey, Entry, Key, Stored};
use super::range::{Range, Value};
use super::schema::{Owner, Structure, Target};

/// What has been said of one key.
#[derive(Clone, Debug, Default)]
pub(super) struct Slot {
    /// What the user set. It overrides `inherited`.
    pub(super) given: Option<u64>,
    /// What the preset, or the file in its place, says.
    pub(super) inherited: Option<u64>,
    /// Where a file set it, as an error with no message yet.
    pub(super) place: Option<Arc<Diagnostic>>,
}

/// A value for each key of one machine.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub(super) owner: Owner,
    /// By position in the machine's table.
    pub(super) slots: Vec<Slot>,
    /// The name of the preset, or of the file in its place.
    pub(super) preset: Option<String>,
    pub(super) structure: Option<Arc<dyn Structure>>,
    pub(super) named_files: Vec<PathBuf>,
}

impl Values {
    /// Every key at its default, and no preset.
    pub(super) fn bare(owner: Owner) -> Self {
        let slots = vec![Slot::default(); owner.schema.keys.len()];
        Self { owner, slots, preset: None, structure: None, named_files: Vec::new() }
    }

    /// The value of `key`. A key of a shared part that the machine does not list is fixed at its default.
    pub(crate) fn get<T: Stored>(&self, key: Key<T>) -> T
    where
        Key<T>: AnyKey,
    {
        T::load(self.stored(key.name).unwrap_or(key.entry().default))
    }

    /// Sets `key`, if the machine lists it.
    pub(crate) fn put<T: Stored>(&mut self, key: Key<T>, value: T) {
        if let Some(position) = self.owner.schema.position(key.name) {
            self.give(position, value.store());
        }
    }

    pub(super) fn give(&mut self, position: usize, stored: u64) {
        let slot = &mut self.slots[position];
        slot.given = Some(stored);
        slot.place = None;
    }

    pub(super) fn entry(&self, position: usize) -> Entry {
        self.owner.schema.keys[position].entry()
    }

    /// What is stored for the key at `position`, even if that says to follow another.
    pub(super) fn own(&self, position: usize) -> u64 {
        let slot = &self.slots[position];
        slot.given.or(slot.inherited).unwrap_or(self.entry(position).default)
    }

    /// What is stored for the key at `position`, or for the key that it follows.
    pub(super) fn resolved(&self, position: usize) -> u64 {
        match (self.entry(position).range, self.own(position)) {
            (Range::CountOr(other), Range::FOLLOWS) => self.stored(other).unwrap_or(1),
            (_, stored) => stored,
        }
    }

    /// What is stored for each key that is not among `left_out`.
    pub(crate) fn all_but(&self, left_out: &[&dyn AnyKey]) -> Vec<u64> {
        let is_wanted = |&position: &usize| left_out.iter().all(|key| key.entry().name != self.entry(position).name);
        (0..self.slots.len()).filter(is_wanted).map(|position| self.resolved(position)).collect()
    }

    fn stored(&self, name: &str) -> Option<u64> {
        self.owner.schema.position(name).map(|position| self.resolved(position))
    }

    pub(crate) fn structure(&self) -> Option<&Arc<dyn Structure>> {
        self.structure.as_ref()
    }

    /// Takes `structure` in place of its own, and keeps the value of every key.
    pub(crate) fn put_structure(&mut self, structure: Arc<dyn Structure>) {
        self.preset = Some(structure.name().to_owned());
        self.structure = Some(structure);
    }

    pub(crate) fn preset(&self) -> Option<&str> {
        self.preset.as_deref()
    }

    pub(crate) fn named_files(&self) -> &[PathBuf] {
        &self.named_files
    }

    /// An error at the line that set the first of `keys` that a file did set.
    pub(crate) fn error(&self, keys: &[&dyn AnyKey], message: impl Into<String>) -> Diagnostic {
        let mut positions = keys.iter().filter_map(|key| self.owner.schema.position(key.entry().name));
        match positions.find_map(|position| self.slots[position].place.as_deref()) {
            Some(place) => place.clone().reworded(message),
            None => Diagnostic::new(message),
        }
    }

    /// The table's own spelling of the key `typed`.
    pub(crate) fn spelling(&self, typed: &str) -> Option<&'static str> {
        Some(match self.owner.schema.find(&plain(typed))? {
            Target::Key(position) | Target::Pair { first: position, .. } => self.entry(position).name,
            Target::Preset(key) => key.name,
        })
    }

    pub(crate) fn can_name_a_file(&self, typed: &str) -> bool {
        matches!(self.owner.schema.find(&plain(typed)), Some(Target::Preset(_)))
    }

    /// The value of the key `typed`.
    pub(crate) fn value(&self, typed: &str) -> Option<Value> {
        match self.owner.schema.find(&plain(typed))? {
            Target::Key(position) | Target::Pair { first: position, .. } => Some(self.value_at(position)),
            Target::Preset(_) => self.preset_name(),
        }
    }

    pub(super) fn value_at(&self, position: usize) -> Value {
        self.entry(position).range.value(self.resolved(position))
    }

    fn preset_name(&self) -> Option<Value> {
        self.preset.clone().map(Value::Word)
    }

    /// Every key with its value: the preset's, and then those of the table.
    pub(crate) fn all(&self) -> Vec<(&'static str, Value)> {
        let mut all = Vec::new();
        if let (Some(key), Some(name)) = (&self.owner.schema.presets, self.preset_name()) {
            all.push((key.name, name));
        }
        for (position, entry) in self.owner.schema.entries().enumerate() {
            all.push((entry.name, self.value_at(position)));
        }
        all
    }
}
