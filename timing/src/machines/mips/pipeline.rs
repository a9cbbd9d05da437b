//! The four stages, and how instructions move through them in one cycle.

use std::collections::VecDeque;

use tandem_shared::Pc;

use super::config::Config;
use super::outcomes::Lookups;
use super::{Needs, Unit, Word};
use crate::observer::Observation;
use crate::profile::Losses;
use crate::{Cache, Event, Instance, Observer, Span, Stage, Time};

/// What a pipeline works with but does not own, so that its own state is small enough to remember.
pub(super) struct Context<'a, O> {
    pub(super) config: &'a Config,
    pub(super) needs: &'a [Needs],
    pub(super) losses: &'a mut Losses,
    pub(super) lookups: &'a mut Lookups,
    pub(super) observation: &'a mut Observation<O>,
    /// The last cycle that has been accounted for.
    pub(super) accounted: Time,
}

impl<O: Observer> Context<'_, O> {
    #[inline]
    fn announce_access(&mut self, who: Instance, cache: Cache, span: Span, holds_bus: bool) {
        if self.observation.covers_hardware(who)
            && let Some(lookup) = self.lookups[cache as usize].pop_front()
        {
            let (address, hit, line) = (lookup.address, lookup.hit, lookup.line);
            self.observation.emit(who, Event::CacheAccess { who, cache, span, address, hit, line });
            if holds_bus {
                self.observation.emit(who, Event::BusGrant { who, cache, span });
            }
        }
    }
}

/// An instruction in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Op {
    pub(super) who: Instance,
    pub(super) words: [Word; 2],
    /// When it entered its stage. Only observers are told.
    pub(super) entered: Time,
    /// The last cycle of the work that it has begun there.
    pub(super) done: Time,
}

impl Op {
    /// Moves on from `stage` into work that ends in the cycle `done`.
    #[inline]
    fn leave<O: Observer>(self, stage: Stage, now: Time, done: Time, context: &mut Context<'_, O>) -> Self {
        context.observation.stage(self.who, stage, self.entered.until(now));
        Self { entered: now, done, ..self }
    }
}

/// Why something is fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Path {
    Real,
    /// After the transfer at this place was mispredicted.
    Wrong(Pc),
    /// The same, but beyond the program, so that fetch only waits.
    Void(Pc),
    /// After a mispredicted transfer that ends the run.
    WrongAtEnd,
    AfterHalt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fetch {
    /// Its `done` is [`Time::NEVER`] while it waits for the bus.
    pub(super) op: Op,
    pub(super) path: Path,
    pub(super) misses: bool,
    /// Whether the course's table shows it, if it is flushed.
    pub(super) is_listed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Decode {
    pub(super) op: Op,
    pub(super) has_passed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Access {
    pub(super) op: Op,
    pub(super) words_begun: u8,
    pub(super) words: u8,
}

impl Access {
    /// Whether its last word has ended by the cycle `by`.
    #[inline]
    pub(super) fn is_over(&self, by: Time) -> bool {
        self.words_begun == self.words && self.op.done <= by
    }
}

/// A point in a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub(super) now: Time,
    pub(super) fetched: u64,
}

/// The pipeline, paused in the cycle `now` at the point where a fetch can begin.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pipeline {
    pub(super) now: Time,
    pub(super) fetch: Option<Fetch>,
    pub(super) decode: Option<Decode>,
    pub(super) integer: Option<Op>,
    pub(super) memory: Option<Access>,
    /// Oldest first. A pipelined unit of latency L holds L operations, and they leave in order.
    pub(super) floating: [VecDeque<Op>; 3],
    /// What has the write-back port in this cycle.
    pub(super) writer: Option<(Instance, Unit)>,
    pub(super) bus_busy_until: Time,
    /// The transfer whose wrong path was flushed in this cycle.
    pub(super) redirected_by: Option<Pc>,
    /// Whether anything has moved in this cycle. If nothing has, nothing will until some work ends.
    pub(super) has_moved: bool,
}

impl Pipeline {
    pub(super) fn new() -> Self {
        Self { now: Time(1), ..Self::default() }
    }

