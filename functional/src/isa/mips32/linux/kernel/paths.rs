//! The calls that name files. The sandbox decides what a path leads to.

use super::call::{Answer, Call, LONGEST_PATH, Refusal};
use super::descriptors::{
    ACCESS, CREATE, DIRECTORY, Descriptors, Device, EXCLUSIVE, Kind, NO_FOLLOW, OpenFile, READ_ONLY, TRUNCATE,
    WRITE_ONLY,
};
use super::errno::Errno;
use super::identity::{folded, inode};
use super::transfers;
use crate::host::{Descriptor, OpenMode, PathAction, Reply};

/// In place of a folder's descriptor: the working folder.
const AT_FDCWD: u32 = -100_i32 as u32;
pub(super) const AT_REMOVEDIR: u32 = 0x200;

/// What the program is told that its first working folder is called. The real name would make runs differ.
const HOME: &[u8] = b"/tandem";

/// How a call names a file: by the path at `address`, which if it is relative starts in the open `folder`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Named {
    pub(super) folder: u32,
    pub(super) address: u32,
}

/// The path at `address`, from the working folder.
pub(super) fn here(address: u32) -> Named {
    Named { folder: AT_FDCWD, address }
}

#[derive(Clone, Debug)]
pub(super) struct Paths {
    pub(super) program_name: String,
    /// The way from the first working folder to the present one.
    working_folder: Vec<u8>,
}

/// What `path` is, if it is one of the files in `/dev` that every program has.
pub(super) fn device(path: &[u8]) -> Option<Kind> {
    Some(match path {
        b"/dev/null" => Kind::Device(Device::Null),
        b"/dev/zero" => Kind::Device(Device::Zero),
        b"/dev/random" | b"/dev/urandom" => Kind::Device(Device::Random),
        b"/dev/stdin" => Kind::Stream(Descriptor::INPUT),
        b"/dev/stdout" => Kind::Stream(Descriptor::OUTPUT),
        b"/dev/stderr" => Kind::Stream(Descriptor::ERRORS),
        _ => return None,
    })
}

impl Paths {
    pub(super) fn new(program_name: &str) -> Self {
        Self { program_name: program_name.to_owned(), working_folder: Vec::new() }
    }

    /// The path that a program has `named`, for the sandbox.
    pub(super) fn resolve(&self, call: &Call<'_, '_>, files: &Descriptors, named: Named) -> Answer<Vec<u8>> {
        let path = call.path_at(named.address)?;
        let start = match (&path[..], path.strip_prefix(HOME)) {
            ([], _) => return Err(Errno::NoEntry.into()),
            (_, Some(rest @ ([] | [b'/', ..]))) => return Ok([b".", rest].concat()),
            ([b'/', ..], _) => return Ok(path),
            _ if named.folder == AT_FDCWD => &self.working_folder,
            _ => files.folder(named.folder)?,
        };
        if start.len() + path.len() >= LONGEST_PATH as usize {
            return Err(Errno::NameTooLong.into());
        }
        Ok(if start.is_empty() { path } else { [start, &b"/"[..], &path].concat() })
    }

    pub(super) fn open(&self, call: &mut Call<'_, '_>, files: &mut Descriptors, named: Named, flags: u32) -> Answer {
        let number = files.free_number(0)?;
        let path = self.resolve(call, files, named)?;
        let kind = match device(&path) {
            Some(kind) => kind,
            None if flags & NO_FOLLOW != 0 && call.link_at(&path)?.is_some() => return Err(Errno::Loop.into()),
            None if flags & DIRECTORY != 0 => open_folder(call, path, flags)?,
            None => match open_file(call, &path, flags) {
                Err(Refusal::Error(Errno::IsADirectory)) => open_folder(call, path, flags)?,
                opened => opened?,
            },
        };
        Ok(files.insert(number, OpenFile { kind, flags }))
    }

    pub(super) fn resize(&self, call: &mut Call<'_, '_>, files: &mut Descriptors, named: Named, length: u64) -> Answer {
        let number = self.open(call, files, named, WRITE_ONLY)?;
        let resized = transfers::resize(call, files, number, length);
        files.close(call, number)?;
        resized
    }

