//! The instruction sets. Each is one folder, with its table, interpreter, state, files and starter example.

mod declaration;
pub(crate) mod mips;
mod mips32;
mod mips64;
#[cfg(test)]
mod tests;
pub(crate) mod vmips;

use tandem_shared::{Architecture, Isa, Text};

pub(crate) use self::declaration::{CompiledCode, Launched};
pub use self::declaration::{InstructionSet, StarterFile};
use crate::dialect::Dialect;

/// Every instruction set. Where a source could be of several, the first of them wins.
#[rustfmt::skip]
static REGISTRY: &[&InstructionSet] = &[
    &mips::INSTRUCTION_SET,
    &vmips::INSTRUCTION_SET,
    &mips32::INSTRUCTION_SET,
    &mips64::INSTRUCTION_SET,
];

impl InstructionSet {
    /// Every instruction set that Tandem can assemble and execute.
    pub fn all() -> &'static [&'static Self] {
        REGISTRY
    }

    /// The one that `isa` names. [`Isa::Other`] names none.
    pub fn of(isa: Isa) -> Option<&'static Self> {
        if isa == Isa::Other {
            return None;
        }
        REGISTRY.iter().copied().find(|set| set.isa() == isa)
    }

    /// The one that a program or a state of `architecture` belongs to. A trace from another tool may have none.
    pub fn with_architecture(architecture: &Architecture) -> Option<&'static Self> {
        REGISTRY.iter().copied().find(|set| *set.architecture() == *architecture)
    }

    /// The course's set whose assembly `source` reads most like.
    pub fn likeliest(source: &Text) -> &'static Self {
        let mut likeliest = REGISTRY[0];
        let mut most_points = 0;
        for set in REGISTRY {
            let points = set.likeness(source);
            if points > most_points {
                likeliest = set;
                most_points = points;
            }
        }
        likeliest
    }

    /// Says how to make a program that Tandem runs out of a source in C.
    pub fn advice_on_compiling() -> String {
        let commands: Vec<&str> = REGISTRY.iter().filter_map(|set| Some(set.compiled()?.command)).collect();
        format!("compile it with `{}`, and run the a.out that this makes", commands.join("` or `"))
    }

    /// Names them all, for someone who asked for another.
    pub(crate) fn listing() -> String {
        let names: Vec<String> = REGISTRY.iter().map(ToString::to_string).collect();
        format!("its instruction sets are {}", names.join(", "))
    }
}

impl Dialect {
    /// Every dialect that Tandem reads.
    pub fn all() -> Vec<&'static Self> {
        let mut all: Vec<&Self> = REGISTRY.iter().flat_map(|set| set.dialects()).copied().collect();
        all.dedup();
        all
    }

    /// The one called `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().into_iter().find(|dialect| dialect.name() == name)
    }
}
