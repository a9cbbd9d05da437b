//! The discrete-event engine, for any valid pipeline.
//!
//! In one instant, every step that ends is completed; then the oldest instruction that can act does, again and
//! again; then a new one is admitted if there is room, and the acting goes on. Time then jumps to the next step's end.

mod gates;
mod paths;
mod report;
mod token;

use std::collections::VecDeque;
use std::sync::Arc;

use tandem_shared::RegisterSet;

use self::paths::Retired;
use self::report::BlockState;
use self::token::Token;
use super::critical_path::{HandOver, Moment, Path};
use super::design::{Design, DesignBlock};
use super::micro_op::{MicroOp, MicroOps};
use super::plan::Plan;
use super::record::{RecordRef, Sequel};
use super::resources::Resources;
use crate::class::Class;
use crate::error::TimingError;
use crate::event::{Event, Instance, Stage};
use crate::observer::{Observation, Observer};
use crate::time::{Span, Time};

/// What came of giving an instruction its turn.
enum Turn {
    Stayed,
    /// It moved on or retired.
    Left,
}

/// For each class, the links of one block that accept it.
type Routes = [Vec<usize>; Class::ALL.len()];

#[derive(Debug)]
pub(super) struct Engine {
    design: Arc<Design>,
    /// The last stage that runs in order.
    front: usize,
    /// How many blocks the first stage has.
    first_stage: usize,
    /// Whether any block holds more than one instruction.
    has_buffers: bool,
    /// By block.
    routes: Vec<Routes>,
    pub(super) resources: Resources,
    pub(super) now: Time,
    /// The instructions in the pipeline, oldest first.
    tokens: Vec<Token>,
    /// Who is in each block, in order of arrival.
    occupants: Vec<VecDeque<Instance>>,
    /// By block, when room was last made there.
    vacated: Vec<Moment>,
    /// Those that have retired in this instant.
    retired: Vec<Retired>,
    reserved: RegisterSet,
    /// While fetch is on the wrong path, the last thing admitted.
    wrong_path: Option<Instance>,
    /// Whether the wrong path begins after the next instruction, which is in a delay slot.
    is_slot_due: bool,
    /// How long the first ghost of the wrong path has worked.
    ghost_work: u64,
    /// What the observer was last told of each block; empty until the window opens.
    announced: Vec<Option<BlockState>>,
}

impl Engine {
    pub(super) fn new(design: Arc<Design>, resources: Resources) -> Self {
        let route = |block: &DesignBlock, class: Class| {
            block.links.iter().copied().filter(|&link| design.blocks[link].accepts.contains(&class)).collect()
        };
        Self {
            routes: design.blocks.iter().map(|block| Class::ALL.map(|class| route(block, class))).collect(),
            front: design.front(),
            first_stage: design.stage(0).len(),
            has_buffers: design.blocks.iter().any(|block| block.slots > 1),
            occupants: vec![VecDeque::new(); design.blocks.len()],
            vacated: vec![Moment::START; design.blocks.len()],
            retired: Vec::new(),
            design,
            resources,
            now: Time(0),
            tokens: Vec::new(),
            reserved: RegisterSet::EMPTY,
            wrong_path: None,
            is_slot_due: false,
            ghost_work: 0,
            announced: Vec::new(),
        }
    }

    /// The number of the oldest instruction in the pipeline.
    pub(super) fn oldest(&self) -> Option<u64> {
        self.tokens.first().map(|token| token.record.who.number)
    }

