//! The one cause of each cycle, and the stalls that observers are told of. `docs/five-stage.md` gives the rule.

use tandem_shared::Pc;

use super::hazards::Wait;
use super::{Context, Decode, FiveStages};
use crate::cause::Cause;
use crate::event::{Instance, Stall};
use crate::observer::Observer;
use crate::parts::units::Unit;
use crate::profile::Blame;
use crate::time::Span;

/// What ID does at the end of a cycle.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decoded {
    /// It is empty.
    Nothing,
    Issues,
    Waits {
        who: Instance,
        wait: Wait,
    },
    BubbleLeaves {
        transfer: Pc,
    },
    BubbleWaits {
        transfer: Pc,
        wait: Wait,
    },
}

/// What went on beyond ID through `span`, as far as the stages no longer show it once they have moved.
#[derive(Debug)]
pub(super) struct Waits {
    span: Span,
    in_memory: Option<Instance>,
    in_write_back: Option<Instance>,
    /// What keeps the instruction in MEM from leaving, if anything but its own hit.
    memory_delay: Option<Cause>,
    /// By [`Unit`].
    pub(super) in_first_stage: [Option<Wait>; 4],
}

impl FiveStages {
    /// Announces the stalls of IF and MEM through `span`, and begins the list of its waits. Nothing has moved yet.
    #[inline]
    pub(super) fn cache_waits<O: Observer>(&self, span: Span, context: &mut Context<'_, O>) -> Waits {
        let in_memory = self.memory.map(|access| access.op.who);
        let in_decode = match self.decode {
            Some(Decode::Instruction(op)) => Some(op.who),
            Some(Decode::Bubble { .. }) | None => None,
        };
        if let Some(stall) = self.fetch.and_then(|fetch| fetch.stall(span, in_decode, in_memory)) {
            context.observation.stall(stall);
        }

        let mut memory_delay = None;
        if let Some(access) = &self.memory
            && let Some(cause) = access.delay(self.now)
        {
            let bus_holder = self.fetch.filter(|_| cause == Cause::BusWait).map(|fetch| fetch.op.who);
            context.observation.stall(Stall::new(access.op.who, access.stalled(span), cause, bus_holder));
            // The last cycle of a miss is the one that a hit would have taken too.
            memory_delay = if access.is_over(self.now) { None } else { Some(cause) };
        }
        let in_write_back = self.write_back.map(|op| op.who);
        Waits { span, in_memory, in_write_back, memory_delay, in_first_stage: [None; 4] }
    }

    /// Gives each cycle of `waits` its one cause, and announces the stalls in ID and in the units.
    #[inline]
    pub(super) fn account<O: Observer>(&self, decoded: Decoded, waits: &Waits, context: &mut Context<'_, O>) {
        if O::OBSERVES {
            self.announce_waits_in_units(waits, context);
        }
        context.accounted = waits.span.last();
        let blame = match decoded {
            Decoded::Issues => return,
            Decoded::Nothing => self.blame_for_empty_decode(waits),
            Decoded::BubbleLeaves { transfer } => Some(Blame::new(transfer, Cause::Branch)),
            Decoded::BubbleWaits { transfer, wait } => Some(self.blame(transfer, wait, waits, context)),
            Decoded::Waits { who, wait } => {
                self.announce(who, wait, waits, context);
                Some(self.blame(who.pc, wait, waits, context))
            }
        };
        if let Some(blame) = blame {
            context.losses.add(blame, waits.span.length());
        }
    }

    /// The blame for a `wait` of the instruction at `pc` in ID. If its unit is taken by one that waits for a
    /// register, that one has lost the cycle.
    #[inline]
    fn blame<O>(&self, pc: Pc, wait: Wait, waits: &Waits, context: &Context<'_, O>) -> Blame {
        let (pc, wait) = match (wait.cause, wait.culprit, self.wait_in_first_stage(wait.culprit, waits)) {
            (Cause::BusyUnit, Some(occupant), Some(its_wait)) if its_wait.register.is_some() => (occupant.pc, its_wait),
            _ => (pc, wait),
        };
        let wait = self.traced_to_root(wait, waits);
        Blame {
            pc,
            cause: wait.cause,
            culprit: wait.culprit.map(|culprit| culprit.pc),
            register: wait.register.and_then(|register| context.registers[register]),
        }
    }

