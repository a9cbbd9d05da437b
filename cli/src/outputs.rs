//! Files that appear whole or not at all.
//!
//! Each is written under a temporary name beside its own, and all are renamed together once the command has succeeded.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::interrupt;
use crate::paths::{folder_of, is_same_file, is_standard_stream};
use crate::writer::{NamedWriter, Output, unwritable};

/// The files that one command writes. Dropping it discards them.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    /// The real places of all that is being written.
    targets: Vec<PathBuf>,
    /// Oldest first.
    staged: Vec<Staged>,
}

/// A temporary file or a new folder, which is removed unless the command succeeds.
#[derive(Debug)]
struct Staged {
    path: PathBuf,
    /// The name that a file is to get. A folder or a scratch file has none.
    target: Option<PathBuf>,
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

    /// Notes that `path` is written in some other way.
    pub(crate) fn reserve(&mut self, path: &Path) -> Result {
        self.check_not_an_input(path)?;
        self.claim(path).map_err(|error| unwritable(path.display(), &error))?;
        Ok(())
    }

    /// Makes `folder`, and any folders above it that are missing.
    pub(crate) fn create_folder(&mut self, folder: &Path) -> Result {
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
        if is_standard_stream(path) {
            return Err(Failure::with_help("only a trace can go to `-`", "name a file"));
        }
        self.check_not_an_input(path)?;

        // Replacing the file that a stream is redirected to would lose what else goes there.
        if let Some(console) = console_redirected_to(path) {
            return Ok(console.writer());
        }
        let file = self.stage(path).map_err(|error| unwritable(path.display(), &error))?;
        Ok(NamedWriter::buffered(path.display(), file))
    }

    /// Opens a file in `folder` that is removed when this is dropped.
    pub(crate) fn create_scratch(&mut self, folder: &Path) -> Result<Temporary> {
        let scratch = self.temporary(folder, None).map_err(|error| unwritable(folder.display(), &error))?;
        Ok(scratch)
    }

    /// Gives every file its name. An interrupt waits until all have theirs.
    pub(crate) fn commit(mut self) -> Result {
        if self.staged.is_empty() {
            return Ok(());
        }

        let mut unfinished = interrupt::unfinished();
        for staged in &self.staged {
            if let Some(target) = &staged.target {
                fs::rename(&staged.path, target).map_err(|error| unwritable(target.display(), &error))?;
            }
        }
        for staged in self.staged.drain(..) {
            unfinished.retain(|path| *path != staged.path);
        }
        Ok(())
    }

    fn check_not_an_input(&self, path: &Path) -> Result {
        if path.is_file() && self.inputs.iter().any(|input| is_read_from(input, path)) {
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
        let folder = target.parent().unwrap_or(&target);
        let file = self.temporary(folder, Some(target.clone()))?.file;
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(file)
    }

    /// A file in `folder` that the commit renames to `target`, if there is one.
    fn temporary(&mut self, folder: &Path, target: Option<PathBuf>) -> io::Result<Temporary> {
        let mut unfinished = interrupt::unfinished();
        let made = tempfile::Builder::new()
            .prefix(".tandem-")
            .suffix(".partial")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, path) = made.keep()?;

        unfinished.push(path.clone());
        self.staged.push(Staged { path: path.clone(), target });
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

fn console_redirected_to(path: &Path) -> Option<Console> {
    if !path.is_file() {
        None
    } else if is_redirected_to(Handle::stdout(), path) {
        Some(Console::Out)
    } else if is_redirected_to(Handle::stderr(), path) {
        Some(Console::Error)
    } else {
        None
    }
}

/// Whether a standard `stream` is the plain file `path`.
fn is_redirected_to(stream: io::Result<Handle>, path: &Path) -> bool {
    let Ok(stream) = stream else { return false };
    Handle::from_path(path).is_ok_and(|file| file == stream)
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
