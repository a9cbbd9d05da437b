//! Settings as text: a file that gives them again, and a fingerprint that tells them apart.

use super::machine_line::MACHINE;
use super::range::{Range, Value};
use super::schema::Notation;
use super::values::Values;

/// How a file has a key that is at its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unset {
    Written,
    /// So that it does not override a preset.
    CommentedOut,
}

impl Values {
    /// What differs from the defaults, and the structure.
    pub(crate) fn fingerprint(&self) -> String {
        let usual = Self::bare(self.owner);
        let mut text = String::new();
        for (position, entry) in self.owner.schema.entries().enumerate() {
            if self.resolved(position) != usual.resolved(position) || self.has_stopped_following(position) {
                text += &format!("{}={}\n", entry.name, self.value_at(position));
            }
        }
        text.extend(self.structure_text().lines().filter(|line| !line.starts_with('#')));
        text
    }

    /// Whether the key at `position` could follow another, but has a number of its own.
    fn has_stopped_following(&self, position: usize) -> bool {
        matches!(self.entry(position).range, Range::CountOr(_)) && self.own(position) != Range::FOLLOWS
    }

    fn structure_text(&self) -> String {
        self.structure.as_ref().map(|structure| structure.to_file()).unwrap_or_default()
    }

    /// A commented settings file that gives these values.
    pub(crate) fn to_file(&self) -> String {
        let heading = format!("# Settings of the `{}` machine. Use them with `--config FILE`.\n", self.owner.name);
        heading + &self.keys_and_structure(Unset::Written)
    }

    /// The same, but with a line that names the machine.
    pub(crate) fn to_file_with_machine(&self) -> String {
        let line = assignment(self.owner.schema.notation, MACHINE, &Value::Word(self.owner.name.to_owned()));
        // A file with a structure is known to list every key, and there those at their defaults override nothing.
        let (unset, advice) = match self.structure {
            Some(_) => (Unset::Written, ""),
            None => (Unset::CommentedOut, "# To set a key, take the `#` away from before it.\n"),
        };
        format!(
            "# This folder runs on this machine, with the settings below.\n{advice}{line}\n\n{}",
            self.keys_and_structure(unset)
        )
    }

    /// A file with only the keys that are not at their defaults, and the structure.
    pub(crate) fn to_short_file(&self) -> String {
        let schema = self.owner.schema;
        let mut file = String::new();
        for (position, entry) in schema.entries().enumerate() {
            if self.own(position) != entry.default {
                file += &assignment(schema.notation, entry.name, &entry.range.value(self.own(position)));
                file.push('\n');
            }
        }
        file + &self.structure_text()
    }

    fn keys_and_structure(&self, unset: Unset) -> String {
        let schema = self.owner.schema;
        let mut file = String::new();
        if let Some(note) = schema.note {
            file += &format!("# {note}\n");
        }
        for (position, entry) in schema.entries().enumerate() {
            let assignment = assignment(schema.notation, entry.name, &entry.range.value(self.own(position)));
            let is_comment = unset == Unset::CommentedOut && self.own(position) == entry.default;
            let mark = if is_comment { "# " } else { "" };
            file += &format!("\n# {} ({})\n{mark}{assignment}\n", entry.meaning, entry.range);
        }
        file + &self.structure_text()
    }
}

fn assignment(notation: Notation, key: &str, value: &Value) -> String {
    match (notation, value) {
        (Notation::Colon, _) => format!("{key}: {value}"),
        (Notation::Toml, Value::Word(word)) => format!("{key} = \"{word}\""),
        (Notation::Toml, Value::Switch(on)) => format!("{key} = {on}"),
        (Notation::Toml | Notation::Equals, _) => format!("{key} = {value}"),
    }
}
