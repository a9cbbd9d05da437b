//! The names that a program gives to addresses.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use tandem_shared::{Address, Diagnostic, Program};

use super::token::Token;
use crate::missing_label::{KnownLabel, no_such_label};
use crate::symbols::{Meaning, Symbol};

#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    name: String,
    scope: u32,
}

#[derive(Debug)]
struct Label {
    definition: Token,
    address: Address,
}

/// One name space of labels. By default their letter case matters.
#[derive(Debug, Default)]
pub(crate) struct Labels {
    labels: HashMap<Key, Label>,
    ignores_case: bool,
}

impl Labels {
    pub(crate) fn in_any_case() -> Self {
        Self { ignores_case: true, ..Self::default() }
    }

    fn key(&self, name: &str, scope: u32) -> Key {
        Key { name: if self.ignores_case { name.to_lowercase() } else { name.to_owned() }, scope }
    }

    /// Gives `address` the name `label`. If that has been defined, the first definition stands.
    pub(crate) fn define(&mut self, label: &Token, address: Address) -> Result<(), Diagnostic> {
        if self.labels.len() >= Program::MOST_INSTRUCTIONS {
            return Err(label.error("the program is over the limit of 2^20 labels"));
        }
        match self.labels.entry(self.key(label.text(), label.scope)) {
            Entry::Occupied(first) => {
                let first = first.get().definition.line();
                let file = if first.file == label.line().file { String::new() } else { format!(" of {}", first.file) };
                Err(label.error(format!("the label {} is already on line {}{file}", label.quoted(), first.number)))
            }
            Entry::Vacant(entry) => {
                entry.insert(Label { definition: label.clone(), address });
                Ok(())
            }
        }
    }

    /// Moves `label`, which has been defined, to `address`.
    pub(crate) fn move_to(&mut self, label: &Token, address: Address) {
        if let Some(label) = self.labels.get_mut(&self.key(label.text(), label.scope)) {
            label.address = address;
        }
    }

    pub(crate) fn get(&self, label: &Token) -> Option<Address> {
        self.labels.get(&self.key(label.text(), label.scope)).map(|label| label.address)
    }

    /// Every address that has a label, in no order.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = Address> {
        self.labels.values().map(|label| label.address)
    }

    /// A symbol for each label, with the `meaning` of its address. Of several at one address, the first in the text
    /// comes last.
    pub(crate) fn symbols(&self, meaning: impl Fn(Address) -> Meaning) -> Vec<Symbol> {
        let mut labels: Vec<&Label> = self.labels.values().collect();
        labels.sort_unstable_by_key(|label| (label.definition.location(), label.definition.text(), label.address));
        let symbol = |label: &&Label| Symbol {
            name: label.definition.text().to_owned(),
            address: label.address,
            meaning: meaning(label.address),
            is_global: label.definition.scope == 0,
        };
        labels.iter().rev().map(symbol).collect()
    }

    /// The definition and the address of the label `name` that belongs to no macro.
    pub(crate) fn global(&self, name: &str) -> Option<(&Token, Address)> {
        self.labels.get(&self.key(name, 0)).map(|label| (&label.definition, label.address))
    }

    /// The address of `label`, or the error for using it.
    pub(crate) fn resolve(&self, label: &Token) -> Result<Address, Diagnostic> {
        self.get(label).ok_or_else(|| {
            let in_reach = self.labels.values().map(|known| &known.definition);
            let in_reach = in_reach.filter(|known| known.scope == 0 || known.scope == label.scope);
            let known = in_reach.map(|known| KnownLabel { name: known.text(), line: known.location().line });
            no_such_label(label.text(), label.line(), known)
        })
    }
}
