//! What tells a return from `main`, which is a jump to 0, from a jump that has gone wrong.

use tandem_shared::Program;

use crate::isa::mips32::state::integers_among;
use crate::standard::RETURN_ADDRESS;

#[derive(Clone, Debug)]
pub(super) struct Calls {
    /// A bit for `$ra`, and for each register that the program ever copies it into.
    return_registers: u32,
    /// How many more calls there have been than returns.
    pub(super) open: i64,
}

impl Calls {
    pub(super) fn new(program: &Program) -> Self {
        let mut return_registers = 1 << RETURN_ADDRESS;
        for (_, instruction) in program.instructions() {
            if integers_among(instruction.reads).any(|number| number == RETURN_ADDRESS) {
                integers_among(instruction.writes).for_each(|number| return_registers |= 1 << number);
            }
        }
        Self { return_registers, open: 0 }
    }

    /// Whether a jump through the register `number` is a return.
    #[inline(always)]
    pub(super) fn returns_through(&self, number: u8) -> bool {
        self.return_registers >> (number % 32) & 1 == 1
    }
}
