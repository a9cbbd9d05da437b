//! Why a process cannot go on, and what it is warned of.

use tandem_shared::Address;

use crate::host::HostFault;
use crate::interpreter;
use crate::isa::mips32::fault::Fault as InstructionFault;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Instruction(#[from] InstructionFault),
    #[error("the word {0:#010x} is no instruction of MIPS32 release 2, or goes outside the code")]
    Reserved(u32),
    #[error("the delay slot of this branch or jump holds another, or a system call")]
    BadSlot,

    #[error("the address {address} is not a multiple of {bytes}")]
    Misaligned { address: Address, bytes: u32 },
    #[error("there is no memory at the address {0}")]
    Unmapped(Address),
    #[error("the memory at the address {0} may not be read or written")]
    Forbidden(Address),
    #[error("the memory at the address {0} may only be read")]
    ReadOnly(Address),
    #[error("the stack overflows its 8 MiB, at the address {0}")]
    StackOverflow(Address),
    #[error("the store to {0} would change the code, and Tandem runs no code that is written at run time")]
    StoreToCode(Address),
    #[error("the jump goes to {0}, outside the program's file, and Tandem runs no code that is written at run time")]
    JumpToData(Address),

    #[error("the program aborts")]
    Abort,
    #[error("the program ends itself with signal {0}")]
    Killed(u32),
    #[error("signal {0} would go to the program's handler, and Tandem delivers no signal")]
    Handler(u32),
    #[error("the program starts a thread, and Tandem runs only one")]
    Thread,
    #[error("the program waits for another thread or a signal, and none will come")]
    Deadlock,
    #[error("the program's system calls have moved more memory than its step limit allows")]
    TooMuchWork,
    #[error(transparent)]
    Host(#[from] HostFault),
}

impl interpreter::Fault for Fault {
    fn advice(&self) -> Option<&'static str> {
        const NULL_PAGE: u32 = 0x1000;
        match self {
            Self::Instruction(InstructionFault::Jump(_)) => {
                Some("is a pointer to a function not set, or has an array on the stack been overrun?")
            }
            Self::Reserved(_) => Some("compile with `-march=mips32r2`, and with no extension such as DSP or MSA"),
            Self::Misaligned { .. } => Some("use `memcpy` for a value that is not aligned"),
            Self::Unmapped(address) if address.0 < NULL_PAGE => Some("is a pointer null?"),
            Self::ReadOnly(_) => Some("is it a string literal, or something `const`?"),
            Self::StackOverflow(_) => Some("does a recursion never end, or should a large array be `static`?"),
            Self::StoreToCode(_) => {
                Some("if that is not meant, a pointer is wrong; if it is, put the code in the source")
            }
            Self::JumpToData(_) => Some(
                "put that code in the source. GCC also writes some when the address of a nested function is taken: \
                 move that function out. Otherwise a pointer to a function may be wrong",
            ),
            Self::Handler(_) => Some("call the handler directly, or leave the signal out"),
            Self::Thread => Some("do the work in one thread"),
            Self::TooMuchWork => Some("if that is meant, raise `--max-steps`; 0 lifts the limit"),
            Self::Host(fault) => fault.advice(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the program has asked for more than the limit of 256 MiB of memory, and has been told no")]
pub(super) struct MemoryRefused;

impl interpreter::Fault for MemoryRefused {
    fn advice(&self) -> Option<&'static str> {
        Some("`malloc` then gives null, and `new` throws; give the program a smaller problem")
    }
}

/// A system call that fails because Tandem does not have it. The program is told so, and goes on.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("Tandem does not have system call {number}{name}, so that fails with ENOSYS")]
pub(super) struct UnknownCall {
    pub(super) number: u32,
    /// In brackets and after a space, or empty.
    pub(super) name: &'static str,
}

impl interpreter::Fault for UnknownCall {
    fn advice(&self) -> Option<&'static str> {
        None
    }
}
