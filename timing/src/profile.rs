//! Executions and lost time for each instruction of the program.

use rustc_hash::FxHashMap;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::{Pc, Register};

use crate::cause::Cause;
use crate::event::Stall;

/// Where a whole run's time went, by instruction of the program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// How often each instruction ran, by its position in the program.
    pub executions: Vec<u64>,
    /// Sorted by their blame. Without a clock they are all of the critical path, its work included.
    pub losses: Vec<Loss>,
    /// By position, if instructions can share a cycle. Otherwise each execution has one.
    pub(crate) useful_cycles: Option<Vec<u64>>,
}

impl Profile {
    /// The profile of a machine that issues one instruction at a time.
    pub(crate) fn new(executions: Vec<u64>, losses: Losses) -> Self {
        Self::of_sorted(executions, losses.sorted())
    }

    pub(crate) fn of_sorted(executions: Vec<u64>, losses: Vec<Loss>) -> Self {
        Self { executions, losses, useful_cycles: None }
    }

    /// The cycles of [`Cause::Issue`] that each instruction has, by its position. One that several share is the oldest's.
    pub fn useful_cycles(&self) -> &[u64] {
        self.useful_cycles.as_ref().unwrap_or(&self.executions)
    }

    /// The losses that are charged to the instruction at `pc`.
    pub fn losses_of(&self, pc: Pc) -> &[Loss] {
        let first = self.losses.partition_point(|loss| loss.blame.pc < pc);
        let end = self.losses.partition_point(|loss| loss.blame.pc <= pc);
        &self.losses[first..end]
    }

    /// The time of all those together.
    pub fn time_lost(&self, pc: Pc) -> u64 {
        self.losses_of(pc).iter().map(|loss| loss.time).fold(0, u64::saturating_add)
    }
}

/// The time that one instruction of the program lost for one reason, over all its executions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Who lost it, and why.
    pub blame: Blame,
    /// How much, in the machine's unit.
    pub time: u64,
}

/// Who lost time, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Blame {
    /// The instruction that is charged.
    pub pc: Pc,
    /// The root cause.
    pub cause: Cause,
    /// The instruction that it waited for.
    pub culprit: Option<Pc>,
    /// The register that it waited for.
    pub register: Option<Register>,
}

impl Blame {
    /// A loss that no other instruction and no register has a part in.
    #[inline]
    pub(crate) fn new(pc: Pc, cause: Cause) -> Self {
        Self { pc, cause, culprit: None, register: None }
    }

    /// All of it in one word, which is several times faster to look up than four fields.
    #[inline(always)]
    fn packed(self) -> u64 {
        // Each field has room for one more than its largest value, since 0 stands for none.
        let culprit = self.culprit.map_or(0, |culprit| u64::from(culprit.0) + 1);
        let register = self
            .register
            .map_or(0, |register| (RegisterFile::of(register) as u64 + 1) << u8::BITS | u64::from(register.number()));
        u64::from(self.pc.0) << 42 | culprit << 20 | (self.cause as u64) << 12 | register
    }
}

/// A running account of lost time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses(FxHashMap<u64, Loss>);

impl Losses {
    #[inline(always)]
    pub(crate) fn add(&mut self, blame: Blame, time: u64) {
        if time > 0 {
            let loss = self.0.entry(blame.packed()).or_insert(Loss { blame, time: 0 });
            loss.time = loss.time.saturating_add(time);
        }
    }

    /// Charges the whole of `stall` to the instruction that it holds.
    #[inline]
    pub(crate) fn charge(&mut self, stall: &Stall) {
        let Stall { who, cause, culprit, register, span, .. } = *stall;
        let culprit = culprit.map(|culprit| culprit.pc);
        self.add(Blame { pc: who.pc, cause, culprit, register }, span.length());
    }

    /// Empties the account, and gives what it held in no order.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = Loss> {
        self.0.drain().map(|(_, loss)| loss)
    }

    /// Closes the account.
    pub(crate) fn sorted(self) -> Vec<Loss> {
        let mut losses: Vec<Loss> = self.0.into_values().collect();
        losses.sort_unstable_by_key(|loss| loss.blame);
        losses
    }
}

#[cfg(test)]
mod tests {
    use tandem_shared::Program;

    use super::*;

    #[test]
    fn blames_that_differ_in_any_field_are_kept_apart() {
        let last = Pc(Program::MOST_INSTRUCTIONS as u32 - 1);
        let registers = [Register::Integer(0), Register::Float(0), Register::Flag(127), Register::Mask];
        let mut losses = Losses::default();
        for pc in [Pc(0), Pc(1), last] {
            for cause in [Cause::Issue, Cause::Successor] {
                for culprit in [None, Some(Pc(0)), Some(last)] {
                    for register in registers.map(Some).into_iter().chain([None]) {
                        losses.add(Blame { pc, cause, culprit, register }, 1);
                    }
                }
            }
        }
        assert_eq!(losses.sorted().len(), 3 * 2 * 3 * 5);
    }
}
