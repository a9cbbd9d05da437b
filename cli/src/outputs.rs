//! Files that appear whole or not at all.
//!
//! Each is written under a temporary name beside its own, and all are renamed together once the command has succeeded.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::interrupt::{remove, unfinished};
use crate::traces::is_standard_stream;

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) type Output = BufWriter<Named>;

/// A destination whose errors say which it is.
pub(crate) struct Named {
    name: String,
    out: Box<dyn Write + Send>,
}

impl Named {
    pub(crate) fn buffered(name: impl ToString, out: impl Write + Send + 'static) -> Output {
        BufWriter::with_capacity(BUFFER_BYTES, Self { name: name.to_string(), out: Box::new(out) })
    }
}

pub(crate) fn unwritable(name: impl std::fmt::Display, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|error| unwritable(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| unwritable(&self.name, &error))
    }
}

/// The files that one command writes. Dropping it discards them.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    /// The real places of all that is being written.
    targets: Vec<PathBuf>,
    /// Each temporary file or new folder, with the name that a file is to get.
    staged: Vec<(PathBuf, Option<PathBuf>)>,
}

impl Outputs {
    /// Notes files that no output may replace.
    pub(crate) fn protect(&mut self, inputs: impl IntoIterator<Item = impl Into<PathBuf>>) {
        self.inputs.extend(inputs.into_iter().map(Into::into));
    }

    /// Checks that writing `path` would replace no input.
    fn check(&self, path: &Path) -> Result {
        let is_same = |input: &PathBuf| match is_standard_stream(input) {
            true => is_redirected_to(Handle::stdin(), path),
            false => input.is_file() && same_file::is_same_file(input, path).unwrap_or(false),
        };
        if path.is_file() && self.inputs.iter().any(is_same) {
            return Err(Failure::with_help(
                format!("{} is an input, and an output would replace it", path.display()),
                "choose another name",
            ));
        }
        Ok(())
    }

    /// Notes that `path` is written in some other way.
    pub(crate) fn reserve(&mut self, path: &Path) -> Result {
        self.check(path)?;
        Ok(self.claim(path).map(drop).map_err(|error| unwritable(path.display(), &error))?)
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

    pub(crate) fn create_folder(&mut self, folder: &Path) -> Result {
        let missing: Vec<&Path> =
            folder.ancestors().take_while(|path| !path.as_os_str().is_empty() && !path.exists()).collect();
        let mut unfinished = unfinished();
        for path in missing.into_iter().rev() {
            unfinished.push(path.to_owned());
            self.staged.push((path.to_owned(), None));
        }
        Ok(fs::create_dir_all(folder).map_err(|error| unwritable(folder.display(), &error))?)
    }

    /// Opens what will become `path`. The caller flushes it before [`Outputs::commit`].
    pub(crate) fn create(&mut self, path: &Path) -> Result<Output> {
        if is_standard_stream(path) {
            return Err(Failure::with_help("only a trace can go to `-`", "name a file"));
        }
        self.check(path)?;
        // Replacing the file that a stream is redirected to would lose what else goes there.
        for (console, handle) in [(Console::Out, Handle::stdout()), (Console::Error, Handle::stderr())] {
            if path.is_file() && is_redirected_to(handle, path) {
                return Ok(console.writer());
            }
        }
        let file = self.stage(path).map_err(|error| unwritable(path.display(), &error))?;
        Ok(Named::buffered(path.display(), file))
    }

    fn stage(&mut self, path: &Path) -> io::Result<File> {
        let earlier = fs::metadata(path).ok();
        match &earlier {
            // A device or a pipe cannot be replaced, and holds nothing to lose. A folder gives its own error.
            Some(earlier) if !earlier.is_file() => return File::options().write(true).open(path),
            Some(earlier) if earlier.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            None if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::Error::other("it names a folder"));
            }
            _ => {}
        }
        let target = self.claim(path)?;
        let (file, _) = self.temporary(target.parent().unwrap_or(&target), Some(target.clone()))?;
        earlier.map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions()))?;
        Ok(file)
    }

    /// A file in `folder` that becomes `target`, or with none is removed at the end.
    pub(crate) fn temporary(&mut self, folder: &Path, target: Option<PathBuf>) -> io::Result<(File, PathBuf)> {
        let mut unfinished = unfinished();
        let made = tempfile::Builder::new()
            .prefix(".tandem-")
            .suffix(".partial")
            .make_in(folder, |path| File::create_new(path));
        let (file, path) = made?.keep()?;
        unfinished.push(path.clone());
        self.staged.push((path.clone(), target));
        Ok((file, path))
    }

    /// Gives every file its name. An interrupt waits until all have theirs.
    pub(crate) fn commit(mut self) -> Result {
        if self.staged.is_empty() {
            return Ok(());
        }
        let mut unfinished = unfinished();
        for (temporary, target) in &self.staged {
            if let Some(target) = target {
                fs::rename(temporary, target).map_err(|error| unwritable(target.display(), &error))?;
            }
        }
        unfinished.retain(|path| self.staged.iter().all(|(staged, _)| staged != path));
        self.staged.clear();
        Ok(())
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        self.staged.iter().rev().for_each(|(path, _)| remove(path));
    }
}

/// Whether a standard `stream` is the plain file `path`.
fn is_redirected_to(stream: io::Result<Handle>, path: &Path) -> bool {
    stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|file| file == stream))
}

/// The real place of `path`, so that a link is written through and not replaced.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        match path.read_link() {
            Ok(absent) if error.kind() == io::ErrorKind::NotFound => resolve(&folder.join(absent)),
            Ok(_) => Err(error),
            Err(_) => Ok(folder.canonicalize()?.join(path.file_name().ok_or(error)?)),
        }
    })
}
