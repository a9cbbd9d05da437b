//! Who must wait for a register, in ID and in a unit's first stage.
//!
//! The checks are made at the end of a cycle, after the stages in front have moved. So each older instruction is seen
//! in the place that it will have in the next cycle.

use tandem_shared::{RegisterId, RegisterSet};

use super::needs::ReadyIn;
use super::rules::{OperandWait, ReaderWait, WawCheck};
use super::{Context, FiveStages};
use crate::cause::Cause;
use crate::event::{Hazards, Instance};
use crate::in_order::Op;
use crate::parts::units::Unit;

/// What keeps an instruction in its stage, before that is traced to its root.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) cause: Cause,
    pub(super) culprit: Option<Instance>,
    pub(super) register: Option<RegisterId>,
    pub(super) hazards: Hazards,
}

impl Wait {
    /// A wait for `occupant` to make room in its unit.
    #[inline]
    pub(super) fn for_unit(occupant: Instance) -> Self {
        Self { cause: Cause::BusyUnit, culprit: Some(occupant), register: None, hazards: Hazards::STRUCTURAL }
    }
}

/// Where an instruction that has issued is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    FirstStage,
    LaterStage(Unit),
    Memory,
    WriteBack,
}

impl Place {
    /// The cycle in which an instruction that is here has its result, if that is ready in the stage `ready_in`.
    #[inline]
    fn readiness(self, ready_in: ReadyIn) -> Cycle {
        match (self, ready_in) {
            (Self::WriteBack, ReadyIn::Unit) => Cycle::Earlier,
            // Only a load or store stays in MEM, so any other instruction there has just left its unit.
            (Self::Memory, ReadyIn::Unit) | (Self::WriteBack, ReadyIn::Memory) => Cycle::This,
            _ => Cycle::Later,
        }
    }
}

/// A cycle, as against the one that is ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cycle {
    Earlier,
    This,
    Later,
}

/// The other instruction of a hazard, and the register that the two share.
#[derive(Clone, Copy, Debug)]
struct Dependence {
    on: Instance,
    register: RegisterId,
}

/// The oldest dependence of each kind that holds one instruction.
#[derive(Debug, Default)]
struct Dependences {
    raw: Option<Dependence>,
    waw: Option<Dependence>,
    war: Option<Dependence>,
}

impl Dependences {
    /// It flags every hazard, and names a source before a destination.
    #[inline]
    fn wait(self) -> Option<Wait> {
        let (cause, dependence) = match self {
            Self { raw: Some(raw), .. } => (Cause::Raw, raw),
            Self { waw: Some(waw), .. } => (Cause::Waw, waw),
            Self { war, .. } => (Cause::War, war?),
        };
        let hazards =
            Hazards { raw: self.raw.is_some(), waw: self.waw.is_some(), war: self.war.is_some(), structural: false };
        Some(Wait { cause, culprit: Some(dependence.on), register: Some(dependence.register), hazards })
    }
}

/// Notes a dependence on `other` if they have any `shared` register, unless one on an older instruction is known.
#[inline]
fn note(oldest: &mut Option<Dependence>, other: Instance, shared: RegisterSet) {
    if let Some(register) = shared.first()
        && oldest.is_none_or(|known| other < known.on)
    {
        *oldest = Some(Dependence { on: other, register });
    }
}

