//! A folder of the host that a program may reach into, but never out of.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::{Dir, OpenOptions};

use super::request::{OpenMode, Reply};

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

    /// Its absolute path.
    pub(crate) fn place(&self) -> &Path {
        &self.places[0]
    }

    /// The rest of `path`, if that leads into this folder from the root or from the working folder.
    pub(crate) fn rest_of(&self, path: &Path) -> Option<PathBuf> {
        let absolute = path::absolute(path).ok()?;
        let rest = self.places.iter().find_map(|place| absolute.strip_prefix(place).ok())?;
        let mut rest = Path::new(".").join(rest);
        // A final `/` or `/.` is put back, since it says that the path names a folder, and not a link to one.
        match path.as_os_str().as_encoded_bytes() {
            [.., b'/'] => rest.push(""),
            [.., b'/', b'.'] => rest.push("."),
            _ => {}
        }
        Some(rest)
    }

    /// Opens the file at `path` beneath it. A pipe or a device is refused, since it may never answer.
    pub(crate) fn open_file(&self, path: &Path, mode: OpenMode) -> io::Result<File> {
        if let Ok(found) = self.handle.metadata(path)
            && !found.is_file()
        {
            let kind = if found.is_dir() { ErrorKind::IsADirectory } else { ErrorKind::Other };
            return Err(io::Error::new(kind, "it is not a plain file"));
        }
        let mut options = OpenOptions::new();
        options.read(mode.reads).write(mode.writes).create(mode.creates).truncate(mode.truncates).append(mode.appends);
        options.create_new(mode.must_be_new);
        Ok(self.handle.open_with(path, &options)?.into_std())
    }

    /// [`Reply::Folder`], or the length of a plain file. Anything else is as good as missing.
    pub(super) fn inspect(&self, path: &Path) -> io::Result<Reply> {
        match self.handle.metadata(path)? {
            found if found.is_dir() => Ok(Reply::Folder),
            found if found.is_file() => Ok(Reply::Number(found.len())),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    /// The path that the link at `path` holds, wherever that would lead.
    pub(super) fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.handle.read_link_contents(path)?.into_os_string().into_encoded_bytes())
    }

    /// The names in the folder at `path`, each with a zero byte after it. They are sorted, since hosts differ in that.
    pub(super) fn list(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut names = Vec::new();
        for entry in self.handle.read_dir(path)? {
            names.extend(entry?.file_name().into_string());
        }
        names.sort_unstable();
        Ok(names.iter().flat_map(|name| name.bytes().chain([0])).collect())
    }

    pub(super) fn make_folder(&self, path: &Path) -> io::Result<()> {
        self.handle.create_dir(path)
    }

    pub(super) fn remove_folder(&self, path: &Path) -> io::Result<()> {
        // The handle would take `old/` for `old/.`, which cannot be removed.
        self.handle.remove_dir(path.to_string_lossy().trim_end_matches('/'))
    }

    pub(super) fn remove_file(&self, path: &Path) -> io::Result<()> {
        self.handle.remove_file(path)
    }

    /// Moves what is at `path` here to `new_path` beneath `new_folder`.
    pub(super) fn rename(&self, path: &Path, new_folder: &Self, new_path: &Path) -> io::Result<()> {
        self.handle.rename(path, &new_folder.handle, new_path)
    }
}
