//! How instructions move through the stages in one cycle.

use std::cmp::Reverse;
use std::collections::VecDeque;

use tandem_shared::Pc;
use tandem_shared::instruction::Flow;
use tandem_shared::trace::Stretch;

use super::config::Config;
use super::needs::{Unit, WordOutcome};
use super::outcomes::{Accesses, Outcomes, WrongFetch};
use super::pipeline::{Access, Context, Decode, Fetch, Op, Path, Pipeline, Writer};
use crate::event::{Cache, Event, Instance, Stage};
use crate::observer::Observer;
use crate::time::{Span, Time};

/// The fetches of one stretch: its instructions, and perhaps one on the wrong path after them.
pub(super) struct Fetches<'a> {
    pub(super) stretch: &'a Stretch,
    pub(super) outcomes: Outcomes,
    pub(super) wrong_pc: Pc,
    pub(super) ends_run: bool,
}

impl Fetches<'_> {
    /// `first` is the number in the run of the stretch's first instruction.
    pub(super) fn run<O: Observer>(&self, first: u64, pipeline: &mut Pipeline, context: &mut Context<'_, O>) {
        let mut who = Instance::NOBODY;
        for offset in 0..self.stretch.length {
            who = Instance::real(first + u64::from(offset), self.stretch.first.plus(offset));
            pipeline.fetch(who, Path::Right, self.outcomes.of(offset), context);
        }
        if let Some(path) = self.wrong_path() {
            let fetch_misses = self.outcomes.wrong_fetch == WrongFetch::Miss;
            let accesses = Accesses { fetch_misses, words: [WordOutcome::Hit; 2] };
            pipeline.fetch(who.wrong_path_successor(self.wrong_pc), path, accesses, context);
        }
    }

    fn wrong_path(&self) -> Option<Path> {
        let transfer = self.stretch.last();
        match self.outcomes.wrong_fetch {
            WrongFetch::None => None,
            WrongFetch::PastEnd if self.ends_run => None,
            WrongFetch::PastEnd => Some(Path::PastEnd { transfer }),
            WrongFetch::Hit | WrongFetch::Miss if self.stretch.flow == Flow::Halt => Some(Path::AfterHalt),
            WrongFetch::Hit | WrongFetch::Miss if self.ends_run => Some(Path::WrongAtEnd),
            WrongFetch::Hit | WrongFetch::Miss => Some(Path::Wrong { transfer }),
        }
    }
}

impl Pipeline {
    /// Begins a fetch, and runs until the next one can begin.
    #[inline]
    fn fetch<O: Observer>(&mut self, who: Instance, path: Path, accesses: Accesses, context: &mut Context<'_, O>) {
        let mut op = Op { who, words: accesses.words, entered: self.now, done: self.now };
        if !matches!(path, Path::PastEnd { .. }) {
            context.observation.emit(who, Event::Fetch { who, at: self.now });
            op.done = Time::NEVER;
        }
        self.fetch = Some(Fetch { op, path, misses: accesses.fetch_misses, is_listed: path == Path::AfterHalt });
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

    /// Finishes the paused cycle, and runs the next in which anything can happen up to the same point.
    fn cycle<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        // The instruction cache asks for the bus first.
        self.begin_fetch(context);
        self.begin_word(context);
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
    fn begin_fetch<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(fetch) = self.fetch.as_mut().filter(|fetch| !fetch.has_begun()) else { return };
        let cycles = if fetch.misses { context.config.fetch_miss } else { context.config.fetch_hit };
        if fetch.misses && !self.bus.take(self.now, cycles) {
            return;
        }
        let span = self.now.lasting(cycles);
        fetch.op.done = span.last();
        announce_access(fetch.op.who, Cache::Instruction, span, context);
        if fetch.misses {
            announce_grant(fetch.op.who, Cache::Instruction, span, context);
        }
    }

    /// Begins the next word of the load or store in MEM, once the last has ended.
    #[inline]
    fn begin_word<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(access) = &mut self.memory else { return };
        if access.words_begun == access.words || access.op.done >= self.now {
            return;
        }
        let outcome = access.op.words[usize::from(access.words_begun)];
        let cycles = context.config.word(outcome);
        let needs_bus = outcome != WordOutcome::Hit;
        if needs_bus && !self.bus.take(self.now, cycles) {
            return;
        }
        let span = self.now.lasting(cycles);
        access.op.done = span.last();
        access.words_begun += 1;
        announce_access(access.op.who, Cache::Data, span, context);
        if needs_bus {
            announce_grant(access.op.who, Cache::Data, span, context);
        }
    }

    #[inline]
    fn write_back<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        self.writer = None;
        let Some((unit, op)) = self.port_winner(context.config) else { return };
        if unit == Unit::Integer {
            self.memory = None;
        } else {
            self.floating[unit as usize].pop_front();
        }
        self.writer = Some(Writer { who: op.who, unit });
        self.has_moved = true;

        let observation = &mut *context.observation;
        observation.stage(op.who, unit.last_stage(), op.entered.until(self.now));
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
        let words = context.needs(op.who).words;
        // An integer operation takes this one cycle; a load or store has yet to begin.
        let done = if words == 0 { self.now } else { Time(0) };
        self.memory = Some(Access { op: self.move_on(op, Stage::Integer, done, context), words_begun: 0, words });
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
        match fetch.path {
            Path::Right => {
                let op = self.move_on(fetch.op, Stage::Fetch, self.now, context);
                self.decode = Some(Decode { op, has_passed: false });
            }
            Path::PastEnd { .. } => {}
            Path::Wrong { .. } | Path::WrongAtEnd | Path::AfterHalt => {
                let who = fetch.op.who;
                context.observation.stage(who, Stage::Fetch, fetch.op.entered.until(self.now));
                context.observation.emit(who, Event::Flush { who, at: self.now, listed: fetch.is_listed });
            }
        }
    }

    /// `op` as it leaves `stage` for work that ends in the cycle `done`.
    #[inline]
    fn move_on<O: Observer>(&self, op: Op, stage: Stage, done: Time, context: &mut Context<'_, O>) -> Op {
        context.observation.stage(op.who, stage, op.entered.until(self.now));
        Op { entered: self.now, done, ..op }
    }
}

#[inline]
fn announce_access<O: Observer>(who: Instance, cache: Cache, span: Span, context: &mut Context<'_, O>) {
    if context.observation.covers_hardware(who)
        && let Some(lookup) = context.lookups.of(cache).pop_front()
    {
        context.observation.emit(who, lookup.event(who, cache, span));
    }
}

#[inline]
fn announce_grant<O: Observer>(who: Instance, cache: Cache, span: Span, context: &mut Context<'_, O>) {
    if context.observation.covers_hardware(who) {
        context.observation.emit(who, Event::BusGrant { who, cache, span });
    }
}
