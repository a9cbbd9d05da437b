//! What the processor asks of the system that it works in.

use tandem_shared::{Address, Pc};

use crate::interpreter::Environment;
use crate::isa::mips32::fault::Fault;
use crate::isa::mips32::memory_map::Code;
use crate::standard::Size;

/// Whose rules the processor follows, in the few places where they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    /// Those of MARS and SPIM, which have no delay slots.
    Simulator,
    /// Those of MIPS32 release 2.
    Hardware,
}

pub(crate) trait System {
    /// The faults of an instruction, and its own.
    type Fault: From<Fault>;
    /// Why a load or store cannot be made.
    type BadAccess;

    const RULES: Rules;

    fn code(&self) -> Code;

    fn load(&self, address: Address, size: Size) -> Result<u64, Self::BadAccess>;

    /// Stores the low bits of `value`.
    fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), Self::BadAccess>;

    fn fault_of(&self, bad: Self::BadAccess, stack_pointer: Address) -> Self::Fault;

    /// How many bits of its word lie below the byte at `address`. That depends on the byte order.
    fn bits_below(&self, address: Address) -> u32;

    /// A function is called.
    #[inline(always)]
    fn note_call(&mut self) {}

    /// Whether the jump at `pc`, through `register` to `target`, ends the run.
    fn ends_run(&mut self, register: u8, target: Address, pc: Pc, environment: &mut Environment) -> bool;
}
