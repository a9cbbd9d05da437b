//! What keeps an instruction from beginning a step, or from leaving its block.
//!
//! Instructions are given by their position among those in the pipeline, the oldest first.

use super::Engine;
use super::token::{Held, Token};
use crate::event::Instance;
use crate::machines::aras::micro_op::{MicroOp, MicroOps};

impl Engine {
    /// What keeps the instruction at `position` from beginning `ops`.
    #[inline(always)]
    pub(super) fn closed_gate(&self, position: usize, ops: MicroOps) -> Option<Held> {
        if ops.has(MicroOp::Read) {
            // Registers are read in order, and only when no source and no destination is reserved.
            if let Some(elder) = self.elder(position, |elder| elder.left.has(MicroOp::Read)) {
                return Some(Held::Gate(elder));
            }
            let record = &self.tokens[position].record;
            if record.needs.is_system_call
                && let Some(elder) = self.elder(position, |_| true)
            {
                return Some(Held::Gate(elder));
            }
            if let Some(register) =
                (record.needs.reads & self.reserved).first().or((record.needs.writes & self.reserved).first())
            {
                return Some(Held::Register(register));
            }
        }
        // Each of these waits until every older instruction has ended its own.
        for op in [MicroOp::Resolve, MicroOp::Mem] {
            if ops.has(op)
                && let Some(elder) = self.elder(position, |elder| elder.left.with(elder.running).has(op))
            {
                return Some(Held::Gate(elder));
            }
        }
        None
    }

    /// The block that the instruction at `position` moves to, now that it is done with its own.
    #[inline(always)]
    pub(super) fn destination(&self, position: usize) -> Result<usize, Held> {
        let token = &self.tokens[position];
        if let Some(&head) = self.occupants[token.block].front().filter(|&&head| head != token.record.who) {
            return Err(Held::Behind(head));
        }
        // A ghost with nothing left to do stays until it is flushed.
        if token.left.is_empty() {
            return Err(Held::NoRoom);
        }
        let Some(&next) = self.route(token).iter().find(|&&link| self.has_room(link)) else {
            return Err(Held::NoRoom);
        };
        match self.must_follow(position) {
            Some(elder) => Err(Held::Behind(elder)),
            None => Ok(next),
        }
    }

    /// The older instruction that the one at `position` may not overtake by moving on.
    #[inline(always)]
    fn must_follow(&self, position: usize) -> Option<Instance> {
        let token = &self.tokens[position];
        if token.stage <= self.front {
            // The front is in order, so if the next older instruction is past this stage, all are.
            let elder = self.tokens[..position].last().filter(|elder| elder.stage <= token.stage)?;
            Some(elder.record.who)
        } else if token.accesses_memory() {
            self.elder(position, |elder| elder.stage <= token.stage && elder.accesses_memory())
        } else {
            None
        }
    }

    /// The youngest instruction that is older than the one at `position` and `is_in_the_way`.
    #[inline(always)]
    fn elder(&self, position: usize, is_in_the_way: impl Fn(&Token) -> bool) -> Option<Instance> {
        self.tokens[..position].iter().rfind(|elder| is_in_the_way(elder)).map(|elder| elder.record.who)
    }
}