impl FiveStages {
    /// What keeps `who` in ID, apart from its unit.
    #[inline]
    pub(super) fn hazard_in_decode<O>(&self, who: Instance, context: &Context<'_, O>) -> Option<Wait> {
        let needs = context.needs(who);
        let rules = context.config.rules;
        // A branch compares in ID, so it needs a forwarded value a cycle sooner than a unit does.
        let needed_by = if needs.is_transfer { Cycle::Earlier } else { Cycle::This };

        let mut found = Dependences::default();
        self.for_each_issued(|older, place| {
            let theirs = context.needs(older.who);
            if place.readiness(theirs.ready_in) > needed_by {
                note(&mut found.raw, older.who, needs.sources.in_decode & awaited(older, place, context));
            }
            if rules.waw_check == WawCheck::FloatsInDecode && place != Place::WriteBack {
                note(&mut found.waw, older.who, needs.destinations.checked & theirs.destinations.all);
            }
            // One that is still in its first stage may not have read its sources yet. ID minds that even with no forwarding.
            if rules.operand_wait == OperandWait::InFirstStage && place == Place::FirstStage {
                note(&mut found.raw, older.who, needs.sources.late() & theirs.destinations.all);
                note(&mut found.waw, older.who, needs.destinations.all & theirs.destinations.all);
                let unread = if theirs.is_transfer { RegisterSet::EMPTY } else { theirs.sources.all() };
                note(&mut found.war, older.who, needs.destinations.all & unread);
            }
        });
        let for_register = found.wait();
        if for_register.is_none()
            && needs.waits_for_all_older
            && let Some(oldest) = self.oldest_issued()
        {
            return Some(Wait { cause: Cause::Order, ..Wait::for_unit(oldest) });
        }
        for_register
    }

    /// What keeps `who` in its unit's first stage, apart from the stage in front.
    #[inline]
    pub(super) fn hazard_in_first_stage<O>(&self, who: Instance, context: &Context<'_, O>) -> Option<Wait> {
        let needs = context.needs(who);
        let checks_waw = context.config.rules.waw_check == WawCheck::InFirstStage;
        if needs.sources.late().is_empty() && !checks_waw {
            return None;
        }

        let mut found = Dependences::default();
        self.for_each_issued(|other, place| {
            let theirs = context.needs(other.who);
            // The stage works with its operands, so they must have been ready before this cycle began.
            if other.who < who && place.readiness(theirs.ready_in) > Cycle::Earlier {
                note(&mut found.raw, other.who, needs.sources.in_first_stage & awaited(other, place, context));
            }
            // What a store stores can come from MEM or WB, but not from inside a long unit.
            if other.who < who && matches!(place, Place::FirstStage | Place::LaterStage(_)) {
                note(&mut found.raw, other.who, needs.sources.stored & awaited(other, place, context));
            }
            if checks_waw && matches!(place, Place::LaterStage(unit) if unit != needs.unit) {
                note(&mut found.waw, other.who, needs.destinations.checked & theirs.destinations.all);
            }
        });
        found.wait()
    }

    /// The wait of an operation that cannot go on because MEM is taken.
    #[inline]
    pub(super) fn wait_for_memory(&self) -> Wait {
        let culprit = self.memory.map(|access| access.op.who);
        Wait { cause: Cause::MemoryStage, culprit, register: None, hazards: Hazards::STRUCTURAL }
    }

    /// The oldest instruction that was in a unit or in MEM in the cycle that is ending.
    pub(super) fn oldest_issued(&self) -> Option<Instance> {
        let mut oldest: Option<Instance> = None;
        self.for_each_issued(|op, _| oldest = Some(oldest.map_or(op.who, |oldest| oldest.min(op.who))));
        oldest
    }

    #[inline(always)]
    fn for_each_issued(&self, mut visit: impl FnMut(&Op, Place)) {
        for (unit, stages) in Unit::ALL.into_iter().zip(&self.units) {
            if let Some(op) = &stages.first {
                visit(op, Place::FirstStage);
            }
            for op in &stages.started {
                visit(op, Place::LaterStage(unit));
            }
        }
        if let Some(access) = &self.memory {
            visit(&access.op, Place::Memory);
        }
        if let Some(op) = &self.write_back {
            visit(op, Place::WriteBack);
        }
    }
}

/// The destinations of `writer` that a reader waits for.
#[inline]
fn awaited<O>(writer: &Op, place: Place, context: &Context<'_, O>) -> RegisterSet {
    let destinations = &context.needs(writer.who).destinations;
    if place == Place::FirstStage {
        destinations.all
    } else if writer.is_write_cancelled && context.config.rules.failed_move != ReaderWait::AsUsual {
        RegisterSet::EMPTY
    } else {
        destinations.awaited
    }
}
