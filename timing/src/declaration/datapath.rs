//! The stages of an in-order pipeline, and the paths on which it forwards results.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::{Architecture, Instruction, RegisterSet};

use super::columns::History;
use crate::event::{Cache, Stage};
use crate::time::Time;

/// An in-order pipeline, as its settings shape it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Datapath {
    /// Each comes before those that it passes instructions to.
    pub stages: Vec<StageShape>,
    /// How results reach their readers before write-back, if they do.
    pub forwarding: Option<Forwarding>,
}

/// One stage or unit of a [`Datapath`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageShape {
    /// Which one.
    pub stage: Stage,
    /// What it does, in a few words.
    pub job: &'static str,
    /// The cycles that its work takes, apart from any cache's.
    pub cycles: u64,
    /// Whether it holds an instruction for each of those cycles.
    pub is_pipelined: bool,
    /// The cache that it uses.
    pub cache: Option<Cache>,
    /// The stages that it passes instructions to. Integer instructions go to the first.
    pub next: Vec<Stage>,
}

/// The rules by which a pipeline forwards results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forwarding {
    /// The paths from the stages after the units. A result that is held up in its unit may come from there too.
    pub paths: Vec<Bypass>,
    pub(crate) readiness: Readiness,
    /// The registers that nobody waits for, and so nobody is sent.
    pub(crate) ignored: Option<RegisterFile>,
}

/// A path for results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bypass {
    /// Where the writer is.
    pub from: Stage,
    /// Where the reader is.
    pub to: Stage,
}

/// When a result can be sent to a reader that has left ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Readiness {
    /// At once: no reader leaves ID until its operands have been worked out.
    AtOnce,
    /// Once its writer has left its unit, or for a load has left MEM.
    AfterItsStage,
}

/// An instruction that ran, with its way through the pipeline.
#[derive(Clone, Copy, Debug)]
pub struct Journey<'a> {
    /// Its description.
    pub instruction: &'a Instruction,
    /// Its stages.
    pub history: History<'a>,
}

/// A result on its way to a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forward {
    /// The cycle at whose start the reader takes it.
    pub at: Time,
    /// Where the two instructions are in that cycle.
    pub path: Bypass,
}

impl StageShape {
    /// A stage of one cycle, with no cache.
    pub(crate) fn new(stage: Stage, job: &'static str, next: &[Stage]) -> Self {
        Self { stage, job, cycles: 1, is_pipelined: true, cache: None, next: next.to_vec() }
    }
}

impl Forwarding {
    /// Those of the sources of `reader` that can be forwarded.
    pub fn sources(&self, reader: &Instruction, architecture: &Architecture) -> RegisterSet {
        reader.reads - self.ignored.map_or(RegisterSet::EMPTY, |file| architecture.file(file))
    }

    /// How the result of `writer` reaches `reader`, which depends on it. `None` says through the register file.
    pub fn forward(&self, writer: Journey<'_>, reader: Journey<'_>) -> Option<Forward> {
        let written = writer.history.last_cycle_in(Stage::WriteBack)?;
        let read = reader.history.last_cycle_in(Stage::Decode)?;
        // The register file is written in the first half of a cycle, and read in the second.
        if written <= read {
            return None;
        }
        let at = if reader.instruction.flow.is_transfer() {
            // A branch compares in ID.
            read
        } else {
            match self.readiness {
                Readiness::AtOnce => read + 1,
                Readiness::AfterItsStage => (read + 1).max(first_cycle_with_result(writer)?),
            }
        };
        Some(Forward { at, path: Bypass { from: writer.history.stage_at(at)?, to: reader.history.stage_at(at)? } })
    }
}

/// The first cycle of `writer` in the stage after the one that gives its result.
fn first_cycle_with_result(writer: Journey<'_>) -> Option<Time> {
    let stage = if writer.instruction.access.is_some() { Stage::WriteBack } else { Stage::Memory };
    let visit = writer.history.visits.iter().find(|visit| visit.stage == stage)?;
    Some(visit.span.start)
}
