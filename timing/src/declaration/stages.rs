//! What views call a machine's stages.

use crate::event::Stage;

/// How views show one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageName {
    /// The stage, as events have it.
    pub stage: Stage,
    /// What the machine calls it.
    pub name: &'static str,
    /// What stands for it in the chart.
    pub letter: char,
    /// What it is for.
    pub role: Role,
}

/// What a stage is for. A viewer with few colours gives all queues one, and all units another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A step of the pipeline, such as fetch.
    Step,
    /// Waiting for a unit.
    Queue,
    /// A functional unit.
    Unit,
}

/// The stages that several machines have.
impl StageName {
    pub(crate) const FETCH: Self = Self::new(Stage::Fetch, "IF", 'F', Role::Step);
    pub(crate) const DECODE: Self = Self::new(Stage::Decode, "ID", 'D', Role::Step);
    pub(crate) const MEMORY: Self = Self::new(Stage::Memory, "MEM", 'M', Role::Unit);
    pub(crate) const ADDER: Self = Self::new(Stage::Adder, "ADD", '+', Role::Unit);
    pub(crate) const MULTIPLIER: Self = Self::new(Stage::Multiplier, "MUL", '*', Role::Unit);
    pub(crate) const DIVIDER: Self = Self::new(Stage::Divider, "DIV", '/', Role::Unit);
    pub(crate) const WRITE_BACK: Self = Self::new(Stage::WriteBack, "WB", 'W', Role::Step);

    pub(crate) const fn new(stage: Stage, name: &'static str, letter: char, role: Role) -> Self {
        Self { stage, name, letter, role }
    }
}
