//! The names that a program gives to its code and its data.

use tandem_shared::Address;

/// A label, a function or a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// As the program spells it.
    pub name: String,
    /// Where it begins.
    pub address: Address,
    /// What is there.
    pub meaning: Meaning,
    /// Whether all of the program knows it by that name, and not only one file of C or one use of a macro.
    pub is_global: bool,
}

/// What a [`Symbol`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// An instruction.
    Code,
    /// Data.
    Data {
        /// How much there is, in bytes.
        bytes: u32,
        /// What that is made of.
        element: Element,
    },
}

/// What a program has declared its data to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// Integers of so many bytes each.
    Integer(u8),
    /// The same, with no sign.
    Unsigned(u8),
    /// Floating-point numbers, likewise.
    Real(u8),
    /// Characters.
    Text,
    /// It has only been given room, or its type is not known.
    Unknown,
}

/// All the symbols of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SymbolTable {
    /// By rising address. Of several at one address, the best known comes last.
    symbols: Vec<Symbol>,
}

impl SymbolTable {
    pub(crate) fn new(mut symbols: Vec<Symbol>) -> Self {
        symbols.sort_by_key(|symbol| symbol.address);
        Self { symbols }
    }

    /// Every symbol, by rising address.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Symbol> {
        self.symbols.iter()
    }

    /// Those called `name`. If there is none, those that are so called in another letter case, or inside a C++ namespace
    /// or class.
    pub fn named(&self, name: &str) -> Vec<&Symbol> {
        let exact: Vec<&Symbol> = self.iter().filter(|symbol| symbol.name == name).collect();
        if !exact.is_empty() {
            return exact;
        }
        let ending = format!("::{name}");
        self.iter().filter(|symbol| symbol.name.eq_ignore_ascii_case(name) || symbol.name.ends_with(&ending)).collect()
    }

    /// The symbol of the instruction at `address`.
    pub fn code_at(&self, address: Address) -> Option<&Symbol> {
        self.up_to(address).take_while(|it| it.address == address).find(|it| it.meaning == Meaning::Code)
    }

    /// The symbol of the data that `address` is in.
    pub fn data_around(&self, address: Address) -> Option<&Symbol> {
        let symbol = self.up_to(address).find(|symbol| symbol.meaning != Meaning::Code)?;
        matches!(symbol.meaning, Meaning::Data { bytes, .. } if address.0 - symbol.address.0 < bytes).then_some(symbol)
    }

    /// Those that begin at `address` or before it, the nearest first.
    fn up_to(&self, address: Address) -> impl Iterator<Item = &Symbol> {
        self.symbols[..self.symbols.partition_point(|symbol| symbol.address <= address)].iter().rev()
    }
}
