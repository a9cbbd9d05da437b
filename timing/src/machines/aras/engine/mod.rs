//! The discrete-event engine, for any valid pipeline.
//!
//! In one instant, every step that ends is completed; then the oldest instruction that can act does, again and
//! again; then a new one is admitted if there is room, and the acting goes on. Time then jumps to the next step's end.

mod report;
mod token;

use std::collections::VecDeque;
use std::sync::Arc;

use tandem_shared::isa::ones;

use self::token::{Held, Token};
use super::design::Design;
use super::plan::Plan;
use super::record::Record;
use super::resources::Resources;
use super::work::{Class, MicroOp, MicroOps};
use crate::observer::Observation;
use crate::{Activity, Cause, Event, Instance, Observer, Stage, Stall, Time, TimingError};

/// What came of giving an instruction its turn.
enum Turn {
    Stayed,
    /// It moved on or retired.
    Left,
}

#[derive(Debug)]
pub(super) struct Engine {
    design: Arc<Design>,
    front: usize,
    first_stage: usize,
    /// For each block and class, the links that accept it.
    routes: Vec<[Vec<usize>; Class::ALL.len()]>,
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
        let route = |links: &[usize], class: Class| {
            links.iter().copied().filter(|&link| design.blocks[link].accepts.contains(&class)).collect()
        };
        Self {
            routes: design.blocks.iter().map(|block| Class::ALL.map(|class| route(&block.links, class))).collect(),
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
        observation: &mut Observation<O>,
    ) -> Result<(), TimingError> {
        loop {
            let Some(block) = (0..self.first_stage).find(|&block| self.has_room(block)) else {
                self.advance(plan, observation)?;
                continue;
            };
            let next = self.astray.map_or(*record, Record::ghost_after);
            self.astray = (next.is_ghost() || next.is_taken).then_some(next.who);
            if observation.covers_hardware(next.who) && next.who.number == observation.first && !next.is_ghost() {
                self.open_window(observation);
            }
            observation.emit(next.who, Event::Fetch { who: next.who, at: self.now });
            let (left, running) = (plan.needs(next.shape), MicroOps::default());
            self.tokens.push(Token {
                record: next,
                block,
                stage: 0,
                entered: self.now,
                steps: 0,
                left,
                running,
                until: None,
                held: Held::NoRoom,
            });
            self.arrive(next.who, block);
            self.settle(self.tokens.len() - 1, plan, observation);
            if !next.is_ghost() {
                return Ok(());
            }
        }
    }

