//! How the machine's tables name an instruction.

use tandem_shared::{Diagnostic, Pc, Program};

use crate::event::Instance;

const PC_BITS: u32 = Program::MOST_INSTRUCTIONS.ilog2();
const NUMBER_BITS: u32 = u64::BITS - PC_BITS;

/// An instruction's number in the run, above its position in the program. So the older of two is the less.
///
/// It is copied a dozen times for each instruction, and one word is far quicker to copy than an [`Instance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tag(u64);

impl Tag {
    pub(super) const NOBODY: Self = Self(0);

    /// Checks that each of so many `instructions` can have one. It would take weeks to time more.
    pub(super) fn check(instructions: u64) -> Result<(), Diagnostic> {
        if instructions >> NUMBER_BITS > 0 {
            return Err(Diagnostic::new(format!("the run is over `tomasulo`'s limit of 2^{NUMBER_BITS} instructions")));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn new(number: u64, pc: Pc) -> Self {
        Self(number << PC_BITS | u64::from(pc.0))
    }

    #[inline(always)]
    pub(super) fn number(self) -> u64 {
        self.0 >> PC_BITS
    }

    #[inline(always)]
    pub(super) fn pc(self) -> Pc {
        Pc((self.0 % (1 << PC_BITS)) as u32)
    }

    /// It as observers know it.
    #[inline(always)]
    pub(super) fn instance(self) -> Instance {
        Instance::real(self.number(), self.pc())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_instruction_of_the_longest_run_of_the_largest_program_has_one() {
        let (number, pc) = ((1 << 44) - 1, Pc(Program::MOST_INSTRUCTIONS as u32 - 1));
        assert_eq!(Tag::new(number, pc).instance(), Instance::real(number, pc));
        assert!(Tag::check(number).is_ok());
        assert!(Tag::check(number + 1).is_err());
    }
}