    pub(super) fn remove(&self, call: &mut Call<'_, '_>, files: &Descriptors, named: Named, flags: u32) -> Answer {
        let action = if flags & AT_REMOVEDIR == 0 { PathAction::RemoveFile } else { PathAction::RemoveFolder };
        call.ask_at(&self.resolve(call, files, named)?, action).map(|_| 0)
    }

    pub(super) fn make_folder(&self, call: &mut Call<'_, '_>, files: &Descriptors, named: Named) -> Answer {
        call.ask_at(&self.resolve(call, files, named)?, PathAction::MakeFolder).map(|_| 0)
    }

    pub(super) fn rename(&self, call: &mut Call<'_, '_>, files: &Descriptors, old: Named, new: Named) -> Answer {
        let to = self.resolve(call, files, new)?;
        call.ask_at(&self.resolve(call, files, old)?, PathAction::Rename { to: &to }).map(|_| 0)
    }

    pub(super) fn read_link(
        &self,
        call: &mut Call<'_, '_>,
        files: &Descriptors,
        named: Named,
        address: u32,
        room: u32,
    ) -> Answer {
        let path = self.resolve(call, files, named)?;
        let target = match &path[..] {
            b"/proc/self/exe" => Some([HOME, b"/", self.program_name.as_bytes()].concat()),
            _ => call.link_at(&path)?,
        };
        if let Some(target) = target {
            return call.give_bytes(address, &target[..target.len().min(room as usize)]);
        }
        // `realpath` asks about each folder on the way from the root, and those above a grant are never shown.
        if !path.starts_with(b"/") {
            call.ask_at(&path, PathAction::Inspect)?;
        }
        Err(Errno::Invalid.into())
    }

    pub(super) fn change_folder(&mut self, call: &mut Call<'_, '_>, files: &Descriptors, named: Named) -> Answer {
        let path = self.resolve(call, files, named)?;
        check_folder(call, &path)?;
        Ok(self.enter(&path))
    }

    /// Makes the folder at `path` the working one, and gives 0.
    pub(super) fn enter(&mut self, path: &[u8]) -> u32 {
        self.working_folder = folded(path);
        0
    }

    pub(super) fn working_folder(&self, call: &mut Call<'_, '_>, address: u32, room: u32) -> Answer {
        let name = match &self.working_folder[..] {
            [] => [HOME, b"\0"].concat(),
            absolute @ [b'/', ..] => [absolute, b"\0"].concat(),
            relative => [HOME, b"/", relative, b"\0"].concat(),
        };
        if name.len() > room as usize { Err(Errno::Range.into()) } else { call.give_bytes(address, &name) }
    }
}

fn open_file(call: &mut Call<'_, '_>, path: &[u8], flags: u32) -> Answer<Kind> {
    let has = |flag: u32| flags & flag != 0;
    let mode = OpenMode {
        reads: flags & ACCESS != WRITE_ONLY,
        // The host makes or empties only a file that it may write.
        writes: flags & ACCESS != READ_ONLY || has(CREATE | TRUNCATE),
        creates: has(CREATE),
        must_be_new: has(CREATE) && has(EXCLUSIVE),
        truncates: has(TRUNCATE),
        // A program can change that later, so each write sees to it.
        appends: false,
    };
    let Reply::Opened(host) = call.ask_at(path, PathAction::Open(mode))? else { return Err(Errno::InputOutput.into()) };
    Ok(Kind::File { host, inode: inode(path) })
}

fn check_folder(call: &mut Call<'_, '_>, path: &[u8]) -> Answer<()> {
    match call.ask_at(path, PathAction::Inspect)? {
        Reply::Folder => Ok(()),
        _ => Err(Errno::NotADirectory.into()),
    }
}

fn open_folder(call: &mut Call<'_, '_>, path: Vec<u8>, flags: u32) -> Answer<Kind> {
    check_folder(call, &path)?;
    if flags & ACCESS != READ_ONLY {
        return Err(Errno::IsADirectory.into());
    }
    Ok(Kind::Folder { path, listing: None })
}
