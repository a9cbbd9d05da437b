//! The errors of system calls, with the numbers that they have on MIPS.

use crate::host::Reason;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Errno {
    NotPermitted = 1,
    NoEntry = 2,
    NoProcess = 3,
    InputOutput = 5,
    BadDescriptor = 9,
    TryAgain = 11,
    NoMemory = 12,
    BadAddress = 14,
    Exists = 17,
    NoDevice = 19,
    NotADirectory = 20,
    IsADirectory = 21,
    Invalid = 22,
    TooManyFiles = 24,
    NotATerminal = 25,
    NotSeekable = 29,
    Range = 34,
    NameTooLong = 78,
    Overflow = 79,
    NoSuchCall = 89,
    Loop = 90,
    NotEmpty = 93,
    TimedOut = 145,
}

impl From<Reason> for Errno {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::Missing => Self::NoEntry,
            Reason::AlreadyThere => Self::Exists,
            Reason::IsAFolder => Self::IsADirectory,
            Reason::IsNoFolder => Self::NotADirectory,
            Reason::NotEmpty => Self::NotEmpty,
            Reason::TooManyOpen => Self::TooManyFiles,
            Reason::Invalid => Self::Invalid,
            Reason::Other => Self::InputOutput,
        }
    }
}
