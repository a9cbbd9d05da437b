//! The branch predictor: where fetch goes after a branch or jump, before that has been resolved.

mod gshare;
mod return_stack;

use tandem_shared::instruction::{DelaySlot, Flow, Link};
use tandem_shared::trace::Stretch;
use tandem_shared::{Diagnostic, Pc};

use self::gshare::{Counter, Gshare};
use self::return_stack::ReturnStack;
use super::divisor::Divisor;
use crate::figures::{Branches, Figure};
use crate::settings::{Choice, Key, Values};

pub(crate) const POLICY: Key<Policy> = Key::choice("branch-predictor", Policy::NotTaken, "Where fetch goes on");
pub(crate) const ENTRIES: Key<u64> = Key::count("predictor-entries", 16, "Entries in the branch target buffer");
pub(crate) const HISTORY: Key<u64> = Key::count_or_zero(
    "predictor-history",
    10,
    "Outcomes that gshare remembers, at most 20; it has 2 to that power counters",
);
pub(crate) const RETURN_STACK: Key<u64> = Key::count_or_zero("return-stack", 0, "Entries in the return stack");

const LONGEST_HISTORY: u64 = 20;

/// Whether a transfer that is in the target buffer is predicted to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    /// Never: there is no buffer.
    NotTaken,
    /// If it is a jump, or a branch that goes backwards.
    BackwardTaken,
    /// If its saturating counter says so.
    TwoBit,
    /// If it is a jump, or the counter says so that it and the latest branches choose.
    Gshare,
    /// Just when it is taken. No real predictor can do that.
    Perfect,
}

impl Choice for Policy {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("not-taken", Self::NotTaken),
        ("backward-taken", Self::BackwardTaken),
        ("two-bit", Self::TwoBit),
        ("gshare", Self::Gshare),
        ("perfect", Self::Perfect),
    ];
}

/// Checks that gshare's table is not too large to simulate. This is done for every machine.
pub(crate) fn check(values: &Values) -> Result<(), Diagnostic> {
    if values.get(HISTORY) > LONGEST_HISTORY {
        return Err(values.error(&[&HISTORY], format!("`{}` is over the limit of {LONGEST_HISTORY}", HISTORY.name)));
    }
    Ok(())
}

/// The figures that a sweep keeps of the predictor, if `values` give it gshare or a return stack.
pub(crate) fn optional_figures(values: &Values) -> &'static [Figure] {
    if values.get(POLICY) == Policy::Gshare || values.get(RETURN_STACK) > 0 { &Branches::FIGURES } else { &[] }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    branch: Pc,
    target: Pc,
    counter: Counter,
}

impl Entry {
    /// No program has this position.
    const EMPTY: Self = Self { branch: Pc(u32::MAX), target: Pc(0), counter: Counter::WEAKLY_TAKEN };
}

/// Where control really went after one instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub(crate) pc: Pc,
    pub(crate) flow: Flow,
    pub(crate) taken: bool,
    pub(crate) next: Pc,
    pub(crate) link: Link,
    pub(crate) delay_slot: DelaySlot,
}

impl Resolution {
    /// That of the last instruction of `stretch`.
    #[inline(always)]
    pub(crate) fn ending(stretch: &Stretch) -> Self {
        let Stretch { flow, taken, next, link, delay_slot, .. } = *stretch;
        Self { pc: stretch.last(), flow, taken, next, link, delay_slot }
    }

    /// The instruction after it and any delay slot.
    #[inline(always)]
    fn fall_through(self) -> Pc {
        self.pc.plus(if self.delay_slot == DelaySlot::None { 1 } else { 2 })
    }
}

/// How a prediction turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prediction {
    Right,
    /// Fetch went on at `fetched`, on the wrong path.
    Wrong {
        fetched: Pc,
    },
}

/// A direct-mapped target buffer, which a transfer enters when it is first taken, and what helps that.
#[derive(Clone, Debug)]
pub(crate) struct Predictor {
    policy: Policy,
    entries: Vec<Entry>,
    size: Divisor,
    gshare: Gshare,
    returns: ReturnStack,
    pub(crate) counts: Branches,
}

impl Predictor {
    pub(crate) fn new(values: &Values) -> Self {
        let policy = values.get(POLICY);
        let size = values.get(ENTRIES);
        Self {
            policy,
            entries: vec![Entry::EMPTY; size as usize],
            size: Divisor::new(size as u32),
            gshare: Gshare::new(values.get(HISTORY)),
            returns: ReturnStack::new(values.get(RETURN_STACK)),
            counts: Branches::default(),
        }
    }

    /// Predicts an instruction, and then learns what it really did. Only a branch or jump can be wrong, or is counted.
    #[inline(always)]
    pub(crate) fn predict(&mut self, real: Resolution) -> Prediction {
        if !real.flow.is_transfer() {
            return Prediction::Right;
        }
        self.counts.executed += 1;
        if self.policy == Policy::Perfect {
            return Prediction::Right;
        }
        // With `or_else`, the compiler makes this a call for every branch.
        let predicted = match self.return_target(real) {
            Some(target) => Some(target),
            None => self.buffered_target(real),
        };
        let actual = if real.taken { Some(real.next) } else { None };
        if predicted == actual {
            return Prediction::Right;
        }
        self.counts.mispredicted += 1;
        Prediction::Wrong { fetched: predicted.unwrap_or(real.fall_through()) }
    }

    /// Where the return stack says that a return goes. A call pushes, and gets no answer here.
    #[inline(always)]
    fn return_target(&mut self, real: Resolution) -> Option<Pc> {
        match real.link {
            Link::Return => return self.returns.pop(),
            Link::Call if real.taken => self.returns.push(real.fall_through()),
            Link::Call | Link::None => {}
        }
        None
    }

    /// The target in the buffer, if the transfer is predicted to be taken.
    #[inline(always)]
    fn buffered_target(&mut self, real: Resolution) -> Option<Pc> {
        if self.policy == Policy::NotTaken {
            return None;
        }
        let Resolution { pc: branch, taken, .. } = real;
        let is_jump = real.flow != Flow::Branch;
        let entry = &mut self.entries[self.size.remainder(branch.0) as usize];
        let is_predicted_taken = match self.policy {
            // Gshare learns from every branch, in the buffer or not.
            Policy::Gshare => is_jump || self.gshare.predict(branch, taken),
            Policy::BackwardTaken => is_jump || entry.target <= branch,
            Policy::TwoBit => entry.counter.says_taken(),
            Policy::NotTaken => false,
            Policy::Perfect => taken,
        };
        if entry.branch != branch {
            if taken {
                *entry = Entry { branch, target: real.next, counter: Counter::WEAKLY_TAKEN };
            }
            return None;
        }
        let predicted = if is_predicted_taken { Some(entry.target) } else { None };

        if self.policy == Policy::TwoBit {
            entry.counter.learn(taken);
        }
        if taken {
            entry.target = real.next;
        }
        predicted
    }
}
