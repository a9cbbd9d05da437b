//! Why a MIPS32 instruction cannot be executed, and the slips after which a run goes on.

use tandem_shared::Address;
use tandem_shared::state::MemoryFull;

use super::fpu::Exceptions;
use super::memory_map::{DATA, DEVICES, STACK, TEXT};
use crate::host::HostFault;
use crate::interpreter;

/// The codes with which the expansions of `mulo` and `div` break, and a compiler's code traps.
pub(super) const OVERFLOW_CODE: i32 = 6;
pub(super) const DIVISION_CODE: i32 = 7;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("the result overflows")]
    Overflow,
    #[error("this divides by 0")]
    Division,
    #[error("the program breaks")]
    Break,
    #[error("the condition of this trap holds")]
    Trap,
    #[error("this raises the floating-point exception \"{0}\", which the program has enabled")]
    FloatingPoint(Exceptions),
    #[error("the address {address} is not a multiple of {bytes}")]
    Misaligned { address: Address, bytes: u32 },
    #[error("there is no memory at the address {0}")]
    Unmapped(Address),
    #[error("the store to {0} would change the code")]
    StoreToCode(Address),
    #[error("the stack overflows its 4 MiB, at the address {0}")]
    StackOverflow(Address),
    #[error("the jump goes to {0}, which is not the address of an instruction")]
    Jump(Address),
    #[error("the run goes on to {0}, where there is no instruction")]
    Gap(Address),
    #[error("the word {0:#010x} is no instruction, or goes outside the code")]
    Reserved(i32),
    #[error("a double takes an even register and the next, and $f{0} is odd")]
    OddDouble(i32),
    #[error("this instruction is for a kernel, which Tandem does not model")]
    Kernel,

    #[error("there is no system call {0}")]
    UnknownService(i32),
    #[error("system call {number} is for {what}, which Tandem does not have")]
    UnsupportedService { number: i32, what: &'static str },
    #[error("the program asks for {0} more bytes, which the heap cannot give")]
    Heap(i32),
    #[error("the program asks for a random number under {0}, and that must be above 0")]
    Bound(i32),
    #[error("the program is over the limit of {0} random generators")]
    TooManyGenerators(usize),
    #[error("the program reads past the end of its input")]
    EndOfInput,
    #[error("the program reads {wanted}, and its input has {found}")]
    BadInput { wanted: &'static str, found: Box<str> },
    #[error(transparent)]
    Host(#[from] HostFault),
    #[error(transparent)]
    MemoryFull(#[from] MemoryFull),
}

impl Fault {
    /// The fault of a `break` with `code`.
    pub(super) fn of_break(code: i32) -> Self {
        match code {
            OVERFLOW_CODE => Self::Overflow,
            DIVISION_CODE => Self::Division,
            _ => Self::Break,
        }
    }

    /// The fault of a trap with `code`.
    pub(super) fn of_trap(code: i32) -> Self {
        match Self::of_break(code) {
            Self::Break => Self::Trap,
            meant => meant,
        }
    }

    /// The fault of an access to `address`, which is not writable, while `$sp` is `stack_pointer`.
    pub(super) fn of_access(address: Address, stack_pointer: Address) -> Self {
        // An offset reaches this far from its register.
        let is_near_stack_pointer = address.0.abs_diff(stack_pointer.0) <= 1 << 15;
        if TEXT.contains(&address.0) {
            Self::StoreToCode(address)
        } else if is_near_stack_pointer && (DATA.end..STACK.start).contains(&address.0) {
            Self::StackOverflow(address)
        } else {
            Self::Unmapped(address)
        }
    }
}

impl interpreter::Fault for Fault {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::Overflow => Some("the unsigned forms, such as `addu`, wrap round instead"),
            Self::Misaligned { .. } => {
                Some("an index counts bytes; and `.space` after a string needs `.align 2` before it")
            }
            Self::Unmapped(address) if address.0 >= DEVICES => Some("Tandem does not have MARS's keyboard and display"),
            Self::Unmapped(_) => {
                Some("data and the heap lie from 0x10000000 to 0x103fffff, and the stack under 0x80000000")
            }
            Self::StackOverflow(_) => Some("does a recursion never end, or does a function not restore `$sp`?"),
            Self::UnknownService(_) => Some("`$v0` chooses the call, and an earlier call may have changed it"),
            Self::Heap(_) => Some("the heap lies from 0x10040000 to 0x103fffff, and never shrinks"),
            Self::EndOfInput => Some(interpreter::ADVICE_ON_INPUT),
            Self::Host(fault) => fault.advice(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Slip {
    #[error("this divides by 0, so HI and LO stay as they were")]
    Division,
    #[error("this jumps to 0, which ends the run as a return from `main` does, but a call has yet to return")]
    EarlyReturn,
}

impl interpreter::Fault for Slip {
    fn advice(&self) -> Option<&'static str> {
        match self {
            Self::Division => None,
            Self::EarlyReturn => Some("was `$ra` overwritten, or loaded from the wrong place?"),
        }
    }
}
