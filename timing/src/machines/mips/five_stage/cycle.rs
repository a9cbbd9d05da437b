//! How instructions move through the stages at the end of a cycle.

use super::blame::Decoded;
use super::hazards::Wait;
use super::rules::Bubble;
use super::{Context, Decode, FiveStages};
use crate::event::{Event, Stage};
use crate::in_order::{Access, Op};
use crate::observer::Observer;
use crate::parts::hierarchy::WordOutcome;
use crate::parts::units::Unit;
use crate::time::Span;

impl FiveStages {
    /// Runs the cycle `now`, or all the cycles from there on in which nothing can move.
    pub(super) fn cycle<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        context.use_caches(self.fetch.as_mut(), self.memory.as_mut(), &mut self.bus, self.now);
        let span = self.cycles_alike();
        let mut waits = self.cache_waits(span, context);
        self.has_moved = false;

        // Later stages go first, so that each makes room for the one before it.
        self.leave_memory(context);
        for unit in context.config.rules.memory_priority {
            self.leave_last_stage(unit, context);
            waits.in_first_stage[unit as usize] = self.leave_first_stage(unit, context);
        }
        let decoded = self.check_decode(context);
        self.account(decoded, &waits, context);
        if matches!(decoded, Decoded::Issues | Decoded::BubbleLeaves { .. }) {
            self.leave_decode(context);
        }
        self.leave_fetch(context);
        self.now = span.end;
    }

    /// This cycle alone, if anything may move at its end. Otherwise all up to the last cycle of the next work to end.
    #[inline]
    fn cycles_alike(&self) -> Span {
        let next = self.now + 1;
        if self.has_moved {
            return self.now.until(next);
        }
        let fetching = self.fetch.iter().filter(|fetch| fetch.has_begun()).map(|fetch| &fetch.op);
        let accessing = self.memory.iter().map(|access| &access.op);
        let computing = self.units.iter().filter_map(|unit| unit.started.iter().find(|op| op.done >= self.now));
        let ends = fetching.chain(accessing).chain(computing).map(|op| op.done);
        let first_end = ends.filter(|&end| end >= self.now).min();
        self.now.until(first_end.map_or(next, |end| end.max(next)))
    }

    /// WB takes one cycle and never waits, so an instruction's end is known as it leaves MEM.
    #[inline]
    fn leave_memory<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        self.has_moved |= self.write_back.take().is_some();
        let Some(access) = self.memory.take_if(|access| access.is_over(self.now)) else { return };
        let op = access.op.leave(Stage::Memory, self.now + 1, context.observation);
        context.observation.stage(op.who, Stage::WriteBack, op.entered.lasting(1));
        context.observation.emit(op.who, Event::Retire { who: op.who, at: op.entered + 1 });
        // Whether it hit no longer matters, and would only keep equal states apart.
        self.write_back = Some(Op { words: [WordOutcome::Hit; 2], ..op });
        self.has_moved = true;
    }

    /// Moves the oldest operation of a long unit into MEM, if it is done and MEM is free.
    #[inline]
    fn leave_last_stage<O: Observer>(&mut self, unit: Unit, context: &mut Context<'_, O>) {
        let is_done = self.unit(unit).started.front().is_some_and(|op| op.done <= self.now);
        if is_done
            && self.memory.is_none()
            && let Some(op) = self.unit_mut(unit).started.pop_front()
        {
            self.enter_memory(op, unit, context);
        }
    }

    /// Moves the operation in the first stage of `unit` on, or says what it waits for.
    #[inline]
    fn leave_first_stage<O: Observer>(&mut self, unit: Unit, context: &mut Context<'_, O>) -> Option<Wait> {
        let op = self.unit(unit).first?;
        if let Some(wait) = self.hazard_in_first_stage(op.who, context) {
            return Some(wait);
        }
        let later_stages = context.config.unit(unit).latency - 1;
        if later_stages == 0 && self.memory.is_none() {
            self.enter_memory(op, unit, context);
        } else if (self.unit(unit).started.len() as u64) < later_stages {
            let done = self.now + later_stages;
            self.unit_mut(unit).started.push_back(Op { done, ..op });
            self.has_moved = true;
        } else {
            return Some(self.wait_for_memory());
        }
        self.unit_mut(unit).first = None;
        None
    }

    #[inline]
    fn enter_memory<O: Observer>(&mut self, op: Op, from: Unit, context: &mut Context<'_, O>) {
        let op = op.leave(from.stage(), self.now + 1, context.observation);
        self.memory = Some(Access::new(op, context.needs(op.who).accesses_memory.into()));
        self.has_moved = true;
    }

    /// Whether what ID holds can leave, now that the later stages have moved.
    #[inline]
    fn check_decode<O>(&self, context: &Context<'_, O>) -> Decoded {
        match self.decode {
            None => Decoded::Nothing,
            Some(Decode::Instruction(Op { who, .. })) => {
                let unit = context.needs(who).unit;
                match self.hazard_in_decode(who, context).or_else(|| self.wait_for_unit(unit, context)) {
                    Some(wait) => Decoded::Waits { who, wait },
                    None => Decoded::Issues,
                }
            }
            Some(Decode::Bubble { transfer }) => {
                match (context.config.rules.bubble, self.wait_for_unit(Unit::Integer, context)) {
                    (Bubble::WaitsForEx, Some(wait)) => Decoded::BubbleWaits { transfer, wait },
                    (Bubble::WaitsForEx, None) | (Bubble::Vanishes, _) => Decoded::BubbleLeaves { transfer },
                }
            }
        }
    }

    /// A pipelined unit needs only its first stage to be free; any other must be empty.
    #[inline]
    fn wait_for_unit<O>(&self, unit: Unit, context: &Context<'_, O>) -> Option<Wait> {
        let stages = self.unit(unit);
        let working = stages.started.front().filter(|_| !context.config.unit(unit).is_pipelined);
        stages.first.as_ref().or(working).map(|occupant| Wait::for_unit(occupant.who))
    }

    #[inline]
    fn leave_decode<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        if let Some(Decode::Instruction(op)) = self.decode.take() {
            let op = op.leave(Stage::Decode, self.now + 1, context.observation);
            self.unit_mut(context.needs(op.who).unit).first = Some(op);
        }
        self.has_moved = true;
    }

    /// A fetch on the wrong path is flushed just when a right one would move on, and leaves a bubble.
    #[inline]
    fn leave_fetch<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(fetch) = self.fetch.take_if(|fetch| self.decode.is_none() && fetch.op.done <= self.now) else {
            return;
        };
        self.decode = Some(match fetch.path.redirector() {
            None => Decode::Instruction(fetch.op.leave(Stage::Fetch, self.now + 1, context.observation)),
            Some(transfer) => {
                fetch.flush(self.now + 1, context.observation);
                Decode::Bubble { transfer }
            }
        });
        self.has_moved = true;
    }
}
