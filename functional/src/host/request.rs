//! All that a program can ask of the host, and all that it can be told.

/// A file that a program has open, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Descriptor(pub(crate) i32);

impl Descriptor {
    pub(crate) const INPUT: Self = Self(0);
    pub(crate) const OUTPUT: Self = Self(1);
    pub(crate) const ERRORS: Self = Self(2);
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OpenMode {
    pub(crate) reads: bool,
    pub(crate) writes: bool,
    /// The file is made if it is missing.
    pub(crate) creates: bool,
    pub(crate) truncates: bool,
    pub(crate) appends: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Request<'a> {
    /// For `most` bytes. Fewer come only at the end of the file, or of a line that a person types.
    Read {
        from: Descriptor,
        most: usize,
    },
    /// For standard input as far as its next `\n`, which is included, but for no more than `most` bytes.
    ReadLine {
        most: usize,
    },
    Write {
        to: Descriptor,
        bytes: &'a [u8],
    },
    Open {
        path: &'a [u8],
        mode: OpenMode,
    },
    Close(Descriptor),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Done,
    Bytes(Vec<u8>),
    Opened(Descriptor),
    /// There is no such file, or it is not open for that. The program is told, and goes on.
    Failed,
    /// The same, but because no folder has been granted for that.
    NotGranted,
}

/// Why the host ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum HostFault {
    #[error("the program's output is over the limit of {0} bytes")]
    TooMuchOutput(u64),
    #[error("the program is over the limit of {0} files opened for writing")]
    TooManyFiles(u32),
    #[error("a line of the input is over the limit of 1 MiB")]
    LongLine,
    #[error("the host could not read or write for the program")]
    Broken,
}

impl HostFault {
    pub(crate) fn advice(self) -> Option<&'static str> {
        match self {
            Self::TooMuchOutput(_) => {
                Some("if it is meant to write this much, raise `--max-output`; 0 lifts the limit")
            }
            Self::TooManyFiles(_) | Self::LongLine | Self::Broken => None,
        }
    }
}
