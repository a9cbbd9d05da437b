//! Files that appear whole or not at all.
//!
//! Each is written under a temporary name beside its own, and all are synced and renamed once the command has succeeded.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;
use tandem_shared::Diagnostic;

use crate::console::{self, Console};
use crate::failure::{Failure, Result};
use crate::interrupt;
use crate::paths::{folder_of, is_plain_file, is_redirected_to, is_same_file, is_standard_output, is_standard_stream};
use crate::writer::{NamedWriter, Output, unwritable};

/// The files that one command writes. Dropping it discards them.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    /// The real places of all that is being written.
    targets: Vec<PathBuf>,
    /// Oldest first.
    staged: Vec<Staged>,
    /// Whether an output has taken standard output.
    has_standard_output: bool,
}

/// A temporary file or a new folder, which is removed unless the command succeeds.
#[derive(Debug)]
struct Staged {
    path: PathBuf,
    /// A folder or a scratch file has none.
    target: Option<Target>,
}

/// The name that a temporary file is to get.
#[derive(Debug)]
struct Target {
    path: PathBuf,
    /// The temporary file, kept open to be synced.
    contents: File,
}

/// A new file with a name that nothing else has.
pub(crate) struct Temporary {
    pub(crate) file: File,
    pub(crate) path: PathBuf,
}

impl Outputs {
    /// Notes files that no output may replace.
    pub(crate) fn protect(&mut self, inputs: impl IntoIterator<Item = impl Into<PathBuf>>) {
        self.inputs.extend(inputs.into_iter().map(Into::into));
    }

    /// Notes that `path` is a file that is kept up in some other way.
    pub(crate) fn reserve(&mut self, path: &Path) -> Result {
        if is_standard_output(path) {
            return Err(Failure::with_help("standard output cannot be read back and added to", "name a file"));
        }
        self.check_not_an_input(path)?;
        self.claim(path).map_err(|error| unwritable(path.display(), &error))?;
        Ok(())
    }

    /// Makes `folder`, and any folders above it that are missing.
    pub(crate) fn create_folder(&mut self, folder: &Path) -> Result {
        if is_standard_stream(folder) {
            console::warn(Diagnostic::new("several files cannot go to standard output, so `-` is a folder's name"));
        } else if is_standard_output(folder) {
            return Err(Failure::with_help("several files cannot go to standard output", "name a folder"));
        }
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();

        let mut unfinished = interrupt::unfinished();
        for path in missing.into_iter().rev() {
            unfinished.push(path.to_owned());
            self.staged.push(Staged { path: path.to_owned(), target: None });
        }
        fs::create_dir_all(folder).map_err(|error| unwritable(folder.display(), &error))?;
        Ok(())
    }

    /// Opens what will become `path`. The caller flushes it before [`Outputs::commit`].
    pub(crate) fn create(&mut self, path: &Path) -> Result<Output> {
        self.check_not_an_input(path)?;
        if is_standard_output(path) {
            if self.has_standard_output {
                return Err(Failure::with_help("two outputs go to standard output", "name a file for one of them"));
            }
            self.has_standard_output = true;
            return Ok(Console::Out.writer());
        }
        // Replacing the file that standard error is redirected to would lose what else goes there.
        if is_redirected_to(Handle::stderr(), path) {
            if path.is_file() {
                self.claim(path).map_err(|error| unwritable(path.display(), &error))?;
            }
            return Ok(Console::Error.writer());
        }

        let file = self.stage(path).map_err(|error| unwritable(path.display(), &error))?;
        Ok(NamedWriter::buffered(path.display(), file))
    }

    /// Opens `path` as a shell's `>` would, so that what is written stays even if the command fails.
    pub(crate) fn create_lasting(&mut self, path: &Path) -> Result<Output> {
        if is_standard_output(path) || is_redirected_to(Handle::stderr(), path) || path.exists() && !path.is_file() {
            return self.create(path);
        }
        self.check_not_an_input(path)?;
        let file = self.claim(path).and_then(File::create).map_err(|error| unwritable(path.display(), &error))?;
        Ok(NamedWriter::buffered(path.display(), file))
    }

    /// Keeps the report off standard output.
    pub(crate) fn leave_standard_output(&mut self) {
        self.has_standard_output = true;
    }