    /// ID waits for a fetch. After the last one, the oldest instruction that is still running holds up the end.
    fn blame_for_empty_decode(&self, waits: &Waits) -> Option<Blame> {
        if let Some(fetch) = &self.fetch {
            return Some(match fetch.path.redirector() {
                Some(transfer) => Blame::new(transfer, Cause::Branch),
                None => fetch.blame(waits.in_memory),
            });
        }
        let oldest = self.oldest_issued().or(waits.in_write_back)?;
        Some(Blame::new(oldest.pc, self.delay_of(oldest, waits).unwrap_or(Cause::Drain)))
    }

    /// `wait`, with whatever holds up the instruction that is waited for as its cause. If that one only stands behind
    /// another's access to memory, the other is the culprit.
    #[inline]
    fn traced_to_root(&self, wait: Wait, waits: &Waits) -> Wait {
        match wait.culprit.and_then(|culprit| self.delay_of(culprit, waits)) {
            None => wait,
            Some(cause) if cause == Cause::MemoryStage || wait.culprit == waits.in_memory => Wait { cause, ..wait },
            Some(cause) => Wait { cause, culprit: waits.in_memory, register: None, ..wait },
        }
    }

    /// What holds up `who` beyond the time that work takes: the data cache, the bus, or another instruction in MEM.
    fn delay_of(&self, who: Instance, waits: &Waits) -> Option<Cause> {
        if Some(who) == waits.in_memory {
            return waits.memory_delay;
        }
        let wait = match self.wait_in_first_stage(Some(who), waits) {
            Some(wait) => wait,
            None if self.overdue().any(|overdue| overdue == who) => self.wait_for_memory(),
            None => return None,
        };
        if wait.cause == Cause::MemoryStage {
            Some(waits.memory_delay.unwrap_or(Cause::MemoryStage))
        } else {
            self.delay_of(wait.culprit?, waits)
        }
    }

    /// What `who` waits for, if it is held in a first stage.
    #[inline]
    fn wait_in_first_stage(&self, who: Option<Instance>, waits: &Waits) -> Option<Wait> {
        let unit = self.units.iter().position(|unit| unit.first.is_some_and(|op| Some(op.who) == who))?;
        waits.in_first_stage[unit]
    }

    /// The operations that would have left their long units by now, had MEM been free.
    #[inline]
    fn overdue(&self) -> impl Iterator<Item = Instance> {
        let started = self.units.iter().flat_map(|unit| unit.started.iter().take_while(|op| op.done <= self.now));
        started.map(|op| op.who)
    }

    /// These stalls cost a cycle only if they reach ID.
    #[inline]
    fn announce_waits_in_units<O: Observer>(&self, waits: &Waits, context: &mut Context<'_, O>) {
        for unit in Unit::ALL {
            if let (Some(op), Some(wait)) = (self.unit(unit).first, waits.in_first_stage[unit as usize]) {
                self.announce(op.who, wait, waits, context);
            }
        }
        self.overdue().for_each(|who| self.announce(who, self.wait_for_memory(), waits, context));
    }

    #[inline]
    fn announce<O: Observer>(&self, who: Instance, wait: Wait, waits: &Waits, context: &mut Context<'_, O>) {
        if context.observation.covers(who) {
            let wait = self.traced_to_root(wait, waits);
            let stall = Stall::new(who, waits.span, wait.cause, wait.culprit);
            let register = wait.register.and_then(|register| context.registers[register]);
            context.observation.stall(Stall { register, hazards: wait.hazards, ..stall });
        }
    }
}
