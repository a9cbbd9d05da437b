//! A sandbox's answers about the files and folders that it grants.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

use super::grants::{Grants, Place, leads_out};
use super::request::{Descriptor, OpenMode, PathAction, Permission, Reason, Reply};

/// The files that a program may have open at once, besides the three standard ones.
pub(crate) const MOST_OPEN_FILES: usize = 29;

#[derive(Debug, Default)]
pub(super) struct Files {
    pub(super) grants: Grants,
    open: BTreeMap<Descriptor, File>,
}

fn reply(result: io::Result<Reply>) -> Reply {
    match result {
        Ok(reply) => reply,
        Err(error) if leads_out(&error) => Reply::NotGranted,
        Err(error) => Reply::Failed(Reason::of(&error)),
    }
}

impl Files {
    /// Does `action` to what `path` names.
    pub(super) fn at_path(&mut self, path: &[u8], action: PathAction<'_>) -> Reply {
        let needed = action.permission();
        if !self.grants.allow(needed) {
            return Reply::NotGranted;
        }
        let done = |()| Reply::Done;
        reply(match action {
            PathAction::Open(mode) => self.open(path, mode, needed),
            PathAction::Inspect => self.grants.at(path, needed, |place| place.folder.inspect(&place.path)),
            PathAction::ReadLink => self.grants.at(path, needed, |it| it.folder.read_link(&it.path)).map(Reply::Bytes),
            PathAction::List => self.grants.at(path, needed, |place| place.folder.list(&place.path)).map(Reply::Bytes),
            PathAction::MakeFolder => self.grants.at(path, needed, |it| it.folder.make_folder(&it.path)).map(done),
            PathAction::RemoveFolder => self.grants.at(path, needed, |it| it.folder.remove_folder(&it.path)).map(done),
            PathAction::RemoveFile => self.grants.at(path, needed, |it| it.folder.remove_file(&it.path)).map(done),
            PathAction::Rename { to } => self.grants.at(path, needed, |from| self.rename(&from, to)).map(done),
        })
    }

    fn open(&mut self, path: &[u8], mode: OpenMode, needed: Permission) -> io::Result<Reply> {
        let mut descriptors = (Descriptor::ERRORS.0 + 1..).take(MOST_OPEN_FILES).map(Descriptor);
        let Some(free) = descriptors.find(|descriptor| !self.open.contains_key(descriptor)) else {
            return Ok(Reply::Failed(Reason::TooManyOpen));
        };
        let file = self.grants.at(path, needed, |place| place.folder.open_file(&place.path, mode))?;
        self.open.insert(free, file);
        Ok(Reply::Opened(free))
    }

    fn rename(&self, from: &Place<'_>, to: &[u8]) -> io::Result<()> {
        self.grants.at(to, Permission::Write, |to| from.folder.rename(&from.path, to.folder, &to.path))
    }

    pub(super) fn close(&mut self, file: Descriptor) -> Reply {
        if self.open.remove(&file).is_some() { Reply::Done } else { Reply::Failed(Reason::Other) }
    }

    fn with_file(&mut self, file: Descriptor, action: impl FnOnce(&mut File) -> io::Result<Reply>) -> Reply {
        reply(self.open.get_mut(&file).ok_or(ErrorKind::Other.into()).and_then(action))
    }

    pub(super) fn read(&mut self, file: Descriptor, most: usize) -> Reply {
        self.with_file(file, |file| read(file, most))
    }

    pub(super) fn write(&mut self, file: Descriptor, bytes: &[u8]) -> Reply {
        self.with_file(file, |file| file.write_all(bytes).map(|()| Reply::Done))
    }

    pub(super) fn seek(&mut self, file: Descriptor, to: SeekFrom) -> Reply {
        self.with_file(file, |file| file.seek(to).map(Reply::Number))
    }

    pub(super) fn resize(&mut self, file: Descriptor, length: u64) -> Reply {
        self.with_file(file, |file| file.set_len(length).map(|()| Reply::Done))
    }

    /// The bytes that `file` has.
    pub(super) fn length(&self, file: Descriptor) -> Option<u64> {
        Some(self.open.get(&file)?.metadata().ok()?.len())
    }

    /// How far past its end the next write to `file` would begin.
    pub(super) fn gap_before_write(&self, file: Descriptor) -> u64 {
        let position = self.open.get(&file).and_then(|mut file| file.stream_position().ok());
        position.unwrap_or(0).saturating_sub(self.length(file).unwrap_or(0))
    }
}

pub(super) fn read(from: impl Read, most: usize) -> io::Result<Reply> {
    let mut bytes = Vec::new();
    from.take(most as u64).read_to_end(&mut bytes)?;
    Ok(Reply::Bytes(bytes))
}
