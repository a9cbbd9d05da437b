//! The scoreboard's checks: who must wait, and for whom.

use tandem_shared::instruction::Flow;
use tandem_shared::{RegisterId, RegisterSet};

use super::needs::Needs;
use super::pipeline::{Context, Issued, Stages, Step};
use crate::cause::Cause;
use crate::event::{Hazards, Instance};
use crate::time::Time;

/// One instruction waits for another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) who: Instance,
    pub(super) cause: Cause,
    /// Where the other is among the issued instructions.
    pub(super) on: usize,
    pub(super) register: Option<RegisterId>,
    /// The flags that it sets in the table.
    pub(super) hazards: Hazards,
}

impl Wait {
    fn new(who: Instance, cause: Cause, on: usize, hazards: Hazards) -> Self {
        Self { who, cause, on, register: None, hazards }
    }
}

/// An issued instruction, by its position, and a register of its that another wants.
#[derive(Clone, Copy, Debug)]
struct Conflict {
    position: usize,
    register: RegisterId,
}

impl Conflict {
    fn holds(self, who: Instance, cause: Cause, hazards: Hazards) -> Wait {
        Wait { register: Some(self.register), ..Wait::new(who, cause, self.position, hazards) }
    }
}

/// The youngest of `older` that has any `conflicting` registers.
fn youngest_conflict(older: &[Issued], conflicting: impl Fn(&Issued) -> RegisterSet) -> Option<Conflict> {
    let mut youngest_first = older.iter().enumerate().rev();
    youngest_first.find_map(|(position, issued)| Some(Conflict { position, register: conflicting(issued).first()? }))
}

impl Stages {
    /// A branch holds up everything behind it through its Read.
    pub(super) fn unresolved_branch<O>(&self, context: &Context<'_, O>) -> Option<usize> {
        let youngest = self.issued.last()?;
        let is_unresolved = youngest.step <= Step::Read && context.needs(youngest.op.who).is_branch();
        if is_unresolved { Some(self.issued.len() - 1) } else { None }
    }

    /// The fetch after a transfer or the halt begins as that issues, and no other does until a branch is resolved.
    pub(super) fn can_fetch<O>(&self, context: &Context<'_, O>) -> bool {
        let is_held_from_issue = self.waiting.is_some_and(|op| context.needs(op.who).holds_fetch());
        let is_held_from_read = self.unresolved_branch(context).is_some_and(|it| self.issued[it].step == Step::Read);
        self.fetch.is_none() && !is_held_from_issue && !is_held_from_read
    }

    /// What keeps `who` from issuing: a branch, an older write of its destination (WAW), or the lack of a free unit.
    pub(super) fn issue_wait<O>(&self, who: Instance, context: &Context<'_, O>) -> Option<Wait> {
        if let Some(branch) = self.unresolved_branch(context) {
            return Some(Wait::new(who, Cause::UnresolvedBranch, branch, Hazards::NONE));
        }
        let needs = context.needs(who);
        let holder = self.unit_holder(needs, context);
        let hazards = Hazards { structural: holder.is_some(), ..Hazards::NONE };
        match youngest_conflict(&self.issued, |older| context.needs(older.op.who).writes & needs.writes) {
            Some(writer) => Some(writer.holds(who, Cause::Waw, Hazards { waw: true, ..hazards })),
            None => holder.map(|holder| Wait::new(who, Cause::BusyUnit, holder, hazards)),
        }
    }

    /// The oldest instruction in a unit of the kind in `needs`, if none of those is free. A system call needs them all.
    fn unit_holder<O>(&self, needs: &Needs, context: &Context<'_, O>) -> Option<usize> {
        if needs.flow == Flow::SystemCall && !self.issued.is_empty() {
            return Some(0);
        }
        let kind = needs.unit?;
        let holds_one = |issued: &Issued| context.needs(issued.op.who).unit == Some(kind);
        let held = self.issued.iter().filter(|issued| holds_one(issued)).count() as u64;
        if held < context.config.units(kind) { None } else { self.issued.iter().position(holds_one) }
    }

    /// What keeps the issued instruction at `position` from going on with its step.
    pub(super) fn wait_of<O>(&self, position: usize, context: &Context<'_, O>) -> Option<Wait> {
        let Issued { op, step } = self.issued[position];
        if op.done != Time::NEVER {
            return None;
        }
        let needs = context.needs(op.who);
        let older = &self.issued[..position];
        match step {
            Step::Issue => None,
            // With no forwarding, an operand can be read only after its Write.
            Step::Read => {
                let writer = youngest_conflict(older, |older| context.needs(older.op.who).writes & needs.reads)?;
                Some(writer.holds(op.who, Cause::Raw, Hazards { raw: true, ..Hazards::NONE }))
            }
            // Loads and stores take turns at the cache in program order.
            Step::Execute => {
                let first = self.next_access(context).filter(|&first| first != position)?;
                Some(Wait::new(op.who, Cause::BusyUnit, first, Hazards::NONE))
            }
            Step::Write if context.config.war_stall => {
                let reader = youngest_conflict(older, |older| match older.step {
                    Step::Issue | Step::Read => context.needs(older.op.who).reads & needs.writes,
                    Step::Execute | Step::Write => RegisterSet::EMPTY,
                })?;
                Some(reader.holds(op.who, Cause::War, Hazards { war: true, ..Hazards::NONE }))
            }
            Step::Write => None,
        }
    }

    /// The oldest load or store that is not done with the cache.
    pub(super) fn next_access<O>(&self, context: &Context<'_, O>) -> Option<usize> {
        self.issued.iter().position(|issued| issued.step < Step::Write && context.needs(issued.op.who).words > 0)
    }
}