    /// Runs until the last instruction retires.
    pub(super) fn drain<O: Observer>(
        &mut self,
        plan: &Plan,
        observation: &mut Observation<O>,
    ) -> Result<(), TimingError> {
        while !self.tokens.is_empty() {
            self.advance(plan, observation)?;
        }
        self.announce_blocks(observation);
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

    /// Lets instructions act until none can. Those before `position` are known to be unable to.
    fn settle<O: Observer>(&mut self, mut position: usize, plan: &Plan, observation: &mut Observation<O>) {
        while let Some(&Token { stage, until, .. }) = self.tokens.get(position) {
            match if until.is_none() { self.turn(position, plan, observation) } else { Turn::Stayed } {
                Turn::Stayed => position += 1,
                // Only where it may have overtaken can leaving a block make way for an older instruction.
                Turn::Left if stage > self.front + 1 => position = 0,
                Turn::Left => {}
            }
        }
    }

    /// The youngest instruction that is older than the one at `position` and `is_in_the_way`.
    #[inline(always)]
    fn elder(&self, position: usize, is_in_the_way: impl Fn(&Token) -> bool) -> Option<Instance> {
        self.tokens[..position].iter().rfind(|elder| is_in_the_way(elder)).map(|elder| elder.record.who)
    }

    /// What keeps the instruction at `position` from beginning `ops`.
    #[inline(always)]
    fn closed_gate(&self, position: usize, ops: MicroOps) -> Option<Held> {
        if ops.has(MicroOp::Read) {
            let Record { reads, writes, .. } = self.tokens[position].record;
            let awaited = ones(reads & self.reserved).chain(ones(writes & self.reserved)).next().map(Held::Register);
            if let Some(held) = self.elder(position, |elder| elder.left.has(MicroOp::Read)).map(Held::Gate).or(awaited)
            {
                return Some(held);
            }
        }
        let mut ordered = [MicroOp::Resolve, MicroOp::Mem].into_iter().filter(|&op| ops.has(op));
        ordered.find_map(|op| self.elder(position, |elder| elder.left.with(elder.running).has(op))).map(Held::Gate)
    }

    #[inline(always)]
    fn turn<O: Observer>(&mut self, position: usize, plan: &Plan, observation: &mut Observation<O>) -> Turn {
        let Token { block, steps, record: Record { shape, .. }, .. } = self.tokens[position];
        let Some(step) = plan.steps(block, shape).get(steps) else { return self.leave(position, observation) };
        let held = self.closed_gate(position, step.ops);
        let token = &mut self.tokens[position];
        if let Some(held) = held {
            token.held = held;
            return Turn::Stayed;
        }
        let record = &token.record;
        if step.ops.has(MicroOp::Read) {
            self.reserved |= record.writes;
            ones(record.writes).for_each(|slot| self.resources.holders[slot] = record.who);
        }
        let miss = self.resources.look_up(step, record, self.now, |stall| observation.stall(stall));
        token.until = Some(self.now + plan.duration(step, record, miss));
        (token.steps, token.left, token.running) = (token.steps + 1, token.left.without(step.ops), step.ops);
        Turn::Stayed
    }

    /// The block that the instruction at `position` moves to, now that it is done with its own.
    #[inline(always)]
    fn destination(&self, position: usize) -> Result<usize, Held> {
        let token = &self.tokens[position];
        if let Some(&head) = self.occupants[token.block].front().filter(|&&head| head != token.record.who) {
            return Err(Held::Behind(head));
        }
        let mut links = self.routes[token.block][token.record.shape.class() as usize].iter().copied();
        let next = links.find(|&link| self.has_room(link)).filter(|_| !token.left.is_empty()).ok_or(Held::NoRoom)?;
        let ahead = if token.stage <= self.front {
            // The front is in order, so if the next older instruction is past this stage, all are.
            self.tokens[..position].last().filter(|elder| elder.stage <= token.stage).map(|elder| elder.record.who)
        } else if token.accesses_memory() {
            self.elder(position, |elder| elder.stage <= token.stage && elder.accesses_memory())
        } else {
            None
        };
        ahead.map_or(Ok(next), |elder| Err(Held::Behind(elder)))
    }

    /// Retires or moves an instruction that is done with its block, if it may. A ghost never retires.
    #[inline(always)]
    fn leave<O: Observer>(&mut self, position: usize, observation: &mut Observation<O>) -> Turn {
        let Token { record: Record { who, .. }, block, entered, left, .. } = self.tokens[position];
        let next = if left.is_empty() && who.astray == 0 { Ok(None) } else { self.destination(position).map(Some) };
        let Ok(next) = next.map_err(|held| self.tokens[position].held = held) else { return Turn::Stayed };
        self.occupants[block].pop_front();
        observation.stage(who, Stage::Block(block as u8), entered.until(self.now));
        if let Some(next) = next {
            let token = &mut self.tokens[position];
            (token.block, token.stage, token.entered, token.steps) = (next, token.stage + 1, self.now, 0);
            self.arrive(who, next);
        } else {
            self.tokens.remove(position);
            observation.emit(who, Event::Retire { who, at: self.now });
        }
        Turn::Left
    }

    /// Jumps to the next instant, and does all that can be done in it short of admitting.
    fn advance<O: Observer>(&mut self, plan: &Plan, observation: &mut Observation<O>) -> Result<(), TimingError> {
        let next = self.tokens.iter().filter_map(|token| token.until).min().ok_or_else(|| self.stuck())?;
        self.announce_blocks(observation);
        let span = self.now.until(next);
        let mut flushes = false;
        for token in &mut self.tokens {
            let who = token.record.who;
            if self.design.blocks[token.block].slots == 1 || self.occupants[token.block].front() == Some(&who) {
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
                    observation.stall(self.resources.wait_for_register(&token.record, slot, span))
                }
                (None, Held::Gate(elder) | Held::Behind(elder)) => {
                    observation.stall(Stall::new(who, span, Cause::Order, Some(elder)))
                }
                (None, Held::NoRoom) if observation.covers(who) => {
                    let link = self.routes[token.block][token.record.shape.class() as usize].first();
                    let occupant = link.and_then(|&link| self.occupants[link].front().copied());
                    observation.stall(Stall::new(who, span, Cause::Successor, occupant));
                }
                (None, Held::NoRoom) => {}
            }
        }
        self.now = next;
        if flushes {
            self.flush(observation);
        }
        self.settle(0, plan, observation);
        Ok(())
    }

    /// Ghosts are the youngest instructions, and the last to have arrived wherever they are.
    fn flush<O: Observer>(&mut self, observation: &mut Observation<O>) {
        self.astray = None;
        while let Some(Token { record: Record { who, .. }, block, entered, .. }) =
            self.tokens.pop_if(|token| token.record.is_ghost())
        {
            self.occupants[block].pop_back();
            observation.stage(who, Stage::Block(block as u8), entered.until(self.now));
            observation.emit(who, Event::Flush { who, at: self.now, listed: false });
        }
    }
}
