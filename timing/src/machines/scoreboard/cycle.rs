//! How instructions move through the stages in one cycle.

use super::needs::UnitKind;
use super::pipeline::{Context, ISSUE, Issued, READ, Stages, Step};
use crate::event::{Event, Stage};
use crate::in_order::{Access, Op, Path, Pipeline};
use crate::observer::Observer;
use crate::time::Time;

impl Stages {
    /// Finishes the paused cycle, and runs the next in which anything can happen up to the same point.
    pub(super) fn cycle<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        self.use_caches(context);
        self.read_and_write(context);
        let Some(next) = self.next_change() else {
            *context.deadlock = Some(self.describe_deadlock(context));
            return;
        };
        self.account(self.now.until(next), context);

        self.now = next;
        self.take_next_steps(context);
        self.leave_fetch(context);
        self.issue(context);
    }

    fn use_caches<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let next_access = self.next_access(context).filter(|&position| self.issued[position].waits_in(Step::Execute));
        if let (Some(position), None) = (next_access, self.memory) {
            let op = self.issued[position].op;
            self.memory = Some(Access::new(op, context.needs(op.who).words));
        }
        context.use_caches(self.fetch.as_mut(), self.memory.as_mut(), &mut self.bus, self.now);

        // Once its last word has begun, it is known when it will end.
        if let (Some(position), Some(access)) = (next_access, self.memory)
            && access.is_over(Time::NEVER)
        {
            self.issued[position].op.done = access.op.done;
        }
    }

    /// Any number may read and write in one cycle.
    fn read_and_write<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        for position in 0..self.issued.len() {
            let issued = self.issued[position];
            let is_due = issued.waits_in(Step::Read) || issued.waits_in(Step::Write);
            if is_due && self.wait_of(position, context).is_none() {
                self.issued[position].op.done = self.now;
                self.announce_end_of_step(&self.issued[position], context);
            }
        }
    }

    /// The first cycle in which some work has ended. If there is none, nothing will ever move again.
    fn next_change(&self) -> Option<Time> {
        // A fetch that follows a dropped one is blamed on the transfer, but only for its first cycle.
        if self.redirected_by.is_some() && self.fetch.is_some() {
            return Some(self.now + 1);
        }
        let in_caches = self.fetch.map(|fetch| fetch.op).into_iter().chain(self.memory.map(|access| access.op));
        let ends = self.issued.iter().map(|issued| issued.op).chain(in_caches).map(|op| op.done + 1);
        ends.chain([self.bus.free_from]).filter(|&change| self.now < change && change != Time::NEVER).min()
    }

    /// Takes on each instruction whose step ended in the last cycle.
    fn take_next_steps<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let now = self.now;
        self.memory.take_if(|access| access.is_over(now.previous()));
        for issued in self.issued.iter().filter(|issued| issued.step == Step::Execute && issued.op.done < now) {
            self.announce_end_of_step(issued, context);
        }
        self.issued.retain_mut(|issued| {
            if issued.op.done >= now {
                return true;
            }
            let who = issued.op.who;
            match next_step(*issued, now, context) {
                Some(next) => {
                    *issued = next;
                    true
                }
                None => {
                    context.observation.emit(who, Event::Retire { who, at: now });
                    false
                }
            }
        });
    }

    /// A fetched instruction moves on when the one before it has issued. One on the wrong path is dropped as it arrives.
    fn leave_fetch<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        if self.fetch.is_some() {
            self.redirected_by = None;
        }
        let Some(fetch) = self.fetch.take_if(|fetch| fetch.op.done < self.now && self.waiting.is_none()) else {
            return;
        };
        if fetch.path == Path::Right {
            self.waiting = Some(fetch.op.leave(Stage::Fetch, self.now, context.observation));
        } else {
            self.redirected_by = fetch.path.redirector();
            fetch.flush(self.now, context.observation);
        }
    }

    fn issue<O: Observer>(&mut self, context: &mut Context<'_, O>) {
        let Some(op) = self.waiting else { return };
        let has_such_a_unit = context.needs(op.who).unit.is_none_or(|kind| context.config.units(kind) > 0);
        if has_such_a_unit && self.issue_wait(op.who, context).is_none() {
            let issued = Issued { op: Op { done: self.now, ..op }, step: Step::Issue };
            self.announce_end_of_step(&issued, context);
            self.waiting = None;
            self.issued.push(issued);
        }
    }

    fn describe_deadlock<O>(&self, context: &Context<'_, O>) -> String {
        let mut lines = Vec::new();
        for op in self.executing() {
            let unit = context.needs(op.who).unit.map_or("none", UnitKind::name);
            let step = self.issued.iter().find(|issued| issued.op == *op).map_or(Step::Issue, |issued| issued.step);
            lines.push(format!("instruction {} waits in {step:?}; its unit is {unit}", op.who.number));
        }
        lines.join("\n")
    }
}

/// `issued` as it goes on to its next step in the cycle `now`, unless it has ended.
///
/// With no unit, a jump or the halt ends in Issue, and a branch in Read.
fn next_step<O: Observer>(issued: Issued, now: Time, context: &mut Context<'_, O>) -> Option<Issued> {
    let needs = context.needs(issued.op.who);
    let mut leave = |stage: Stage| Op { done: Time::NEVER, ..issued.op.leave(stage, now, context.observation) };
    match issued.step {
        Step::Issue => {
            let op = leave(ISSUE);
            if needs.unit.is_some() || needs.is_branch() { Some(Issued { op, step: Step::Read }) } else { None }
        }
        Step::Read => {
            let mut op = leave(READ);
            // A branch with no unit ends here.
            let unit = needs.unit?;
            if needs.words == 0 {
                op.done = now.lasting(context.config.latency(unit)).last();
            }
            Some(Issued { op, step: Step::Execute })
        }
        Step::Execute => {
            let stage = needs.unit.filter(|_| needs.words == 0).map_or(Stage::Memory, UnitKind::stage);
            Some(Issued { op: leave(stage), step: Step::Write })
        }
        Step::Write => {
            leave(Stage::WriteBack);
            None
        }
    }
}