    /// Runs until `record` is admitted. After a taken transfer, ghosts are admitted until that resolves.
    pub(super) fn admit<O: Observer>(
        &mut self,
        record: &RecordRef<'_>,
        plan: &Plan,
        observation: &mut Observation<O>,
    ) -> Result<(), TimingError> {
        loop {
            let Some(block) = (0..self.first_stage).find(|&block| self.has_room(block)) else {
                self.advance(plan, observation)?;
                continue;
            };
            let next = self.wrong_path.map_or(*record, RecordRef::ghost_after);
            if next.is_ghost() || next.sequel == Sequel::Ghosts || self.is_slot_due {
                self.wrong_path = Some(next.who);
            }
            self.is_slot_due = next.sequel == Sequel::SlotThenGhosts;
            let vacated = self.vacated[block];
            let now = Moment {
                path: self.resources.critical_path.hand_over(vacated.path, HandOver::ADMISSION, self.now),
                ..vacated
            };
            if !next.is_ghost() {
                self.resources.admit(next.who, vacated);
            }
            if observation.covers_hardware(next.who) && next.who.number == observation.first && !next.is_ghost() {
                self.open_window(observation);
            }
            observation.emit(next.who, Event::Fetch { who: next.who, at: self.now });
            self.tokens.push(Token::new(next.kept(), block, now, plan.ops(next.needs.recipe)));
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

    /// The blocks that `token` may go to next.
    #[inline]
    fn route(&self, token: &Token) -> &[usize] {
        &self.routes[token.block][token.record.needs.recipe.class as usize]
    }

    #[inline]
    fn arrive(&mut self, who: Instance, block: usize) {
        self.occupants[block].push_back(who);
        self.resources.blocks[block].instructions += u64::from(!who.is_wrong_path() && self.resources.counts(who));
    }

    /// Lets instructions act until none can. Those before `position` are known to be unable to.
    fn settle<O: Observer>(&mut self, mut position: usize, plan: &Plan, observation: &mut Observation<O>) {
        while let Some(&Token { stage, until, .. }) = self.tokens.get(position) {
            let turn = if until.is_none() { self.turn(position, plan, observation) } else { Turn::Stayed };
            match turn {
                Turn::Stayed => position += 1,
                // Only where it may have overtaken can leaving a block make way for an older instruction.
                Turn::Left if stage > self.front + 1 => position = 0,
                Turn::Left => {}
            }
        }
    }

    /// Lets the instruction at `position` begin its next step, or leave its block if it has no more there.
    #[inline(always)]
    fn turn<O: Observer>(&mut self, position: usize, plan: &Plan, observation: &mut Observation<O>) -> Turn {
        let token = &self.tokens[position];
        let Some(step) = plan.steps(token.block, token.record.needs.recipe).get(token.steps) else {
            return self.leave(position, observation);
        };
        if let Some(held) = self.closed_gate(position, step.ops) {
            self.tokens[position].held = held;
            return Turn::Stayed;
        }
        self.end_wait(position, self.tokens[position].block);
        let token = &mut self.tokens[position];
        if step.ops.has(MicroOp::Read) {
            self.reserved |= token.record.needs.writes;
            self.resources.reserve(&token.record.as_ref());
        }
        let record = token.record.as_ref();
        let duration = plan.duration(step, &record, 0);
        // Ghosts always hit, and are on no path.
        if record.is_ghost() {
            token.until = Some(self.now + duration);
        } else {
            let start = Moment { time: self.now, path: token.path };
            let waits = self.resources.cache_waits(step, &record, self.now);
            let announce = |stall| observation.stall(stall);
            let ready = self.resources.critical_path.wait_for_caches(step, &record, start, waits, plan, announce);
            let span = ready.time.lasting(duration);
            token.path = self.resources.critical_path.work(ready.path, HandOver::NONE, record.who.pc, step.id, span);
            token.until = Some(span.end);
        }
        token.steps += 1;
        token.left = token.left.without(step.ops);
        token.running = step.ops;
        Turn::Stayed
    }

    /// Retires or moves an instruction that is done with its block, if it may. A ghost never retires.
    #[inline(always)]
    fn leave<O: Observer>(&mut self, position: usize, observation: &mut Observation<O>) -> Turn {
        let who = self.tokens[position].record.who;
        if self.tokens[position].left.is_empty() && !who.is_wrong_path() {
            self.vacate(position, observation);
            let path = self.tokens.remove(position).path;
            self.retired.push(Retired { who, path });
            observation.emit(who, Event::Retire { who, at: self.now });
            return Turn::Left;
        }
        match self.destination(position) {
            Ok(next) => {
                self.end_wait(position, next);
                self.note_leeway(position, next);
                self.vacate(position, observation);
                let token = &mut self.tokens[position];
                token.block = next;
                token.stage += 1;
                token.entered = self.now;
                token.steps = 0;
                self.arrive(who, next);
                Turn::Left
            }
            Err(held) => {
                self.tokens[position].held = held;
                Turn::Stayed
            }
        }
    }

    #[inline(always)]
    fn vacate<O: Observer>(&mut self, position: usize, observation: &mut Observation<O>) {
        let token = &self.tokens[position];
        self.occupants[token.block].pop_front();
        self.vacated[token.block] = Moment { time: self.now, path: token.path };
        observation.stage(token.record.who, Stage::Block(token.block as u8), token.entered.until(self.now));
    }

    /// Jumps to the next instant, and does all that can be done in it short of admitting.
    fn advance<O: Observer>(&mut self, plan: &Plan, observation: &mut Observation<O>) -> Result<(), TimingError> {
        let Some(next) = self.tokens.iter().filter_map(|token| token.until).min() else { return Err(self.stuck()) };
        self.announce_blocks(observation);
        self.account(self.now.until(next), observation);
        self.now = next;
        self.retired.clear();

        let mut flush = None;
        for token in self.tokens.iter_mut().filter(|token| token.until == Some(next)) {
            if token.running.has(token.record.needs.writes_in) {
                self.reserved -= token.record.needs.writes;
            }
            if token.running.has(MicroOp::Resolve) && token.record.sequel != Sequel::GoesOn {
                let worked = std::mem::take(&mut self.ghost_work);
                flush = Some(self.resources.critical_path.flush(token.path, token.record.who.pc, next, worked));
            }
            token.until = None;
            token.running = MicroOps::default();
        }
        if let Some(path) = flush {
            self.flush(path, observation);
        }
        self.settle(0, plan, observation);
        Ok(())
    }

    /// Accounts for what each instruction does through `span`.
    #[inline(always)]
    fn account<O: Observer>(&mut self, span: Span, observation: &mut Observation<O>) {
        for position in 0..self.tokens.len() {
            let token = &self.tokens[position];
            let who = token.record.who;
            // A buffer's time is that of the instruction at its head.
            let is_at_head = !self.has_buffers || self.occupants[token.block].front() == Some(&who);
            if is_at_head && self.resources.counts(who) {
                self.resources.blocks[token.block].times[token.activity()] += span.length();
            }
            if token.until.is_some() {
                if who.wrong_path_depth() == 1 {
                    self.ghost_work += span.length();
                }
                continue;
            }
            if observation.covers(who) {
                observation.stall(self.stall(token, span));
            }
            if !who.is_wrong_path() {
                self.tokens[position].wait(span.start);
            }
        }
    }

    /// Ghosts are the youngest instructions, and the last to have arrived wherever they are. `path` leads to the flush.
    fn flush<O: Observer>(&mut self, path: Path, observation: &mut Observation<O>) {
        self.wrong_path = None;
        self.is_slot_due = false;
        while let Some(ghost) = self.tokens.pop_if(|token| token.record.is_ghost()) {
            let who = ghost.record.who;
            self.occupants[ghost.block].pop_back();
            self.vacated[ghost.block] = Moment { time: self.now, path };
            observation.stage(who, Stage::Block(ghost.block as u8), ghost.entered.until(self.now));
            observation.emit(who, Event::Flush { who, at: self.now, listed: false });
        }
    }
}
