//! The register check in decode.

use tandem_shared::RegisterId;

use super::needs::Needs;
use super::{Context, Decode, FourStages};
use crate::event::{Event, Hazards, Instance, Stage};
use crate::in_order::{Op, Pipeline};
use crate::observer::Observer;
use crate::parts::units::Unit;
use crate::time::Time;

/// What decode did in a cycle.
#[derive(Clone, Copy, Debug)]
pub(super) enum Check {
    /// It had no instruction.
    Empty,
    Passed,
    /// `who` passed earlier, and `unit` has not taken it.
    WaitsForUnit {
        who: Instance,
        unit: Unit,
    },
    /// `who` is a system call, and `oldest` has not reached write-back.
    WaitsForOlder {
        who: Instance,
        oldest: Instance,
    },
    /// `who` has all these `hazards`, of which `dependence` is the one to name.
    WaitsForRegister {
        who: Instance,
        dependence: Dependence,
        hazards: Hazards,
    },
}

/// A register that an earlier instruction has still to write.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dependence {
    pub(super) writer: Instance,
    pub(super) register: RegisterId,
    /// Whether the later instruction reads it; if not, it writes it too.
    is_raw: bool,
}

impl Dependence {
    /// A source is named before the destination, and of two sources the older writer's.
    #[inline]
    fn outranks(&self, other: &Self) -> bool {
        if self.is_raw == other.is_raw { self.writer < other.writer } else { self.is_raw }
    }
}

impl FourStages {
    #[inline]
    pub(super) fn check_registers<O: Observer>(&mut self, context: &mut Context<'_, O>) -> Check {
        let Some(decode) = self.decode else { return Check::Empty };
        let who = decode.op.who;
        let needs = context.needs(who);
        if let (Some(unit), true) = (needs.unit, decode.has_passed) {
            return Check::WaitsForUnit { who, unit };
        }
        if let Some(wait) = self.find_hazards(who, needs, context) {
            return wait;
        }
        if needs.waits_for_all_older
            && let Some(oldest) = self.executing().map(|op| op.who).min()
        {
            return Check::WaitsForOlder { who, oldest };
        }
        if needs.unit.is_some() {
            self.decode = Some(Decode { has_passed: true, ..decode });
        } else {
            self.finish_in_decode(decode.op, context);
        }
        self.has_moved = true;
        Check::Passed
    }

    #[inline]
    fn find_hazards<O>(&self, who: Instance, needs: &Needs, context: &Context<'_, O>) -> Option<Check> {
        // A branch compares in ID, so it needs a forwarded value a cycle sooner than a unit does.
        let needed_by = if needs.unit.is_some() { self.now } else { self.now.previous() };
        let mut hazards = Hazards::NONE;
        let mut named: Option<Dependence> = None;
        // The host runs a chain of iterators much faster from the inside than through a `for` loop.
        self.executing().for_each(|op| {
            let writes = context.needs(op.who).writes;
            let source = (writes & needs.reads).first();
            let destination = (writes & needs.writes).first();
            let Some(register) = source.or(destination) else { return };
            if context.config.forwarding && self.has_result(op, needed_by, context) {
                return;
            }
            hazards.raw |= source.is_some();
            hazards.waw |= destination.is_some();
            let dependence = Dependence { writer: op.who, register, is_raw: source.is_some() };
            if named.is_none_or(|named| dependence.outranks(&named)) {
                named = Some(dependence);
            }
        });
        named.map(|dependence| Check::WaitsForRegister { who, dependence, hazards })
    }

    /// Whether `op` has worked its result out by the end of the cycle `by`, which is this one or the last.
    fn has_result<O>(&self, op: &Op, by: Time, context: &Context<'_, O>) -> bool {
        let needs = context.needs(op.who);
        if let Some(ops) = needs.unit.and_then(|unit| self.floating(unit)) {
            let is_in_last_stage = ops.front().is_some_and(|head| head.who == op.who);
            let has_just_arrived = self.writer.is_some_and(|writer| Some(writer.unit) == needs.unit);
            return is_in_last_stage && op.done <= by && !(has_just_arrived && by < self.now);
        }
        // An integer operation has its result at the end of IU, and a load at the end of MEM.
        match self.memory.filter(|access| access.op.who == op.who) {
            Some(access) => needs.words == 0 || access.is_over(by),
            None => needs.words == 0 && op.done <= by,
        }
    }

    /// Retires a branch, a jump or the halt.
    #[inline]
    fn finish_in_decode<O: Observer>(&mut self, op: Op, context: &mut Context<'_, O>) {
        self.decode = None;
        context.observation.stage(op.who, Stage::Decode, op.entered.until(self.now + 1));
        context.observation.emit(op.who, Event::Retire { who: op.who, at: self.now + 1 });
        // The course's table shows a fetch on the wrong path only if it has ended by now.
        if let Some(fetch) = &mut self.fetch {
            fetch.is_listed |= fetch.op.done <= self.now;
        }
    }
}
