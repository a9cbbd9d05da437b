//! File names: what they stand for, finding one in a folder, and listing several.

use std::path::{Path, PathBuf};
use std::{fs, io};

use same_file::Handle;
use tandem_shared::text::printable;

use crate::failure::{Failure, Result};

/// The MIPS course's table, in a folder.
pub(crate) const RESULT_TABLE: &str = "result.txt";
/// The VMIPS course's list of latencies, in a folder.
pub(crate) const LATENCY_LIST: &str = "instruction_latency.txt";

/// Whether `path` stands for standard input or standard output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether writing `path` writes standard output: by one of its names, or as the file or pipe that it is redirected to.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    const NAMES: [&str; 4] = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
    NAMES.iter().any(|name| path == Path::new(name)) || is_redirected_to(Handle::stdout(), path)
}

/// Whether a standard `stream` is the file or pipe `path`. A device does not count: many things can share /dev/null.
pub(crate) fn is_redirected_to(stream: io::Result<Handle>, path: &Path) -> bool {
    let Ok(stream) = stream else { return false };
    if path.is_file() {
        return Handle::from_path(path).is_ok_and(|file| file == stream);
    }
    is_pipe_of(&stream, path)
}

/// The pipe is not opened, since that could wait for ever.
#[cfg(unix)]
fn is_pipe_of(stream: &Handle, path: &Path) -> bool {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    path.metadata()
        .is_ok_and(|file| file.file_type().is_fifo() && file.dev() == stream.dev() && file.ino() == stream.ino())
}

#[cfg(not(unix))]
fn is_pipe_of(_: &Handle, _: &Path) -> bool {
    false
}

/// Whether `path` can be read more than once, as a pipe cannot.
pub(crate) fn is_plain_file(path: &Path) -> bool {
    path.is_file() && !is_standard_stream(path)
}

/// Whether two paths lead to one plain file.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

/// The folder that `path` is in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// The file in `folder` that is called `name`, in any letter case.
pub(crate) fn find(folder: &Path, name: &str) -> Result<Option<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| Failure::unreadable(folder, &error))?;
    let mut found = Vec::new();
    for entry in entries.flatten() {
        if entry.file_name().eq_ignore_ascii_case(name) {
            found.push(entry.path());
        }
    }
    found.sort();

    if let [first, second, ..] = &found[..] {
        let message = format!("{} and {} differ only in letter case", first.display(), second.display());
        return Err(Failure::with_help(message, "remove or rename one of them"));
    }
    Ok(found.pop())
}

/// `paths` as a report lists them: a folder is named only where it changes.
pub(crate) fn listed<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<String> {
    let mut names = Vec::new();
    let mut previous: Option<&PathBuf> = None;
    for path in paths {
        let is_in_same_folder = previous.is_some_and(|previous| previous.parent() == path.parent());
        let name = match path.file_name() {
            Some(name) if is_in_same_folder => name,
            _ => path.as_os_str(),
        };
        names.push(printable(&name.to_string_lossy()));
        previous = Some(path);
    }
    names
}
