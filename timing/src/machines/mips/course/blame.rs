//! The one cause of each cycle, and the stalls that observers are told of. `docs/views.md` gives the rule.

use tandem_shared::Pc;

use super::hazards::Check;
use super::{Context, FourStages};
use crate::cause::Cause;
use crate::event::{Hazards, Instance, Stall};
use crate::in_order::{Op, Path, Pipeline};
use crate::observer::Observer;
use crate::parts::units::Unit;
use crate::profile::Blame;
use crate::time::Span;

impl FourStages {
    /// Gives each cycle of `span` its one cause, and announces every stall in it.
    #[inline]
    pub(super) fn account<O: Observer>(&self, check: Check, span: Span, context: &mut Context<'_, O>) {
        if O::OBSERVES {
            self.announce_waits(span, context);
        }
        match check {
            Check::Passed => {}
            Check::Empty => {
                let Some(blame) = self.blame_for_empty_decode(context) else { return };
                context.losses.add(blame, span.length());
            }
            Check::WaitsForUnit { who, unit } => {
                let cause = self.delay(unit).unwrap_or(Cause::BusyUnit);
                let stall = Stall::new(who, span, cause, self.occupant(unit));
                charge(Stall { hazards: Hazards::STRUCTURAL, ..stall }, context);
            }
            Check::WaitsForOlder { who, oldest } => {
                let cause = self.delay_of(oldest, context).unwrap_or(Cause::BusyUnit);
                charge(Stall { hazards: Hazards::STRUCTURAL, ..Stall::new(who, span, cause, Some(oldest)) }, context);
            }
            Check::WaitsForRegister { who, dependence, hazards } => {
                let hazard = if hazards.raw { Cause::Raw } else { Cause::Waw };
                let cause = self.delay_of(dependence.writer, context).unwrap_or(hazard);
                let register = context.registers[dependence.register];
                charge(Stall { register, hazards, ..Stall::new(who, span, cause, Some(dependence.writer)) }, context);
            }
        }
        context.accounted = span.last();
    }

    /// What is holding up the unit of `who`, beyond the time that its work takes.
    #[inline]
    fn delay_of<O>(&self, who: Instance, context: &Context<'_, O>) -> Option<Cause> {
        self.delay(context.needs(who).unit?)
    }

    /// What is holding up `unit`, beyond the time that its work takes.
    #[inline]
    fn delay(&self, unit: Unit) -> Option<Cause> {
        match self.floating(unit) {
            Some(ops) if ops.front().is_some_and(|head| head.done < self.now) => Some(Cause::WriteBackPort),
            Some(_) => None,
            None => self.memory_delay(),
        }
    }

    /// What is holding up the instruction in MEM, if anything but its own hits.
    #[inline]
    fn memory_delay(&self) -> Option<Cause> {
        self.memory.as_ref()?.delay(self.now)
    }

    /// The instruction that must leave before `unit` can take another.
    fn occupant(&self, unit: Unit) -> Option<Instance> {
        match self.floating(unit) {
            Some(ops) => ops.front().map(|op| op.who),
            None => self.memory.map(|access| access.op.who),
        }
    }

    /// `None` once the table's last cell has passed.
    fn blame_for_empty_decode<O>(&self, context: &Context<'_, O>) -> Option<Blame> {
        if let Some(fetch) = &self.fetch {
            if let Some(transfer) = fetch.path.redirector().or(self.redirected_by) {
                return Some(Blame::new(transfer, Cause::Branch));
            }
            if fetch.path == Path::Right {
                return Some(fetch.blame(self.memory.map(|access| access.op.who)));
            }
        }
        self.blame_for_drain(context)
    }

    /// The oldest instruction that is still running holds up the end; after them all, the fetch that follows the halt.
    fn blame_for_drain<O>(&self, context: &Context<'_, O>) -> Option<Blame> {
        if let Some(oldest) = self.executing().map(|op| op.who).min() {
            return Some(Blame::new(oldest.pc, self.delay_of(oldest, context).unwrap_or(Cause::Drain)));
        }
        if let Some(writer) = self.writer {
            return Some(Blame::new(writer.who.pc, Cause::Drain));
        }
        let after_halt = self.fetch.filter(|fetch| fetch.path == Path::AfterHalt)?;
        Some(Blame::new(Pc(after_halt.op.who.pc.0 - 1), Cause::Drain))
    }

    /// Announces the stalls outside decode, which cost a cycle only if they reach it.
    #[inline]
    fn announce_waits<O: Observer>(&self, span: Span, context: &mut Context<'_, O>) {
        let in_fetch = self.fetch.map(|fetch| fetch.op.who);
        let in_memory = self.memory.map(|access| access.op.who);
        let writer = self.writer.map(|writer| writer.who);
        let memory_delay = self.memory_delay();

        let in_decode = self.decode.map(|decode| decode.op.who);
        if let Some(stall) = self.fetch.and_then(|fetch| fetch.stall(span, in_decode, in_memory)) {
            context.observation.stall(stall);
        }
        if let (Some(access), Some(cause)) = (&self.memory, memory_delay) {
            let stall = Stall::new(access.op.who, access.stalled(span), cause, None);
            context.observation.stall(match cause {
                Cause::WriteBackPort => Stall { culprit: writer, hazards: Hazards::STRUCTURAL, ..stall },
                Cause::BusWait => Stall { culprit: in_fetch, ..stall },
                _ => stall,
            });
        }
        let mut announce = |op: &Op, cause: Cause, culprit: Option<Instance>| {
            let stall = Stall::new(op.who, span, cause, culprit);
            context.observation.stall(Stall { hazards: Hazards::STRUCTURAL, ..stall });
        };
        if let Some(op) = self.integer.as_ref().filter(|op| op.done < self.now) {
            announce(op, memory_delay.unwrap_or(Cause::BusyUnit), in_memory);
        }
        for ops in &self.floating {
            for op in ops.iter().take_while(|op| op.done < self.now) {
                announce(op, Cause::WriteBackPort, writer);
            }
        }
    }
}

/// A stall in decode costs its cycles.
#[inline]
fn charge<O: Observer>(stall: Stall, context: &mut Context<'_, O>) {
    context.losses.charge(&stall);
    context.observation.stall(stall);
}
