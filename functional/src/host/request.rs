//! All that a program can ask of the host, and all that it can be told.

use std::io::{self, ErrorKind, SeekFrom};

/// What a program may do in a folder that it is granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permission {
    /// Read its files.
    Read,
    /// Read, change, make and remove files.
    Write,
}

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
    /// It is made, and must not be there already.
    pub(crate) must_be_new: bool,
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
    /// For the position that this moves to.
    Seek {
        file: Descriptor,
        to: SeekFrom,
    },
    Length(Descriptor),
    Resize {
        file: Descriptor,
        length: u64,
    },
    Close(Descriptor),
    AtPath {
        path: &'a [u8],
        action: PathAction<'a>,
    },
}

impl<'a> Request<'a> {
    /// What it writes to standard output or standard error, if it does.
    pub(super) fn printed(self) -> Option<&'a [u8]> {
        match self {
            Self::Write { to: Descriptor::OUTPUT | Descriptor::ERRORS, bytes } => Some(bytes),
            _ => None,
        }
    }
}

/// What a program can do with a file or a folder that it names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PathAction<'a> {
    Open(OpenMode),
    /// For [`Reply::Folder`], or the length of a file.
    Inspect,
    /// For the path that a symbolic link holds. It fails for anything else.
    ReadLink,
    /// For the sorted names in a folder, each with a zero byte after it.
    List,
    MakeFolder,
    RemoveFolder,
    RemoveFile,
    Rename {
        to: &'a [u8],
    },
}

impl PathAction<'_> {
    /// What a folder must be granted for.
    pub(super) fn permission(self) -> Permission {
        match self {
            Self::Open(mode) if mode == (OpenMode { reads: mode.reads, ..OpenMode::default() }) => Permission::Read,
            Self::Inspect | Self::ReadLink | Self::List => Permission::Read,
            Self::Open(_) | Self::MakeFolder | Self::RemoveFolder | Self::RemoveFile | Self::Rename { .. } => {
                Permission::Write
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Done,
    Bytes(Vec<u8>),
    Opened(Descriptor),
    /// A position or a length.
    Number(u64),
    /// What was inspected is a folder.
    Folder,
    /// The program is told, and goes on.
    Failed(Reason),
    /// The same, but because the path is in no folder that has been granted for that.
    NotGranted,
}

/// Why a request failed, in terms that every host has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Missing,
    AlreadyThere,
    IsAFolder,
    IsNoFolder,
    NotEmpty,
    TooManyOpen,
    Invalid,
    Other,
}

impl Reason {
    pub(super) const ALL: [Self; 8] = [
        Self::Missing,
        Self::AlreadyThere,
        Self::IsAFolder,
        Self::IsNoFolder,
        Self::NotEmpty,
        Self::TooManyOpen,
        Self::Invalid,
        Self::Other,
    ];

    pub(super) fn of(error: &io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::Missing,
            ErrorKind::AlreadyExists => Self::AlreadyThere,
            ErrorKind::IsADirectory => Self::IsAFolder,
            ErrorKind::NotADirectory => Self::IsNoFolder,
            ErrorKind::DirectoryNotEmpty => Self::NotEmpty,
            ErrorKind::InvalidInput => Self::Invalid,
            _ => Self::Other,
        }
    }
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
