//! A folder of the host that a program may reach into, but never out of.

use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::{Dir, OpenOptions};

use super::request::OpenMode;

#[derive(Debug)]
pub(crate) struct Folder {
    /// Opens only what is beneath it, whatever `..` and links a path has.
    handle: Dir,
    /// Its absolute path as it was named, and without links.
    places: [PathBuf; 2],
}

impl Folder {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let handle = Dir::open_ambient_dir(path, ambient_authority())?;
        Ok(Self { handle, places: [path::absolute(path)?, path.canonicalize()?] })
    }

    /// The rest of `path`, if that leads into this folder from the root or from the working folder.
    pub(super) fn rest_of(&self, path: &Path) -> Option<PathBuf> {
        let absolute = path::absolute(path).ok()?;
        self.places.iter().find_map(|place| Some(absolute.strip_prefix(place).ok()?.to_owned()))
    }

    /// Opens the file at `path` beneath it. A pipe or a device is refused, since it may never answer.
    pub(crate) fn open_file(&self, path: &Path, mode: OpenMode) -> io::Result<File> {
        if self.handle.metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        let mut options = OpenOptions::new();
        options.read(mode.reads).write(mode.writes).create(mode.creates).truncate(mode.truncates).append(mode.appends);
        Ok(self.handle.open_with(path, &options)?.into_std())
    }
}
