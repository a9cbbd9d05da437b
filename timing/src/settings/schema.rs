//! What a machine says of its settings.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use tandem_shared::text::{Line, same_name};
use tandem_shared::{Diagnostics, Isa, Text};

use super::key::{AnyKey, Entry};

/// A machine's keys and presets, and the form of its files.
#[derive(Debug)]
pub(crate) struct Schema {
    /// In the order in which they are listed to users.
    pub(crate) keys: &'static [&'static dyn AnyKey],
    pub(crate) shorthands: &'static [Shorthand],
    pub(crate) presets: Option<PresetKey>,
    pub(crate) notation: Notation,
    /// A comment for the top of a settings file.
    pub(crate) note: Option<&'static str>,
}

/// What may stand between the two values of a [`Shorthand`].
pub(super) const SEPARATORS: [char; 3] = [',', ' ', '\t'];

/// A name for two keys at once, as in `FP adder: 4, yes`. If the second is a switch, it may be left out.
#[derive(Debug)]
pub(crate) struct Shorthand {
    pub(crate) name: &'static str,
    pub(crate) first: &'static dyn AnyKey,
    pub(crate) second: &'static dyn AnyKey,
}

impl Shorthand {
    /// The two values in `text`, if it has two.
    pub(crate) fn split(text: &str) -> Option<[&str; 2]> {
        let (first, rest) = text.split_once(SEPARATORS)?;
        Some([first, rest.trim_start_matches(SEPARATORS)])
    }
}

/// How a settings file is written. Both of the plain forms are always read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `key: value`
    Colon,
    /// `key = value`
    Equals,
    /// `key = "value"`
    Toml,
}

/// What no number can say, such as the stages of a pipeline that the user designs.
pub(crate) trait Structure: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The name of its preset or its file.
    fn name(&self) -> &str;

    /// What its designer called the block at `position`.
    fn block_name(&self, position: usize) -> &str;

    /// It, as the end of a settings file.
    fn to_file(&self) -> String;
}

/// The key that names a preset or a file. What that says lies under all that the user sets.
#[derive(Debug)]
pub(crate) struct PresetKey {
    /// Messages also use this as the word for what it names.
    pub(crate) name: &'static str,
    pub(crate) presets: &'static [Preset],
    pub(crate) default: &'static Preset,
    /// The dialects of assembly whose programs have another default, each with the name of that preset.
    pub(crate) dialects: &'static [(&'static str, &'static str)],
    /// Set if each of them must have a [`Structure`].
    pub(crate) structure: Option<StructureSyntax>,
}

impl PresetKey {
    /// The preset that a user who wrote `typed` means.
    pub(super) fn find(&self, typed: &str) -> Option<&'static Preset> {
        self.presets.iter().find(|preset| same_name(preset.name, typed))
    }

    /// The preset of a program in `dialect`, unless the user chooses another.
    pub(super) fn default_for(&self, dialect: Option<&str>) -> &'static Preset {
        let own = self.dialects.iter().find(|&&(name, _)| Some(name) == dialect);
        own.and_then(|&(_, preset)| self.find(preset)).unwrap_or(self.default)
    }

    /// The help for a name that is no preset's.
    pub(super) fn listing(&self) -> String {
        let names: Vec<&str> = self.presets.iter().map(|preset| preset.name).collect();
        format!("the presets are {}", names.join(", "))
    }
}

/// How a machine's files hold a [`Structure`].
#[derive(Debug)]
pub(crate) struct StructureSyntax {
    /// A line that every file with a structure has, and no other.
    pub(crate) marker: &'static str,
    /// Reads a settings file of the machine. A structure in it gets the name that is given.
    pub(crate) read: fn(&Text, &str, &mut dyn Contents),
}

/// Takes what a machine's own reader finds in a file.
pub(crate) trait Contents {
    /// Whether the machine has the key `typed`.
    fn knows(&self, typed: &str) -> bool;

    /// Takes one key with its value, both of which are parts of `line` if they can be.
    fn entry(&mut self, line: Line<'_>, key: &str, value: &str);

    /// Takes the file's structure, which begins on `line`.
    fn structure(&mut self, line: Line<'_>, structure: Arc<dyn Structure>);

    /// What is wrong with the file so far.
    fn errors(&mut self) -> &mut Diagnostics;
}

/// A built-in file.
#[derive(Debug)]
pub(crate) struct Preset {
    pub(crate) name: &'static str,
    pub(super) text: &'static str,
    /// A sweep may choose a preset thousands of times, so it is read once.
    pub(super) read: OnceLock<Option<Layer>>,
}

impl Preset {
    pub(crate) const fn new(name: &'static str, text: &'static str) -> Self {
        Self { name, text, read: OnceLock::new() }
    }
}

/// What a preset or a named file says.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) name: String,
    pub(super) structure: Option<Arc<dyn Structure>>,
    /// By position in the table.
    pub(super) values: Vec<Option<u64>>,
}

/// As much of a machine as its settings' messages need.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Owner {
    pub(crate) name: &'static str,
    pub(crate) isa: Isa,
    pub(crate) schema: &'static Schema,
    /// Gives every machine, so that a message can name the one that a key or a file is for.
    pub(crate) all: fn() -> Vec<Owner>,
}

impl Owner {
    /// Help that names each machine for the same programs whose schema `has` something, if any does.
    pub(super) fn others_that(self, has: impl Fn(&'static Schema) -> bool) -> Option<String> {
        let others = (self.all)().into_iter().filter(|other| other.isa == self.isa && has(other.schema));
        let options: Vec<String> = others.map(|other| format!("`--machine {}`", other.name)).collect();
        if options.is_empty() { None } else { Some(format!("{} has it", options.join(" or "))) }
    }
}

/// What a name on the left of `=` stands for. Keys are given by their position in the table.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Key(usize),
    Pair { first: usize, second: usize },
    Preset(&'static PresetKey),
}

impl Schema {
    pub(crate) const EMPTY: Self =
        Self { keys: &[], shorthands: &[], presets: None, notation: Notation::Equals, note: None };

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        self.keys.iter().map(|key| key.entry())
    }

    /// The position in the table of the key that is spelt just so.
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.entries().position(|entry| entry.name == name)
    }

    /// What a user who wrote `typed` means.
    pub(super) fn find(&'static self, typed: &str) -> Option<Target> {
        if let Some(key) = self.presets.as_ref().filter(|key| same_name(key.name, typed)) {
            return Some(Target::Preset(key));
        }
        if let Some(position) = self.entries().position(|entry| entry.is_called(typed)) {
            return Some(Target::Key(position));
        }
        let shorthand = self.shorthands.iter().find(|shorthand| same_name(shorthand.name, typed))?;
        let first = self.position(shorthand.first.entry().name)?;
        let second = self.position(shorthand.second.entry().name)?;
        Some(Target::Pair { first, second })
    }

    pub(crate) fn has_preset(&self, typed: &str) -> bool {
        self.presets.as_ref().is_some_and(|key| key.find(typed).is_some())
    }

    pub(crate) fn preset_names(&self) -> impl Iterator<Item = &'static str> {
        self.presets.iter().flat_map(|key| key.presets).map(|preset| preset.name)
    }

    pub(super) fn structure_syntax(&self) -> Option<&StructureSyntax> {
        self.presets.as_ref()?.structure.as_ref()
    }

    /// Every name that stands for keys of the table.
    pub(super) fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<&str> = self.shorthands.iter().map(|shorthand| shorthand.name).collect();
        names.extend(self.entries().flat_map(Entry::names));
        names
    }
}