    /// Begins a fetch, and runs until the next one can begin.
    #[inline]
    pub(super) fn fetch<O: Observer>(
        &mut self,
        who: Instance,
        path: Path,
        misses: bool,
        words: [Word; 2],
        context: &mut Context<'_, O>,
    ) {
        let mut op = Op { who, words, entered: self.now, done: self.now };
        if !matches!(path, Path::Void(_)) {
            context.observation.emit(who, Event::Fetch { who, at: self.now });
            op.done = Time::NEVER;
        }
        self.fetch = Some(Fetch { op, path, misses, is_listed: path == Path::AfterHalt });
        self.has_moved = true;
        while self.fetch.is_some() {
            self.cycle(context);
        }
    }

    /// Runs until everything has completed.
    pub(super) fn drain<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        while self.decode.is_some() || self.writer.is_some() || self.executing().next().is_some() {
            self.cycle(context);
        }
    }

    /// The instructions that have issued and not reached write-back.
    #[inline]
    pub(super) fn executing(&self) -> impl Iterator<Item = &Op> {
        let scalar = self.memory.iter().map(|access| &access.op).chain(&self.integer);
        scalar.chain(self.floating.iter().flatten())
    }

    /// Finishes the paused cycle, and runs the next in which anything can happen up to the same point.
    fn cycle<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        // The instruction cache asks for the bus first.
        self.begin_fetch(context);
        self.begin_word(context);
        let verdict = self.check_registers(context);
        let next = if self.has_moved { self.now + 1 } else { self.next_change(context.config) };
        self.account(verdict, self.now.until(next), context);

        (self.now, self.has_moved, self.redirected_by) = (next, false, None);
        self.write_back(context);
        self.enter_memory(context);
        self.issue(context);
        self.enter_decode(context);
    }

    fn next_change(&self, config: &Config) -> Time {
        let heads = self.floating.iter().filter_map(VecDeque::front);
        let working = heads.chain(self.memory.iter().map(|access| &access.op)).chain(self.fetch.iter().map(|f| &f.op));
        // Forwarding makes a result usable in its last cycle.
        let change = |op: &Op| if config.forwarding && op.done > self.now { op.done } else { op.done + 1 };
        working.map(change).filter(|&change| change > self.now).min().unwrap_or(self.now + 1)
    }

    /// Holds the bus for `cycles`, if it is free.
    #[inline]
    fn take_bus(bus_busy_until: &mut Time, now: Time, cycles: u64) -> bool {
        let is_free = *bus_busy_until < now;
        if is_free {
            *bus_busy_until = now + (cycles - 1);
        }
        is_free
    }

    #[inline]
    fn begin_fetch<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(fetch) = self.fetch.as_mut().filter(|fetch| fetch.op.done == Time::NEVER) else { return };
        let cycles = if fetch.misses { context.config.fetch_miss } else { context.config.fetch_hit };
        if !fetch.misses || Self::take_bus(&mut self.bus_busy_until, self.now, cycles) {
            fetch.op.done = self.now + (cycles - 1);
            context.announce_access(fetch.op.who, Cache::Instruction, self.now.until(self.now + cycles), fetch.misses);
        }
    }

    #[inline]
    fn begin_word<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let is_due = |access: &&mut Access| access.words_begun < access.words && access.op.done < self.now;
        let Some(access) = self.memory.as_mut().filter(is_due) else { return };
        let word = access.op.words[usize::from(access.words_begun)];
        let cycles = context.config.word(word);
        if word == Word::Hit || Self::take_bus(&mut self.bus_busy_until, self.now, cycles) {
            (access.op.done, access.words_begun) = (self.now + (cycles - 1), access.words_begun + 1);
            context.announce_access(access.op.who, Cache::Data, self.now.until(self.now + cycles), word != Word::Hit);
        }
    }

    /// The port goes to an unpipelined unit, then to the longer latency, then to the earlier issue.
    #[inline]
    fn write_back<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let now = self.now;
        let mut winner = self.memory.filter(|access| access.is_over(Time(now.0 - 1))).map(|a| (Unit::Integer, a.op));
        for (unit, ops) in Unit::FLOATING.into_iter().zip(&self.floating) {
            let rank = |(unit, op): (Unit, Op)| {
                let timing = context.config.unit(unit);
                (!timing.is_pipelined, timing.latency, std::cmp::Reverse(op.who))
            };
            if let Some(&op) = ops.front().filter(|op| op.done < now)
                && winner.is_none_or(|winner| rank((unit, op)) > rank(winner))
            {
                winner = Some((unit, op));
            }
        }
        self.writer = winner.map(|(unit, op)| (op.who, unit));
        let Some((unit, op)) = winner else { return };
        match unit {
            Unit::Integer => self.memory = None,
            _ => drop(self.floating[unit as usize].pop_front()),
        }
        op.leave(unit.last_stage(), now, now, context).leave(Stage::WriteBack, now + 1, now, context);
        context.observation.emit(op.who, Event::Retire { who: op.who, at: now + 1 });
        self.has_moved = true;
    }

    #[inline]
    fn enter_memory<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(op) = self.integer.take_if(|_| self.memory.is_none()) else { return };
        let words = context.needs[op.who.pc.index()].words;
        // An integer operation takes this one cycle; a load or store has yet to begin.
        let done = if words == 0 { self.now } else { Time(0) };
        self.memory = Some(Access { op: op.leave(Stage::Integer, self.now, done, context), words_begun: 0, words });
        self.has_moved = true;
    }

    #[inline]
    fn issue<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(Decode { op, has_passed: true }) = self.decode else { return };
        let Some(unit) = context.needs[op.who.pc.index()].unit else { return };
        let timing = context.config.unit(unit);
        let (now, done) = (self.now, self.now + (timing.latency - 1));
        let room = if timing.is_pipelined { timing.latency } else { 1 };
        match self.floating.get_mut(unit as usize) {
            None if self.integer.is_none() => self.integer = Some(op.leave(Stage::Decode, now, done, context)),
            Some(ops) if (ops.len() as u64) < room => ops.push_back(op.leave(Stage::Decode, now, done, context)),
            _ => return,
        }
        (self.decode, self.has_moved) = (None, true);
    }

    /// A stray fetch is flushed just when a real one would move on: once it has ended and its transfer has resolved.
    #[inline]
    fn enter_decode<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(fetch) = self.fetch.take_if(|fetch| self.decode.is_none() && fetch.op.done < self.now) else { return };
        let (who, now) = (fetch.op.who, self.now);
        self.has_moved = true;
        if let Path::Wrong(transfer) | Path::Void(transfer) = fetch.path {
            self.redirected_by = Some(transfer);
        }
        match fetch.path {
            Path::Real => {
                self.decode = Some(Decode { op: fetch.op.leave(Stage::Fetch, now, now, context), has_passed: false });
            }
            Path::Void(_) => {}
            _ => {
                fetch.op.leave(Stage::Fetch, now, now, context);
                context.observation.emit(who, Event::Flush { who, at: now, listed: fetch.is_listed });
            }
        }
    }

    /// The same pipeline at another moment; it has fetched `number` instructions.
    /// What no longer matters is forgotten, so that two pipelines that will behave alike are equal.
    /// When each instruction entered its stage matters only if `is_observed`.
    pub(super) fn shifted(&self, number: u64, to: Moment, is_observed: bool) -> Self {
        let time = |time: Time| Time(to.now.0 - 1 + (time + 1 - self.now));
        let who = |who: Instance| Instance { number: to.fetched - (number - who.number), ..who };
        let entered =
            |op: &Op| Time(if is_observed { to.now.0.saturating_sub(self.now - op.entered) } else { to.now.0 });
        let op = |op: &Op| Op { who: who(op.who), words: op.words, entered: entered(op), done: time(op.done) };
        Self {
            now: to.now,
            fetch: None,
            decode: self.decode.map(|decode| Decode { op: op(&decode.op), ..decode }),
            integer: self.integer.as_ref().map(op),
            memory: self.memory.map(|access| Access { op: op(&access.op), ..access }),
            floating: self.floating.each_ref().map(|ops| ops.iter().map(op).collect()),
            writer: self.writer.map(|(writer, unit)| (who(writer), unit)),
            bus_busy_until: time(self.bus_busy_until),
            ..*self
        }
    }
}
