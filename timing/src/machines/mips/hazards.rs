//! The register check in decode.

use tandem_shared::Register;

use super::Unit;
use super::pipeline::{Context, Decode, Op, Pipeline};
use crate::{Event, Hazards, Instance, Observer, Stage, Time};

/// What decode did in a cycle.
#[derive(Clone, Copy, Debug)]
pub(super) enum Verdict {
    Empty,
    Passed,
    /// `who` passed earlier, and `unit` has not taken it.
    Structural {
        who: Instance,
        unit: Unit,
    },
    /// `who` waits for `register` from `writer`.
    Register {
        who: Instance,
        writer: Op,
        register: Option<Register>,
        hazards: Hazards,
    },
}

impl Pipeline {
    #[inline]
    pub(super) fn check_registers<O: Observer>(&mut self, context: &mut Context<'_, O>) -> Verdict {
        let Some(decode) = self.decode else { return Verdict::Empty };
        let (who, needs) = (decode.op.who, context.needs[decode.op.who.pc.index()]);
        if let Some(unit) = needs.unit.filter(|_| decode.has_passed) {
            return Verdict::Structural { who, unit };
        }
        let mut hazards = Hazards::default();
        let mut culprit: Option<(bool, Op)> = None;
        self.executing().for_each(|op| {
            let writes = context.needs[op.who.pc.index()].writes;
            let (raw, waw) = (writes & needs.reads != 0, writes & needs.writes != 0);
            // A branch compares in ID, so it needs a forwarded value a cycle sooner than a unit does.
            let by = Time(self.now.0 - u64::from(needs.unit.is_none()));
            if (raw || waw) && !(context.config.forwarding && self.has_result(op, by, context)) {
                (hazards.raw, hazards.waw) = (hazards.raw | raw, hazards.waw | waw);
                // A source is named before the destination, and of two sources the older writer's.
                if culprit.is_none_or(|(was_raw, other)| (raw, other.who) > (was_raw, op.who)) {
                    culprit = Some((raw, *op));
                }
            }
        });
        if let Some((_, writer)) = culprit {
            return Verdict::Register {
                who,
                writer,
                register: context.needs[writer.who.pc.index()].destination,
                hazards,
            };
        }
        self.decode = needs.unit.map(|_| Decode { has_passed: true, ..decode });
        if needs.unit.is_none() {
            context.observation.stage(who, Stage::Decode, decode.op.entered.until(self.now + 1));
            context.observation.emit(who, Event::Retire { who, at: self.now + 1 });
            if let Some(stray) = &mut self.fetch {
                stray.is_listed |= stray.op.done <= self.now;
            }
        }
        self.has_moved = true;
        Verdict::Passed
    }

    /// Whether `op` has worked its result out by the end of the cycle `by`, which is this one or the last.
    fn has_result<O>(&self, op: &Op, by: Time, context: &Context<'_, O>) -> bool {
        let needs = context.needs[op.who.pc.index()];
        match (needs.unit, self.memory.filter(|access| access.op.who == op.who)) {
            (Some(Unit::Integer), Some(access)) => needs.words == 0 || access.is_over(by),
            (Some(Unit::Integer) | None, _) => needs.words == 0 && op.done <= by,
            (Some(unit), _) => {
                let is_in_last_stage = self.floating[unit as usize].front().is_some_and(|head| head.who == op.who);
                let has_just_arrived = self.writer.is_some_and(|(_, writer)| writer == unit);
                is_in_last_stage && op.done <= by && !(has_just_arrived && by < self.now)
            }
        }
    }
}
