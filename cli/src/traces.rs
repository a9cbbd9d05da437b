//! Traces in files and pipes.

use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read};
use std::path::Path;

use tandem_shared::trace::begins_like_a_trace;
use tandem_shared::{Block, Diagnostic, End, Header, State, TraceError, TraceReader};

use crate::failure::{Failure, Result};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether `path` can be read more than once, as a pipe cannot.
pub(crate) fn is_plain_file(path: &Path) -> bool {
    path.is_file() && !is_standard_stream(path)
}

/// Whether `path` is meant to be a trace. Only a plain file is looked into, since a pipe can be read but once.
pub(crate) fn is_trace(path: &Path) -> bool {
    let mut head = Vec::new();
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(8).read_to_end(&mut head)).is_ok();
    is_standard_stream(path) || is_read && begins_like_a_trace(&head)
}

/// A trace that is being read, whose errors name it.
pub(crate) struct TraceFile {
    pub(crate) name: String,
    reader: TraceReader<BufReader<Box<dyn Read>>>,
}

impl TraceFile {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = if is_standard_stream(path) { "standard input".to_owned() } else { path.display().to_string() };
        let input: Box<dyn Read> = match is_standard_stream(path) {
            true if io::stdin().is_terminal() => {
                return Err(Failure::with_help(
                    "a trace cannot come from a terminal",
                    "pipe `tandem functional PROGRAM --trace -` in",
                ));
            }
            true => Box::new(io::stdin()),
            false if path.is_dir() => return Err(unreadable(&name, TraceError::NotATrace)),
            false => Box::new(File::open(path).map_err(|error| unreadable(&name, TraceError::Io(error)))?),
        };
        let reader = TraceReader::new(BufReader::new(input)).map_err(|error| unreadable(&name, error))?;
        Ok(Self { name, reader })
    }

    pub(crate) fn header(&self) -> &Header {
        self.reader.header()
    }

    pub(crate) fn skip_results(&mut self) {
        self.reader.skip_results();
    }

    pub(crate) fn read_block(&mut self, block: &mut Block) -> Result<bool> {
        self.reader.read_block(block).map_err(|error| unreadable(&self.name, error))
    }

    /// Gives each block to `consume`, and checks that the trace is whole and its run a success.
    pub(crate) fn stream(mut self, consume: &mut dyn FnMut(&Block) -> Result) -> Result {
        let mut block = Block::default();
        while self.read_block(&mut block)? {
            consume(&block)?;
        }
        Failure::check_end(&self.finish()?)
    }

    pub(crate) fn finish(self) -> Result<End> {
        self.reader.finish().map_err(|error| unreadable(&self.name, error))
    }

    pub(crate) fn finish_with_state(self) -> Result<(End, State)> {
        self.reader.finish_with_state().map_err(|error| unreadable(&self.name, error))
    }
}

pub(crate) fn unreadable(name: &str, error: TraceError) -> Failure {
    let help = match error {
        TraceError::NotATrace => {
            Some("`tandem functional PROGRAM --trace FILE` makes one, and `tandem run` needs none")
        }
        TraceError::Newer(_) => Some("install a newer Tandem, or record the trace again with this one"),
        TraceError::Truncated => Some("whatever was writing or copying it did not finish; record it again"),
        TraceError::Damaged(_) => Some("record it again"),
        _ => None,
    };
    help.into_iter().fold(Diagnostic::new(format!("cannot read {name}: {error}")), Diagnostic::help).into()
}
