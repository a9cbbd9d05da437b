//! What a program has been given of the host. It reaches nothing else.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::files::{Files, read};
use super::request::{Descriptor, HostFault, PathAction, Permission, Reason, Reply, Request};

/// An empty file takes room too, so the limit on output is not enough.
const MOST_FILES_WRITTEN: u32 = 10_000;

/// A program's standard streams, and the folders that it may use. A new one has no input and no folder, and drops what
/// is written.
pub struct Sandbox {
    input: BufReader<Box<dyn Read + Send>>,
    /// Whether a person types the input, so that a read must not wait for more than a line.
    is_typed: bool,
    output: Box<dyn Write + Send>,
    errors: Box<dyn Write + Send>,
    files: Files,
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
            files: Files::default(),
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
    ///
    /// If a read fails with [`io::ErrorKind::WouldBlock`], a [`Timeline`](crate::Timeline) pauses, and can ask again.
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
        self.files.grants.add(path, permission)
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
            Request::Read { from, most } => Ok(self.files.read(from, most)),
            Request::Write { to, bytes } => self.write(to, bytes),
            Request::Seek { file, to } => Ok(self.files.seek(file, to)),
            Request::Length(file) => Ok(self.files.length(file).map_or(Reply::Failed(Reason::Other), Reply::Number)),
            Request::Resize { file, length } => {
                self.count(length.saturating_sub(self.files.length(file).unwrap_or(0)))?;
                Ok(self.files.resize(file, length))
            }
            Request::Close(file) => Ok(self.files.close(file)),
            Request::AtPath { path, action } => self.at_path(path, action),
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
    fn count(&mut self, bytes: u64) -> Result<(), Refusal> {
        self.bytes_written = self.bytes_written.saturating_add(bytes.max(1));
        if self.bytes_written > self.most_output {
            return Err(Refusal::Limit(HostFault::TooMuchOutput(self.most_output)));
        }
        Ok(())
    }

    fn write(&mut self, to: Descriptor, bytes: &[u8]) -> Result<Reply, Refusal> {
        // The zeros that fill a gap take room too.
        self.count(bytes.len() as u64 + self.files.gap_before_write(to))?;
        if to == Descriptor::OUTPUT {
            self.output.write_all(bytes)?;
        } else if to == Descriptor::ERRORS {
            // The two may go to one terminal, and must keep their order there.
            self.flush()?;
            self.errors.write_all(bytes)?;
            self.errors.flush()?;
        } else {
            return Ok(self.files.write(to, bytes));
        }
        Ok(Reply::Done)
    }

    fn at_path(&mut self, path: &[u8], action: PathAction<'_>) -> Result<Reply, Refusal> {
        self.count(path.len() as u64)?;
        let may_make = matches!(action, PathAction::Open(_) | PathAction::MakeFolder);
        if may_make && action.permission() == Permission::Write && self.files.grants.allow(Permission::Write) {
            self.files_written += 1;
            if self.files_written > MOST_FILES_WRITTEN {
                return Err(Refusal::Limit(HostFault::TooManyFiles(MOST_FILES_WRITTEN)));
            }
        }
        Ok(self.files.at_path(path, action))
    }
}

impl fmt::Debug for Sandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sandbox").field("grants", &self.files.grants).finish_non_exhaustive()
    }
}
