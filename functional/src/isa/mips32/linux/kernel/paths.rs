//! The calls that name files. The sandbox decides what a path leads to.

use super::call::{Answer, Call, Refusal};
use super::descriptors::{
    ACCESS, APPEND, CREATE, DIRECTORY, Descriptors, Device, EXCLUSIVE, Kind, OpenFile, READ_ONLY, TRUNCATE, WRITE_ONLY,
};
use super::errno::Errno;
use crate::host::{Descriptor, OpenMode, PathAction, Reply, Request};

/// In place of a folder's descriptor: the working folder.
pub(super) const AT_FDCWD: u32 = -100_i32 as u32;
pub(super) const AT_REMOVEDIR: u32 = 0x200;

/// What the program is told that its first working folder is called. The real name would make runs differ.
const HOME: &[u8] = b"/tandem";
const LONGEST_PATH: usize = 4096;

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

/// A number that tells the file at `path` from others. The host's own would make runs differ.
pub(super) fn inode(path: &[u8]) -> u64 {
    let mut parts = Vec::new();
    for part in path.split(|&byte| byte == b'/').filter(|part| !matches!(*part, b"" | b".")) {
        if part != b".." || parts.pop().is_none() {
            parts.push(part);
        }
    }
    u64::from(crc32fast::hash(&parts.join(&b'/'))).max(1)
}

impl Paths {
    pub(super) fn new(program_name: &str) -> Self {
        Self { program_name: program_name.to_owned(), working_folder: Vec::new() }
    }

    /// The path at `address`, for the sandbox. If it is relative, it starts in the open `folder`.
    pub(super) fn resolve(
        &self,
        call: &Call<'_, '_>,
        files: &Descriptors,
        folder: u32,
        address: u32,
    ) -> Answer<Vec<u8>> {
        let path = call.path_at(address)?;
        let start = match (&path[..], path.strip_prefix(HOME)) {
            ([], _) => return Err(Errno::NoEntry.into()),
            (_, Some(rest @ ([] | [b'/', ..]))) => return Ok([b".", rest].concat()),
            ([b'/', ..], _) => return Ok(path),
            _ if folder == AT_FDCWD => &self.working_folder,
            _ => match &files.get(folder)?.kind {
                Kind::Folder { path, .. } => path,
                _ => return Err(Errno::NotADirectory.into()),
            },
        };
        if start.len() + path.len() >= LONGEST_PATH {
            return Err(Errno::NameTooLong.into());
        }
        Ok(if start.is_empty() { path } else { [start, &b"/"[..], &path].concat() })
    }

    pub(super) fn open(
        &self,
        call: &mut Call<'_, '_>,
        files: &mut Descriptors,
        folder: u32,
        address: u32,
        flags: u32,
    ) -> Answer {
        let number = files.free_number(0)?;
        let path = self.resolve(call, files, folder, address)?;
        let kind = match device(&path) {
            Some(kind) => kind,
            None if flags & DIRECTORY != 0 => open_folder(call, path, flags)?,
            None => match open_file(call, &path, flags) {
                Err(Refusal::Error(Errno::IsADirectory)) => open_folder(call, path, flags)?,
                opened => opened?,
            },
        };
        Ok(files.insert(number, OpenFile { kind, flags }))
    }

    pub(super) fn remove(
        &self,
        call: &mut Call<'_, '_>,
        files: &Descriptors,
        folder: u32,
        address: u32,
        flags: u32,
    ) -> Answer {
        let action = if flags & AT_REMOVEDIR == 0 { PathAction::RemoveFile } else { PathAction::RemoveFolder };
        call.ask_at(&self.resolve(call, files, folder, address)?, action).map(|_| 0)
    }

    pub(super) fn make_folder(
        &self,
        call: &mut Call<'_, '_>,
        files: &Descriptors,
        folder: u32,
        address: u32,
    ) -> Answer {
        call.ask_at(&self.resolve(call, files, folder, address)?, PathAction::MakeFolder).map(|_| 0)
    }

    pub(super) fn rename(&self, call: &mut Call<'_, '_>, files: &Descriptors, arguments: [u32; 4]) -> Answer {
        let [old_folder, old_path, new_folder, new_path] = arguments;
        let to = self.resolve(call, files, new_folder, new_path)?;
        call.ask_at(&self.resolve(call, files, old_folder, old_path)?, PathAction::Rename { to: &to }).map(|_| 0)
    }

    /// The sandbox follows links, so the only one that a program sees is that to its own file.
    pub(super) fn read_link(&self, call: &mut Call<'_, '_>, path: u32, address: u32, room: u32) -> Answer {
        if call.path_at(path)? != b"/proc/self/exe" {
            return Err(Errno::Invalid.into());
        }
        let target = [HOME, b"/", self.program_name.as_bytes()].concat();
        call.give_bytes(address, &target[..target.len().min(room as usize)])
    }

    pub(super) fn change_folder(&mut self, call: &mut Call<'_, '_>, files: &Descriptors, address: u32) -> Answer {
        let path = self.resolve(call, files, AT_FDCWD, address)?;
        check_folder(call, &path)?;
        self.working_folder = path;
        Ok(0)
    }

    pub(super) fn working_folder(&self, call: &mut Call<'_, '_>, address: u32, room: u32) -> Answer {
        let name = match &self.working_folder[..] {
            [] | b"." => [HOME, b"\0"].concat(),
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
        // The host makes or empties only a file that it may write, and does not do that to one that it appends to.
        writes: flags & ACCESS != READ_ONLY || has(CREATE | TRUNCATE),
        creates: has(CREATE),
        must_be_new: has(CREATE) && has(EXCLUSIVE),
        truncates: has(TRUNCATE) && !has(APPEND),
        appends: has(APPEND) && flags & ACCESS != READ_ONLY,
    };
    let Reply::Opened(host) = call.ask_at(path, PathAction::Open(mode))? else { return Err(Errno::InputOutput.into()) };
    if has(TRUNCATE) && has(APPEND) {
        call.ask(Request::Resize { file: host, length: 0 })?;
    }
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
    Ok(Kind::Folder { path, unlisted: None })
}

/// Puts as many entries of the open folder `number` at `address` as there is `room` for.
pub(super) fn list(call: &mut Call<'_, '_>, files: &mut Descriptors, number: u32, address: u32, room: u32) -> Answer {
    /// An entry's inode, its offset, its length and its type, which is left unknown.
    const HEAD_BYTES: usize = 19;
    let Kind::Folder { path, unlisted } = &mut files.get_mut(number)?.kind else {
        return Err(Errno::NotADirectory.into());
    };
    if unlisted.is_none()
        && let Reply::Bytes(names) = call.ask_at(path, PathAction::List)?
    {
        let names = [b".\0..\0", &names[..]].concat();
        *unlisted = Some(names.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(Vec::from).collect());
    }

    let unlisted = unlisted.get_or_insert_default();
    let mut entries = Vec::new();
    while let Some(name) = unlisted.front() {
        let length = (HEAD_BYTES + name.len() + 1).next_multiple_of(8);
        if entries.len() + length > room as usize {
            break;
        }
        let entry = call.structure().long(inode(&[path, &b"/"[..], name].concat())).long(1).half(length as u16);
        entries.extend(entry.zeros_to(HEAD_BYTES).bytes(name).zeros_to(length).into_bytes());
        unlisted.pop_front();
    }
    if entries.is_empty() && !unlisted.is_empty() {
        Err(Errno::Invalid.into())
    } else {
        call.give_bytes(address, &entries)
    }
}
