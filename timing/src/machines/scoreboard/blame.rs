//! The one cause of each cycle, and the stalls that observers are told of. `docs/scoreboard.md` gives the rule.

use tandem_shared::Pc;

use super::hazards::Wait;
use super::pipeline::{Context, Stages, Step};
use crate::cause::Cause;
use crate::event::{Instance, Stall};
use crate::in_order::Path;
use crate::observer::Observer;
use crate::profile::Blame;
use crate::time::{Span, Time};

impl Stages {
    /// Gives each cycle of `span` its one cause, and announces every stall in it.
    pub(super) fn account<O: Observer>(&self, span: Span, context: &mut Context<'_, O>) {
        if O::OBSERVES {
            self.announce_waits(span, context);
        }
        let has_issued = self.issued.last().is_some_and(|youngest| youngest.step == Step::Issue);
        if !has_issued && let Some(blame) = self.blame(context) {
            // A fetch in cycle 0 is before the run.
            context.losses.add(blame, span.end - span.start.max(Time(1)));
        }
        context.accounted = span.last();
    }

    /// The blame for a cycle in which nothing issues.
    fn blame<O>(&self, context: &Context<'_, O>) -> Option<Blame> {
        if let Some(branch) = self.unresolved_branch(context) {
            return Some(self.blame_holder(branch, Cause::UnresolvedBranch, context));
        }
        if let Some(op) = self.waiting {
            let mut wait = self.issue_wait(op.who, context)?;
            // If it reads the register too, it would have had to wait with no WAW at all.
            if wait.register.is_some_and(|register| context.needs(op.who).reads.contains(register)) {
                wait.cause = Cause::Raw;
            }
            return Some(self.root(wait, context));
        }
        if let Some(fetch) = &self.fetch {
            if let Some(transfer) = fetch.path.redirector().or(self.redirected_by) {
                return Some(Blame::new(transfer, Cause::Branch));
            }
            if fetch.path == Path::Right {
                return Some(fetch.blame(self.memory.map(|access| access.op.who)));
            }
        }
        if !self.issued.is_empty() {
            // One that waits will end after the one that it waits for.
            let waiter = (0..self.issued.len()).find(|&position| self.wait_of(position, context).is_some());
            return Some(self.blame_holder(waiter.unwrap_or(0), Cause::Drain, context));
        }
        // Only the fetch after the last instruction is left.
        self.fetch.map(|fetch| Blame::new(Pc(fetch.op.who.pc.0 - 1), Cause::Drain))
    }

    /// The instruction at `position` holds up the machine. If it waits for nothing itself, that is for `cause`.
    fn blame_holder<O>(&self, position: usize, cause: Cause, context: &Context<'_, O>) -> Blame {
        match self.wait_of(position, context) {
            Some(wait) => self.root(wait, context),
            None => Blame::new(self.issued[position].op.who.pc, self.memory_delay(position).unwrap_or(cause)),
        }
    }

    /// Follows `wait` from each instruction to the one that it waits for. If the last is slow in memory, that is the
    /// root. Otherwise the first wait for a register is.
    fn root<O>(&self, wait: Wait, context: &Context<'_, O>) -> Blame {
        let mut last = wait;
        let mut first_for_register = wait;
        while let Some(next) = self.wait_of(last.on, context) {
            last = next;
            if first_for_register.register.is_none() {
                first_for_register = next;
            }
        }
        let root = match self.memory_delay(last.on) {
            Some(cause) => Wait { cause, ..last },
            None => first_for_register,
        };
        Blame {
            culprit: Some(self.issued[root.on].op.who.pc),
            register: root.register.and_then(|register| context.registers[register]),
            ..Blame::new(root.who.pc, root.cause)
        }
    }

    /// What is holding up the instruction at `position` in the data cache, if anything but its own hits.
    fn memory_delay(&self, position: usize) -> Option<Cause> {
        self.memory.filter(|access| access.op.who == self.issued[position].op.who)?.delay(self.now)
    }

    fn announce_waits<O: Observer>(&self, span: Span, context: &mut Context<'_, O>) {
        let in_memory = self.memory.map(|access| access.op.who);
        let in_issue = self.waiting.map(|op| op.who);
        if let Some(stall) = self.fetch.and_then(|fetch| fetch.stall(span, in_issue, in_memory)) {
            context.observation.stall(stall);
        }
        if let Some(wait) = self.waiting.and_then(|op| self.issue_wait(op.who, context)) {
            self.announce_wait(wait, span, context);
        }
        for (position, issued) in self.issued.iter().enumerate() {
            if let Some(wait) = self.wait_of(position, context) {
                self.announce_wait(wait, span, context);
            } else if let (Some(cause), Some(access)) = (self.memory_delay(position), self.memory) {
                let in_fetch: Option<Instance> = self.fetch.filter(|_| cause == Cause::BusWait).map(|it| it.op.who);
                context.observation.stall(Stall::new(issued.op.who, access.stalled(span), cause, in_fetch));
            }
        }
    }

    /// An observer is told of the wait itself, and of its root only if the awaited instruction is slow in memory.
    fn announce_wait<O: Observer>(&self, wait: Wait, span: Span, context: &mut Context<'_, O>) {
        let cause = self.memory_delay(wait.on).unwrap_or(wait.cause);
        let stall = Stall::new(wait.who, span, cause, Some(self.issued[wait.on].op.who));
        let register = wait.register.and_then(|register| context.registers[register]);
        context.observation.stall(Stall { register, hazards: wait.hazards, ..stall });
    }
}
