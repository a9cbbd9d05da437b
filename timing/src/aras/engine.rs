//! The discrete-event engine, for any valid pipeline.
//!
//! In one instant, every step that ends is completed; then the oldest instruction that can act does, again and
//! again; then a new one is admitted if there is room, and the acting goes on. Time then jumps to the next step's end.

use std::collections::VecDeque;
use std::sync::Arc;

use tandem_shared::isa::vmips::ones;

use super::design::Design;
use super::plan::Plan;
use super::record::Record;
use super::resources::Resources;
use super::work::{Class, MicroOp, MicroOps};
use crate::event::Audience;
use crate::{Activity, Cause, Event, Instance, Observer, Stage, Stall, Time, TimingError};

/// An instruction in a block.
#[derive(Clone, Copy, Debug)]
struct Token {
    record: Record,
    block: usize,
    entered: Time,
    /// How many of its steps in this block it has begun.
    steps: usize,
    /// The micro-operations that it has yet to begin, and those of the step that it is in.
    left: MicroOps,
    running: MicroOps,
    /// The end of that step, if it is in one.
    until: Option<Time>,
    /// What it is waiting for, if it is not.
    held: Held,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Held {
    /// At a gate, by the reservation of this slot.
    Register(usize),
    /// At a gate, by an older instruction.
    Gate(Instance),
    /// Done with its block, and behind an older instruction.
    Behind(Instance),
    /// Done with its block, with nowhere to go.
    NoRoom,
}

/// What the instructions older than the one being looked at have still to do.
#[derive(Clone, Copy, Debug, Default)]
struct Elders {
    to_read: Option<Instance>,
    to_resolve: Option<Instance>,
    to_access: Option<Instance>,
    /// The one in the earliest stage, and the load or store that is.
    hindmost: Option<(usize, Instance)>,
    hindmost_access: Option<(usize, Instance)>,
}

impl Elders {
    #[inline]
    fn add(&mut self, token: &Token, stage: usize) {
        let (who, unfinished) = (token.record.who, token.left.with(token.running));
        let hindmost =
            |so_far: Option<(usize, Instance)>| so_far.filter(|&(other, _)| other < stage).or(Some((stage, who)));
        self.to_read = token.left.has(MicroOp::Read).then_some(who).or(self.to_read);
        self.to_resolve = unfinished.has(MicroOp::Resolve).then_some(who).or(self.to_resolve);
        self.to_access = unfinished.has(MicroOp::Mem).then_some(who).or(self.to_access);
        self.hindmost = hindmost(self.hindmost);
        if token.accesses_memory() {
            self.hindmost_access = hindmost(self.hindmost_access);
        }
    }
}

impl Token {
    #[inline]
    fn accesses_memory(&self) -> bool {
        matches!(self.record.shape.class(), Class::Load | Class::Store)
    }

    #[inline]
    fn activity(&self) -> Activity {
        match (self.until, self.held) {
            (Some(_), _) if self.record.is_ghost() => Activity::Wasted,
            (Some(_), _) => Activity::Busy,
            (None, Held::Register(_) | Held::Gate(_)) => Activity::Hazard,
            (None, Held::Behind(_) | Held::NoRoom) => Activity::Successor,
        }
    }
}

/// What came of giving an instruction its turn.
enum Turn {
    Stayed,
    Moved,
    Retired,
}

#[derive(Debug)]
pub(super) struct Engine {
    design: Arc<Design>,
    front: usize,
    first_stage: usize,
    pub(super) resources: Resources,
    pub(super) now: Time,
    /// Oldest first.
    tokens: Vec<Token>,
    /// Who is in each block, in order of arrival.
    occupants: Vec<VecDeque<Instance>>,
    reserved: u64,
    /// While fetch is on the wrong path, the last thing admitted.
    astray: Option<Instance>,
    /// What the observer was last told of each block; empty until the window opens.
    announced: Vec<Option<(Activity, Option<Instance>)>>,
}

impl Engine {
    pub(super) fn new(design: Arc<Design>, resources: Resources) -> Self {
        Self {
            front: design.front(),
            first_stage: design.stage(0).len(),
            occupants: vec![VecDeque::new(); design.blocks.len()],
            design,
            resources,
            now: Time(0),
            tokens: Vec::new(),
            reserved: 0,
            astray: None,
            announced: Vec::new(),
        }
    }

