//! What a program has been given of the host. It reaches nothing else.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::folder::Folder;
use super::request::{Descriptor, HostFault, OpenMode, Reply, Request};

/// The files that a program may have open at once, the three standard ones included.
const MOST_DESCRIPTORS: i32 = 32;
/// An empty file takes room too, so the limit on output is not enough.
const MOST_FILES_WRITTEN: u32 = 10_000;

/// What a program may do in a folder that it is granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permission {
    /// Read its files.
    Read,
    /// Read, change and make files.
    Write,
}

#[derive(Debug)]
struct Grant {
    folder: Folder,
    permission: Permission,
}

/// A program's standard streams, and the folders that it may use. A new one has no input and no folder, and drops what
/// is written.
pub struct Sandbox {
    input: BufReader<Box<dyn Read + Send>>,
    /// Whether a person types the input, so that a read must not wait for more than a line.
    is_typed: bool,
    output: Box<dyn Write + Send>,
    errors: Box<dyn Write + Send>,
    grants: Vec<Grant>,
    files: BTreeMap<Descriptor, File>,
    most_output: u64,
    bytes_written: u64,
    files_written: u32,
}

/// Why a sandbox cannot answer.
pub(super) enum Refusal {
    Limit(HostFault),
    /// A standard stream has failed, which is no fault of the program's.
    Stream(io::Error),
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Stream(error)
    }
}

impl Default for Sandbox {
    fn default() -> Self {
        Self {
            input: BufReader::new(Box::new(io::empty())),
            is_typed: false,
            output: Box::new(io::sink()),
            errors: Box::new(io::sink()),
            grants: Vec::new(),
            files: BTreeMap::new(),
            most_output: Self::DEFAULT_MAX_OUTPUT,
            bytes_written: 0,
            files_written: 0,
        }
    }
}

impl Sandbox {
    /// The bytes that a program may write in all, unless another limit is set.
    pub const DEFAULT_MAX_OUTPUT: u64 = 16 << 20;

    /// Gives the program its standard input.
    pub fn with_input(self, input: impl Read + Send + 'static) -> Self {
        Self { input: BufReader::new(Box::new(input)), is_typed: false, ..self }
    }

    /// The same, for a terminal: a read then ends with the line.
    pub fn with_typed_input(self, input: impl Read + Send + 'static) -> Self {
        Self { is_typed: true, ..self.with_input(input) }
    }

    /// Gives it its standard output, which is flushed before each read and from time to time.
    pub fn with_output(self, output: impl Write + Send + 'static) -> Self {
        Self { output: Box::new(output), ..self }
    }

    /// Gives it its standard error.
    pub fn with_errors(self, errors: impl Write + Send + 'static) -> Self {
        Self { errors: Box::new(errors), ..self }
    }

    /// Limits the bytes that it may write, to streams and files together. With `None` there is no limit.
    pub fn with_max_output(self, bytes: Option<u64>) -> Self {
        Self { most_output: bytes.unwrap_or(u64::MAX), ..self }
    }

    /// Lets it use the files in the folder `path` and below.
    pub fn grant(&mut self, path: &Path, permission: Permission) -> io::Result<()> {
        self.grants.push(Grant { folder: Folder::open(path)?, permission });
        Ok(())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    pub(super) fn answer(&mut self, request: Request<'_>) -> Result<Reply, Refusal> {
        match request {
            Request::ReadLine { most } => self.read_line(most),
            Request::Read { from: Descriptor::INPUT, most } if self.is_typed => self.read_line(most),
            Request::Read { from: Descriptor::INPUT, most } => {
                self.flush()?;
                Ok(read(&mut self.input, most)?)
            }
            Request::Read { from, most } => {
                Ok(self.files.get_mut(&from).and_then(|file| read(file, most).ok()).unwrap_or(Reply::Failed))
            }
            Request::Write { to, bytes } => self.write(to, bytes),
            Request::Open { path, mode } => self.open(path, mode),
            Request::Close(file) => Ok(if self.files.remove(&file).is_some() { Reply::Done } else { Reply::Failed }),
        }
    }

    fn read_line(&mut self, most: usize) -> Result<Reply, Refusal> {
        // A prompt must appear before the read that follows it.
        self.flush()?;
        let mut line = Vec::new();
        self.input.by_ref().take(most as u64).read_until(b'\n', &mut line)?;
        Ok(Reply::Bytes(line))
    }

    /// Counts `bytes` that the program has handed over. Even none count as one, since they take the host's time too.
    fn count(&mut self, bytes: &[u8]) -> Result<(), Refusal> {
        self.bytes_written += bytes.len().max(1) as u64;
        if self.bytes_written > self.most_output {
            return Err(Refusal::Limit(HostFault::TooMuchOutput(self.most_output)));
        }
        Ok(())
    }

    fn write(&mut self, to: Descriptor, bytes: &[u8]) -> Result<Reply, Refusal> {
        self.count(bytes)?;
        if to == Descriptor::OUTPUT {
            self.output.write_all(bytes)?;
        } else if to == Descriptor::ERRORS {
            // The two may go to one terminal, and must keep their order there.
            self.flush()?;
            self.errors.write_all(bytes)?;
            self.errors.flush()?;
        } else if self.files.get_mut(&to).is_none_or(|file| file.write_all(bytes).is_err()) {
            return Ok(Reply::Failed);
        }
        Ok(Reply::Done)
    }

    fn open(&mut self, path: &[u8], mode: OpenMode) -> Result<Reply, Refusal> {
        self.count(path)?;
        let changes = mode.writes || mode.appends || mode.creates || mode.truncates;
        let allows = |grant: &&Grant| !changes || grant.permission == Permission::Write;
        let folders: Vec<&Folder> = self.grants.iter().filter(allows).map(|grant| &grant.folder).collect();
        if folders.is_empty() {
            return Ok(Reply::NotGranted);
        }
        if changes {
            self.files_written += 1;
            if self.files_written > MOST_FILES_WRITTEN {
                return Err(Refusal::Limit(HostFault::TooManyFiles(MOST_FILES_WRITTEN)));
            }
        }

        let mut free = (Descriptor::ERRORS.0 + 1..MOST_DESCRIPTORS).map(Descriptor);
        let Some(descriptor) = free.find(|free| !self.files.contains_key(free)) else { return Ok(Reply::Failed) };
        let Some(file) = str::from_utf8(path).ok().and_then(|path| find(&folders, Path::new(path), mode)) else {
            return Ok(Reply::Failed);
        };
        self.files.insert(descriptor, file);
        Ok(Reply::Opened(descriptor))
    }
}

fn read(from: impl Read, most: usize) -> io::Result<Reply> {
    let mut bytes = Vec::new();
    from.take(most as u64).read_to_end(&mut bytes)?;
    Ok(Reply::Bytes(bytes))
}

/// A path that leads into one of `folders` means what it does on the host. Any other starts in each of them in turn.
fn find(folders: &[&Folder], path: &Path, mode: OpenMode) -> Option<File> {
    let as_on_host = folders.iter().find_map(|folder| folder.open_file(&folder.rest_of(path)?, mode).ok());
    as_on_host.or_else(|| folders.iter().find_map(|folder| folder.open_file(path, mode).ok()))
}

impl fmt::Debug for Sandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sandbox").field("grants", &self.grants).finish_non_exhaustive()
    }
}
