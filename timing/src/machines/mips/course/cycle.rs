//! How instructions move through the stages in one cycle.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::{Context, Decode, FourStages, Writer};
use crate::event::{Event, Stage};
use crate::in_order::{Access, Op, Path};
use crate::machines::mips::config::Config;
use crate::observer::Observer;
use crate::parts::units::Unit;
use crate::time::Time;

impl FourStages {
    /// Finishes the paused cycle, and runs the next in which anything can happen up to the same point.
    pub(super) fn cycle<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        context.use_caches(self.fetch.as_mut(), self.memory.as_mut(), &mut self.bus, self.now);
        let check = self.check_registers(context);
        let next = if self.has_moved { self.now + 1 } else { self.next_change(context.config) };
        self.account(check, self.now.until(next), context);

        self.now = next;
        self.has_moved = false;
        self.redirected_by = None;
        // Later stages go first, so that each makes room for the one before it.
        self.write_back(context);
        self.enter_memory(context);
        self.issue(context);
        self.enter_decode(context);
    }

    /// The first cycle in which some work has ended.
    fn next_change(&self, config: &Config) -> Time {
        let in_units = self.floating.iter().filter_map(VecDeque::front);
        let in_memory = self.memory.iter().map(|access| &access.op);
        let in_fetch = self.fetch.iter().map(|fetch| &fetch.op);
        // Forwarding makes a result usable in its last cycle.
        let change = |op: &Op| if config.forwarding && op.done > self.now { op.done } else { op.done + 1 };
        let changes = in_units.chain(in_memory).chain(in_fetch).map(change);
        changes.filter(|&change| change > self.now).min().unwrap_or(self.now + 1)
    }

    #[inline]
    fn write_back<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        self.writer = None;
        let Some((unit, op)) = self.port_winner(context.config) else { return };
        let stage = if unit == Unit::Integer {
            self.memory = None;
            Stage::Memory
        } else {
            self.floating[unit as usize].pop_front();
            unit.stage()
        };
        self.writer = Some(Writer { who: op.who, unit });
        self.has_moved = true;

        let observation = &mut *context.observation;
        observation.stage(op.who, stage, op.entered.until(self.now));
        observation.stage(op.who, Stage::WriteBack, self.now.lasting(1));
        observation.emit(op.who, Event::Retire { who: op.who, at: self.now + 1 });
    }

    /// The write-back port goes to an unpipelined unit, then to the longer latency, then to the earlier issue.
    #[inline]
    fn port_winner(&self, config: &Config) -> Option<(Unit, Op)> {
        let priority = |(unit, op): (Unit, Op)| {
            let timing = config.unit(unit);
            (!timing.is_pipelined, timing.latency, Reverse(op.who))
        };
        let finished_access = self.memory.filter(|access| access.is_over(self.now.previous()));
        let mut winner = finished_access.map(|access| (Unit::Integer, access.op));
        for (unit, ops) in Unit::FLOATING.into_iter().zip(&self.floating) {
            if let Some(&op) = ops.front().filter(|op| op.done < self.now)
                && winner.is_none_or(|winner| priority((unit, op)) > priority(winner))
            {
                winner = Some((unit, op));
            }
        }
        winner
    }

    #[inline]
    fn enter_memory<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        if self.memory.is_some() {
            return;
        }
        let Some(op) = self.integer.take() else { return };
        let op = op.leave(Stage::Integer, self.now, context.observation);
        self.memory = Some(Access::new(op, context.needs(op.who).words));
        self.has_moved = true;
    }

    /// Moves the instruction in ID into its unit, if it has passed the register check and the unit has room.
    #[inline]
    fn issue<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(Decode { op, has_passed: true }) = self.decode else { return };
        let Some(unit) = context.needs(op.who).unit else { return };
        let timing = context.config.unit(unit);
        let capacity = if timing.is_pipelined { timing.latency } else { 1 };
        let has_room = match self.floating(unit) {
            Some(ops) => (ops.len() as u64) < capacity,
            None => self.integer.is_none(),
        };
        if !has_room {
            return;
        }
        let op = self.move_on(op, Stage::Decode, self.now.lasting(timing.latency).last(), context);
        match self.floating.get_mut(unit as usize) {
            Some(ops) => ops.push_back(op),
            None => self.integer = Some(op),
        }
        self.decode = None;
        self.has_moved = true;
    }

    /// A fetch on the wrong path is flushed just when a right one would move on: once it has ended, and its transfer
    /// has left ID.
    #[inline]
    fn enter_decode<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        if self.decode.is_some() {
            return;
        }
        let Some(fetch) = self.fetch.take_if(|fetch| fetch.op.done < self.now) else { return };
        self.has_moved = true;
        self.redirected_by = fetch.path.redirector();
        if fetch.path == Path::Right {
            let op = self.move_on(fetch.op, Stage::Fetch, self.now, context);
            self.decode = Some(Decode { op, has_passed: false });
        } else {
            fetch.flush(self.now, context.observation);
        }
    }

    /// `op` as it leaves `stage` for work that ends in the cycle `done`.
    #[inline]
    fn move_on<O: Observer>(&self, op: Op, stage: Stage, done: Time, context: &mut Context<'_, O>) -> Op {
        Op { done, ..op.leave(stage, self.now, context.observation) }
    }
}