    /// The number of the oldest instruction in the pipeline.
    pub(super) fn oldest(&self) -> Option<u64> {
        self.tokens.first().map(|token| token.record.who.number)
    }

    /// Runs until `record` is admitted.
    pub(super) fn admit<O: Observer>(
        &mut self,
        record: &Record,
        plan: &Plan,
        audience: &mut Audience<O>,
    ) -> Result<(), TimingError> {
        loop {
            let Some(block) = (0..self.first_stage).find(|&block| self.has_room(block)) else {
                self.advance(plan, audience)?;
                continue;
            };
            let next = self.astray.map_or(*record, Record::ghost_after);
            self.astray = (next.is_ghost() || next.is_taken).then_some(next.who);
            if O::LISTENS && next.who.number == audience.first && !next.is_ghost() {
                self.open_window(audience);
            }
            audience.tell(next.who, Event::Fetch { who: next.who, at: self.now });
            let (left, running) = (plan.needs(next.shape), MicroOps::default());
            self.tokens.push(Token {
                record: next,
                block,
                entered: self.now,
                steps: 0,
                left,
                running,
                until: None,
                held: Held::NoRoom,
            });
            self.arrive(next.who, block);
            self.settle(self.tokens.len() - 1, plan, audience);
            if !next.is_ghost() {
                return Ok(());
            }
        }
    }

    /// Runs until the last instruction retires.
    pub(super) fn drain<O: Observer>(&mut self, plan: &Plan, audience: &mut Audience<O>) -> Result<(), TimingError> {
        while !self.tokens.is_empty() {
            self.advance(plan, audience)?;
        }
        self.announce_blocks(audience);
        Ok(())
    }

    #[inline]
    fn has_room(&self, block: usize) -> bool {
        self.occupants[block].len() < self.design.blocks[block].slots
    }

    #[inline]
    fn arrive(&mut self, who: Instance, block: usize) {
        self.occupants[block].push_back(who);
        self.resources.blocks[block].instructions += u64::from(who.astray == 0);
    }

    /// Lets instructions act until none can. Those before position `from` are known to be unable to.
    fn settle<O: Observer>(&mut self, from: usize, plan: &Plan, audience: &mut Audience<O>) {
        let (mut position, mut elders) = (0, Elders::default());
        while let Some(token) = self.tokens.get(position) {
            let stage = self.design.blocks[token.block].stage;
            let can_act = token.until.is_none() && position >= from;
            match if can_act { self.turn(position, &elders, plan, audience) } else { Turn::Stayed } {
                Turn::Stayed => {
                    elders.add(&self.tokens[position], stage);
                    position += 1;
                }
                // Only where it may have overtaken can leaving a block make way for an older instruction.
                Turn::Moved | Turn::Retired if stage > self.front + 1 => (position, elders) = (0, Elders::default()),
                Turn::Moved | Turn::Retired => {}
            }
        }
    }

