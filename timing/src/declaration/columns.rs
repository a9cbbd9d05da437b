//! The columns of a machine's row for an instruction, in text and in JSON.

use crate::event::{Hazards, Stage, Visit};
use crate::time::{Span, Time};

/// One column.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Column {
    /// Its key in JSON.
    pub key: &'static str,
    /// Its heading in text.
    pub title: &'static str,
    /// The characters that it takes in text, with the gap that follows.
    pub width: usize,
    /// What it holds.
    pub cell: Cell,
    /// Whether a table in text has it. JSON has them all.
    pub is_printed: bool,
}

/// The flags that several tables have.
impl Column {
    pub(crate) const RAW: Self = Self::new("raw", "RAW", 5, Cell::Flag(|hazards| hazards.raw));
    pub(crate) const WAR: Self = Self::new("war", "WAR", 5, Cell::Flag(|hazards| hazards.war));
    pub(crate) const WAW: Self = Self::new("waw", "WAW", 5, Cell::Flag(|hazards| hazards.waw));
    pub(crate) const STRUCTURAL: Self = Self::new("struct", "Struct", 8, Cell::Flag(|hazards| hazards.structural));

    pub(crate) const fn new(key: &'static str, title: &'static str, width: usize, cell: Cell) -> Self {
        Self { key, title, width, cell, is_printed: !matches!(cell, Cell::Resolved) }
    }

    pub(crate) const fn only_in_json(self) -> Self {
        Self { is_printed: false, ..self }
    }
}

/// What a column holds for an instruction.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    /// A time, or a length of time; nothing, if the instruction did not get so far.
    Time(fn(&History<'_>) -> Option<Time>),
    /// Yes or no, from all the hazards that held the instruction.
    Flag(fn(Hazards) -> bool),
    /// Each stage that it went through, with its times.
    Stages,
    /// The instruction with its addresses or its target filled in. Only JSON has this.
    Resolved,
}

/// An instruction's way through a machine.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct History<'a> {
    /// From its fetch until it was gone.
    pub life: Span,
    /// In the order in which it made them.
    pub visits: &'a [Visit],
}

impl<'a> History<'a> {
    /// The history of an instruction that made `visits` in its `life`.
    #[inline]
    pub fn new(life: Span, visits: &'a [Visit]) -> Self {
        Self { life, visits }
    }

    /// The stage that it was in at `time`.
    pub(crate) fn stage_at(&self, time: Time) -> Option<Stage> {
        let visit = self.visits.iter().find(|visit| visit.span.start <= time && time < visit.span.end)?;
        Some(visit.stage)
    }

    /// Its last cycle in `stage`.
    #[inline]
    pub(crate) fn last_cycle_in(&self, stage: Stage) -> Option<Time> {
        self.last_cycle_in_any(&[stage])
    }

    /// Its last cycle in the first of `stages` that it visited.
    #[inline]
    pub(crate) fn last_cycle_in_any(&self, stages: &[Stage]) -> Option<Time> {
        let visit = self.visits.iter().find(|visit| stages.contains(&visit.stage))?;
        Some(visit.span.last())
    }
}
