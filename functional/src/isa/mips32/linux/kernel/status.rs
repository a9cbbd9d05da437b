//! What a program is told about a file. Only its kind and its length are real: the rest would make runs differ.

use super::call::{Answer, Call};
use super::descriptors::{Descriptors, Kind};
use super::identity::inode;
use super::machine::USER;
use super::paths::{Named, Paths, device};
use crate::host::{Descriptor, PathAction, Reply, Request};

/// An empty path stands for the descriptor itself.
const AT_EMPTY_PATH: u32 = 0x1000;
/// A link stands for itself, and not for what it leads to.
pub(super) const AT_SYMLINK_NOFOLLOW: u32 = 0x100;
const BLOCK_BYTES: u32 = 4096;

// Each kind of file, with its permissions.
const PIPE: u16 = 0o010_600;
const DEVICE: u16 = 0o020_666;
const FOLDER: u16 = 0o040_755;
const FILE: u16 = 0o100_644;
const LINK: u16 = 0o120_777;

/// The structure that the answer has.
#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Stat64,
    Statx,
}

pub(super) struct Status {
    mode: u16,
    inode: u64,
    length: u64,
}

impl Status {
    fn of_kind(call: &mut Call<'_, '_>, files: &Descriptors, kind: &Kind) -> Answer<Self> {
        Ok(match *kind {
            Kind::Stream(host) => {
                Self { mode: if files.has_terminal { DEVICE } else { PIPE }, inode: 2 + host.0 as u64, length: 0 }
            }
            Kind::Device(device) => Self { mode: DEVICE, inode: 5 + device as u64, length: 0 },
            Kind::File { host, inode } => Self { mode: FILE, inode, length: call.ask_number(Request::Length(host))? },
            Kind::Folder { ref path, .. } => Self { mode: FOLDER, inode: inode(path), length: BLOCK_BYTES.into() },
        })
    }

    pub(super) fn of_descriptor(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32) -> Answer<Self> {
        if files.get(number)?.kind == Kind::Stream(Descriptor::OUTPUT) && !files.has_terminal {
            files.knows_output_is_a_pipe = true;
        }
        Self::of_kind(call, files, &files.get(number)?.kind)
    }

    pub(super) fn of_path(
        call: &mut Call<'_, '_>,
        paths: &Paths,
        files: &mut Descriptors,
        named: Named,
        flags: u32,
    ) -> Answer<Self> {
        if flags & AT_EMPTY_PATH != 0 && call.path_at(named.address)?.is_empty() {
            return Self::of_descriptor(call, files, named.folder);
        }
        let path = paths.resolve(call, files, named)?;
        if let Some(kind) = device(&path) {
            return Self::of_kind(call, files, &kind);
        }
        if flags & AT_SYMLINK_NOFOLLOW != 0
            && let Some(target) = call.link_at(&path)?
        {
            return Ok(Self { mode: LINK, inode: inode(&path), length: target.len() as u64 });
        }
        match call.ask_at(&path, PathAction::Inspect)? {
            Reply::Number(length) => Ok(Self { mode: FILE, inode: inode(&path), length }),
            _ => Self::of_kind(call, files, &Kind::Folder { path, listing: None }),
        }
    }

    /// Every file is on device 1, has one link, and has 0 for all its times.
    pub(super) fn give(&self, call: &mut Call<'_, '_>, format: Format, address: u32) -> Answer {
        const BASIC_FIELDS: u32 = 0x7ff;
        let Self { mode, inode, length } = *self;
        let sectors = length.div_ceil(512);
        call.give(address, |it| match format {
            Format::Stat64 => {
                let it = it.word(1).zeros_to(16).long(inode).words(&[mode.into(), 1, USER, USER]);
                it.zeros_to(56).long(length).zeros_to(88).word(BLOCK_BYTES).zeros_to(96).long(sectors)
            }
            Format::Statx => {
                let it = it.words(&[BASIC_FIELDS, BLOCK_BYTES]).zeros_to(16).words(&[1, USER, USER]).half(mode);
                it.zeros_to(32).long(inode).long(length).long(sectors).zeros_to(140).word(1).zeros_to(256)
            }
        })
    }
}

/// Succeeds if the file is there.
pub(super) fn access(call: &mut Call<'_, '_>, paths: &Paths, files: &mut Descriptors, named: Named) -> Answer {
    Status::of_path(call, paths, files, named, 0).map(|_| 0)
}