    #[inline(always)]
    fn turn<O: Observer>(&mut self, position: usize, elders: &Elders, plan: &Plan, audience: &mut Audience<O>) -> Turn {
        let token = &mut self.tokens[position];
        let Some(step) = plan.steps(token.block, token.record.shape).get(token.steps) else {
            return self.leave(position, elders, audience);
        };
        let record = &token.record;
        let gate = |op: MicroOp, elder: Option<Instance>| elder.filter(|_| step.ops.has(op)).map(Held::Gate);
        let awaited = ones(record.reads & self.reserved).chain(ones(record.writes & self.reserved)).next();
        let held = gate(MicroOp::Read, elders.to_read)
            .or(awaited.filter(|_| step.ops.has(MicroOp::Read)).map(Held::Register))
            .or(gate(MicroOp::Resolve, elders.to_resolve))
            .or(gate(MicroOp::Mem, elders.to_access));
        if let Some(held) = held {
            token.held = held;
            return Turn::Stayed;
        }
        if step.ops.has(MicroOp::Read) {
            self.reserved |= record.writes;
            ones(record.writes).for_each(|slot| self.resources.holders[slot] = record.who);
        }
        let miss = self.resources.look_up(step, record, self.now, |stall| audience.stall(stall));
        token.until = Some(self.now + plan.duration(step, record, miss));
        (token.steps, token.left, token.running) = (token.steps + 1, token.left.without(step.ops), step.ops);
        Turn::Stayed
    }

    /// Retires or moves an instruction that is done with its block, if it may.
    #[inline(always)]
    fn leave<O: Observer>(&mut self, position: usize, elders: &Elders, audience: &mut Audience<O>) -> Turn {
        let Token { record, block, entered, left, .. } = self.tokens[position];
        let (who, stage) = (record.who, self.design.blocks[block].stage);
        let not_past = |elder: Option<(usize, Instance)>| elder.filter(|&(at, _)| at <= stage).map(|(_, elder)| elder);
        let ahead = self.occupants[block].front().copied().filter(|&head| head != who);
        let ahead = ahead
            .or(not_past(elders.hindmost).filter(|_| stage <= self.front))
            .or(not_past(elders.hindmost_access).filter(|_| self.tokens[position].accesses_memory()));
        let takes =
            |&&link: &&usize| self.has_room(link) && self.design.blocks[link].accepts.contains(&record.shape.class());
        let next = match (ahead, left.is_empty()) {
            (_, true) if !record.is_ghost() => Ok(None),
            (Some(ahead), _) => Err(Held::Behind(ahead)),
            (None, true) => Err(Held::NoRoom),
            (None, false) => {
                self.design.blocks[block].links.iter().find(takes).map(|&link| Some(link)).ok_or(Held::NoRoom)
            }
        };
        let Ok(next) = next.map_err(|held| self.tokens[position].held = held) else { return Turn::Stayed };

        self.occupants[block].pop_front();
        audience.stage(who, Stage::Block(block as u8), entered.until(self.now));
        let Some(next) = next else {
            self.tokens.remove(position);
            audience.tell(who, Event::Retire { who, at: self.now });
            return Turn::Retired;
        };
        let token = &mut self.tokens[position];
        (token.block, token.entered, token.steps) = (next, self.now, 0);
        self.arrive(who, next);
        Turn::Moved
    }

    /// Jumps to the next instant, and does all that can be done in it short of admitting.
    fn advance<O: Observer>(&mut self, plan: &Plan, audience: &mut Audience<O>) -> Result<(), TimingError> {
        let next = self.tokens.iter().filter_map(|token| token.until).min().ok_or_else(|| self.stuck())?;
        self.announce_blocks(audience);
        let span = self.now.until(next);
        let mut flushes = false;
        for token in &mut self.tokens {
            let who = token.record.who;
            if self.occupants[token.block].front() == Some(&who) {
                self.resources.blocks[token.block].times[token.activity() as usize] += span.length();
            }
            match (token.until, token.held) {
                (Some(until), _) if until > next => {}
                (Some(_), _) => {
                    if token.running.has(MicroOp::Write) {
                        self.reserved &= !token.record.writes;
                    }
                    flushes |= token.running.has(MicroOp::Resolve) && token.record.is_taken;
                    (token.until, token.running) = (None, MicroOps::default());
                }
                (None, Held::Register(slot)) => {
                    audience.stall(self.resources.wait_for_register(&token.record, slot, span))
                }
                (None, Held::Gate(elder) | Held::Behind(elder)) => {
                    audience.stall(Stall::new(who, span, Cause::Order, Some(elder)))
                }
                (None, Held::NoRoom) if audience.hears(who) => {
                    let class = token.record.shape.class();
                    let links = &self.design.blocks[token.block].links;
                    let link = links.iter().find(|&&link| self.design.blocks[link].accepts.contains(&class));
                    let occupant = link.and_then(|&link| self.occupants[link].front().copied());
                    audience.stall(Stall::new(who, span, Cause::Successor, occupant));
                }
                (None, Held::NoRoom) => {}
            }
        }
        self.now = next;
        if flushes {
            self.flush(audience);
        }
        self.settle(0, plan, audience);
        Ok(())
    }

