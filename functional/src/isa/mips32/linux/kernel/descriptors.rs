//! The files that a process has open, by their numbers. Several numbers may stand for one of the host's.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::call::{Answer, Call};
use super::errno::Errno;
use crate::host::{Descriptor, Request};

pub(super) const MOST_DESCRIPTORS: u32 = 1024;

// The flags of `open`.
pub(super) const ACCESS: u32 = 3;
pub(super) const READ_ONLY: u32 = 0;
pub(super) const WRITE_ONLY: u32 = 1;
pub(super) const APPEND: u32 = 0x8;
pub(super) const CREATE: u32 = 0x100;
pub(super) const TRUNCATE: u32 = 0x200;
pub(super) const EXCLUSIVE: u32 = 0x400;
pub(super) const DIRECTORY: u32 = 0x1_0000;
pub(super) const NO_FOLLOW: u32 = 0x2_0000;
pub(super) const CREATING: u32 = WRITE_ONLY | CREATE | TRUNCATE;

// The commands of `fcntl`, and of `ioctl`.
const F_DUPFD: u32 = 0;
const F_GETFL: u32 = 3;
const F_SETFL: u32 = 4;
const F_GETLK: u32 = 14;
const F_GETLK64: u32 = 33;
const F_DUPFD_CLOEXEC: u32 = 1030;
const TCGETS: u32 = 0x540d;
const TCSETSF: u32 = 0x5410;
const TIOCGWINSZ: u32 = 0x4008_7468;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Standard input, output or error.
    Stream(Descriptor),
    File {
        host: Descriptor,
        inode: u64,
    },
    Folder {
        path: Vec<u8>,
        listing: Option<Listing>,
    },
    Device(Device),
}

/// The names in a folder that a program has begun to list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Listing {
    /// A zero byte ends each.
    pub(super) names: Arc<[u8]>,
    /// How many of those bytes the program has had. That is its position in the folder.
    pub(super) given: usize,
}

/// The files in `/dev` that need nothing of the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Device {
    Null,
    Zero,
    Random,
}

#[derive(Clone, Debug)]
pub(super) struct OpenFile {
    pub(super) kind: Kind,
    /// Those that it was opened with.
    pub(super) flags: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Descriptors {
    open: BTreeMap<u32, OpenFile>,
    /// Whether the standard streams are a terminal. Otherwise they are pipes, whatever they are on the host.
    pub(super) has_terminal: bool,
    /// Whether the program has been told that its output is a pipe. A C library asks as it first prints, and then holds
    /// back what is printed until it has a few kilobytes.
    pub(super) knows_output_is_a_pipe: bool,
}

impl Descriptors {
    pub(super) fn new(has_terminal: bool) -> Self {
        let stream = |host: Descriptor, flags| (host.0 as u32, OpenFile { kind: Kind::Stream(host), flags });
        let open = [
            stream(Descriptor::INPUT, READ_ONLY),
            stream(Descriptor::OUTPUT, WRITE_ONLY),
            stream(Descriptor::ERRORS, WRITE_ONLY),
        ];
        Self { open: open.into(), has_terminal, knows_output_is_a_pipe: false }
    }

    pub(super) fn get(&self, number: u32) -> Answer<&OpenFile> {
        Ok(self.open.get(&number).ok_or(Errno::BadDescriptor)?)
    }

    pub(super) fn get_mut(&mut self, number: u32) -> Answer<&mut OpenFile> {
        Ok(self.open.get_mut(&number).ok_or(Errno::BadDescriptor)?)
    }

    /// The path of the open folder `number`.
    pub(super) fn folder(&self, number: u32) -> Answer<&[u8]> {
        match &self.get(number)?.kind {
            Kind::Folder { path, .. } => Ok(path),
            _ => Err(Errno::NotADirectory.into()),
        }
    }

    /// How many folders are being listed.
    pub(super) fn listings(&self) -> usize {
        self.open.values().filter(|file| matches!(file.kind, Kind::Folder { listing: Some(_), .. })).count()
    }

    /// The lowest number from `least` up that is not in use.
    pub(super) fn free_number(&self, least: u32) -> Answer {
        Ok((least..MOST_DESCRIPTORS).find(|number| !self.open.contains_key(number)).ok_or(Errno::TooManyFiles)?)
    }

    pub(super) fn insert(&mut self, number: u32, file: OpenFile) -> u32 {
        self.open.insert(number, file);
        number
    }

    pub(super) fn close(&mut self, call: &mut Call<'_, '_>, number: u32) -> Answer {
        let closed = self.open.remove(&number).ok_or(Errno::BadDescriptor)?;
        if let Kind::File { host, .. } = closed.kind
            && self.open.values().all(|other| other.kind != closed.kind)
        {
            call.ask(Request::Close(host))?;
        }
        Ok(0)
    }

    /// Gives the file `number` another, from `least` up.
    pub(super) fn duplicate(&mut self, number: u32, least: u32) -> Answer {
        let file = self.get(number)?.clone();
        Ok(self.insert(self.free_number(least)?, file))
    }

    pub(super) fn duplicate_onto(&mut self, call: &mut Call<'_, '_>, number: u32, new: u32) -> Answer {
        let file = self.get(number)?.clone();
        if new >= MOST_DESCRIPTORS {
            return Err(Errno::BadDescriptor.into());
        }
        if new != number && self.open.contains_key(&new) {
            self.close(call, new)?;
        }
        Ok(self.insert(new, file))
    }

    /// With one process, locks always succeed, and nothing is ever closed on `exec`.
    pub(super) fn control(&mut self, call: &mut Call<'_, '_>, number: u32, command: u32, argument: u32) -> Answer {
        const UNLOCKED: u16 = 2;
        let flags = &mut self.get_mut(number)?.flags;
        match command {
            F_DUPFD | F_DUPFD_CLOEXEC => self.duplicate(number, argument),
            F_GETFL => Ok(*flags & (ACCESS | APPEND)),
            F_GETLK | F_GETLK64 => call.give(argument, |lock| lock.half(UNLOCKED)),
            F_SETFL => {
                *flags = *flags & !APPEND | argument & APPEND;
                Ok(0)
            }
            _ => Ok(0),
        }
    }

    /// A terminal has 24 lines of 80 characters, and its modes stay as they are.
    pub(super) fn control_device(&self, call: &mut Call<'_, '_>, number: u32, command: u32, address: u32) -> Answer {
        const TERMIOS_BYTES: usize = 40;
        if !(matches!(self.get(number)?.kind, Kind::Stream(_)) && self.has_terminal) {
            return Err(Errno::NotATerminal.into());
        }
        match command {
            TCGETS => call.give(address, |modes| modes.zeros_to(TERMIOS_BYTES)),
            TIOCGWINSZ => call.give(address, |size| size.half(24).half(80).word(0)),
            _ if (TCGETS..=TCSETSF).contains(&command) => Ok(0),
            _ => Err(Errno::NotATerminal.into()),
        }
    }
}