    /// Where the report goes, once every output has been opened. Standard output carries only one thing.
    pub(crate) fn console(&self) -> Console {
        if self.has_standard_output { Console::Error } else { Console::Out }
    }

    /// Opens a file in `folder` that is removed when this is dropped.
    pub(crate) fn create_scratch(&mut self, folder: &Path) -> Result<Temporary> {
        let scratch = self.temporary(folder).map_err(|error| unwritable(folder.display(), &error))?;
        Ok(scratch)
    }

    /// Gives every file its name. An interrupt waits until all have theirs.
    pub(crate) fn commit(mut self) -> Result {
        if self.staged.is_empty() {
            return Ok(());
        }

        // A name that reached the disk before its contents would, after a crash, be an empty file in place of the old one.
        for target in self.staged.iter().filter_map(|staged| staged.target.as_ref()) {
            sync(&target.contents).map_err(|error| unwritable(target.path.display(), &error))?;
        }

        let mut unfinished = interrupt::unfinished();
        for staged in &self.staged {
            if let Some(Target { path, .. }) = &staged.target {
                fs::rename(&staged.path, path).map_err(|error| unwritable(path.display(), &error))?;
            }
        }
        for staged in self.staged.drain(..) {
            unfinished.retain(|path| *path != staged.path);
        }
        Ok(())
    }

    /// Fails if `path` is a file that no output may replace.
    pub(crate) fn check_not_an_input(&self, path: &Path) -> Result {
        if is_plain_file(path) && self.inputs.iter().any(|input| is_read_from(input, path)) {
            let message = format!("{} is an input, and an output would replace it", path.display());
            return Err(Failure::with_help(message, "choose another name"));
        }
        Ok(())
    }

    /// The real place of `path`, which no other output may have.
    fn claim(&mut self, path: &Path) -> io::Result<PathBuf> {
        let target = resolve(path)?;
        if self.targets.contains(&target) {
            return Err(io::Error::other("two outputs have this name"));
        }
        self.targets.push(target.clone());
        Ok(target)
    }

    /// Opens the file that stands in for `path` until the commit.
    fn stage(&mut self, path: &Path) -> io::Result<File> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            if !existing.is_file() {
                // A device or a pipe cannot be replaced, and holds nothing to lose. A folder gives its own error.
                return File::options().write(true).open(path);
            }
            if existing.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
        } else if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder"));
        }

        let target = self.claim(path)?;
        let file = self.temporary(folder_of(&target))?.file;
        if let Some(staged) = self.staged.last_mut() {
            staged.target = Some(Target { path: target, contents: file.try_clone()? });
        }
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(file)
    }

    /// A file in `folder`, which is the newest of what is staged.
    fn temporary(&mut self, folder: &Path) -> io::Result<Temporary> {
        let mut unfinished = interrupt::unfinished();
        let made = tempfile::Builder::new()
            .prefix(".tandem-")
            .suffix(".partial")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, path) = made.keep()?;

        unfinished.push(path.clone());
        self.staged.push(Staged { path: path.clone(), target: None });
        Ok(Temporary { file, path })
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        // Newest first, so that a folder is empty when its turn comes.
        for staged in self.staged.iter().rev() {
            interrupt::remove(&staged.path);
        }
    }
}

/// Whether reading `input` reads the plain file `path`.
fn is_read_from(input: &Path, path: &Path) -> bool {
    if is_standard_stream(input) { is_redirected_to(Handle::stdin(), path) } else { is_same_file(input, path) }
}

/// Waits until `file` is on the disk. Some file systems cannot be asked.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
        result => result,
    }
}

/// The real place of `path`, so that a link is written through and not replaced.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let error = match path.canonicalize() {
        Ok(real) => return Ok(real),
        Err(error) => error,
    };
    let folder = folder_of(path);

    if let Ok(destination) = path.read_link() {
        // A link may lead to a file that is yet to be made.
        let is_dangling = error.kind() == io::ErrorKind::NotFound;
        return if is_dangling { resolve(&folder.join(destination)) } else { Err(error) };
    }
    let real_folder = folder.canonicalize()?;
    let name = path.file_name().ok_or(error)?;
    Ok(real_folder.join(name))
}