    /// Ghosts are the youngest instructions, and the last to have arrived wherever they are.
    fn flush<O: Observer>(&mut self, audience: &mut Audience<O>) {
        self.astray = None;
        while let Some(Token { record: Record { who, .. }, block, entered, .. }) =
            self.tokens.pop_if(|token| token.record.is_ghost())
        {
            self.occupants[block].pop_back();
            audience.stage(who, Stage::Block(block as u8), entered.until(self.now));
            audience.tell(who, Event::Flush { who, at: self.now, listed: false });
        }
    }

    fn state(&self, block: usize) -> (Activity, Option<Instance>) {
        let head = self.occupants[block].front().copied();
        let position = head.and_then(|head| self.tokens.binary_search_by_key(&head, |token| token.record.who).ok());
        (position.map_or(Activity::Idle, |position| self.tokens[position].activity()), head)
    }

    fn open_window<O: Observer>(&mut self, audience: &mut Audience<O>) {
        self.announced = vec![None; self.occupants.len()];
        for (block, figures) in self.resources.blocks.iter().enumerate() {
            audience
                .observer
                .event(&Event::BlockHistory { block: block as u8, times: figures.idle_until(self.now).times });
        }
    }

    /// Tells of each block whose state has changed, from the window's first admission to its last retirement.
    #[inline]
    fn announce_blocks<O: Observer>(&mut self, audience: &mut Audience<O>) {
        if !O::LISTENS {
            return;
        }
        for block in 0..self.announced.len() {
            let (activity, who) = self.state(block);
            if self.announced[block].replace((activity, who)) != Some((activity, who)) {
                audience.observer.event(&Event::Block { block: block as u8, at: self.now, activity, who });
            }
        }
        if self.oldest().is_some_and(|oldest| oldest > audience.last) {
            self.announced.clear();
        }
    }

    /// The watchdog's report.
    #[cold]
    fn stuck(&self) -> TimingError {
        let line = |(index, block): (usize, &super::DesignBlock)| match self.state(index) {
            (activity, Some(who)) => {
                format!("  {}: {}, with instruction {} of the run", block.name, activity.name(), who.number)
            }
            (activity, None) => format!("  {}: {}", block.name, activity.name()),
        };
        TimingError::Stuck(self.design.blocks.iter().enumerate().map(line).collect::<Vec<String>>().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use tandem_shared::Pc;

    use super::super::config::Config;
    use super::*;
    use crate::{Machine, Settings};

    #[test]
    fn the_watchdog_reports_each_block_of_a_pipeline_that_cannot_go_on() {
        let settings = Settings::new(Machine::Aras);
        let mut design = Design::clone(settings.design().unwrap());
        design.blocks[1].links.clear();
        let plan = Plan::new(&design, &Config::new(&settings));
        let mut engine = Engine::new(Arc::new(design), Resources::new(&settings, 4));
        let record = Record { who: Instance::real(1, Pc(0)), ..Record::ghost_after(Instance::NOBODY) };
        engine.admit(&record, &plan, &mut Audience::new(())).unwrap();
        let report = engine.drain(&plan, &mut Audience::new(())).unwrap_err().to_string();
        assert!(
            report.ends_with("IF1: idle\n  IF2: successor, with instruction 1 of the run\n  ID: idle\n  EX: idle"),
            "{report}"
        );
    }
}
