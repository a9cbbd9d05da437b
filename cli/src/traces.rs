//! Traces in files and pipes.

use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read};
use std::path::Path;

use tandem_shared::trace::begins_like_a_trace;
use tandem_shared::{Block, Diagnostic, End, Header, Outcome, State, TraceError, TraceReader};

use crate::failure::{Failure, Result};
use crate::paths::is_standard_stream;

/// How many bytes at the start of a file show whether it is a trace.
const SIGNATURE_BYTES: u64 = 8;

/// Takes the blocks of a trace, one at a time.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(&Block) -> Result;

/// Whether `path` is meant to be a trace. Only a plain file is looked into, since a pipe can be read but once.
pub(crate) fn is_trace(path: &Path) -> bool {
    if is_standard_stream(path) {
        return true;
    }
    if !path.is_file() {
        return false;
    }

    let Ok(file) = File::open(path) else { return false };
    let mut start = Vec::new();
    file.take(SIGNATURE_BYTES).read_to_end(&mut start).is_ok() && begins_like_a_trace(&start)
}

/// A trace that is being read, whose errors name it.
pub(crate) struct TraceFile {
    pub(crate) name: String,
    reader: TraceReader<BufReader<Box<dyn Read>>>,
}

impl TraceFile {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            return Self::from_standard_input();
        }

        let name = path.display().to_string();
        if path.is_dir() {
            return Err(unreadable(&name, TraceError::NotATrace));
        }
        let file = File::open(path).map_err(|error| unreadable(&name, TraceError::Io(error)))?;
        Self::new(name, Box::new(file))
    }

    fn from_standard_input() -> Result<Self> {
        if io::stdin().is_terminal() {
            let help = "pipe `tandem functional PROGRAM --trace -` in";
            return Err(Failure::with_help("a trace cannot come from a terminal", help));
        }
        Self::new("standard input".to_owned(), Box::new(io::stdin()))
    }

    fn new(name: String, input: Box<dyn Read>) -> Result<Self> {
        let reader = TraceReader::new(BufReader::new(input)).map_err(|error| unreadable(&name, error))?;
        Ok(Self { name, reader })
    }

    pub(crate) fn header(&self) -> &Header {
        self.reader.header()
    }

    pub(crate) fn format_version(&self) -> u32 {
        self.reader.format_version()
    }

    pub(crate) fn skip_results(&mut self) {
        self.reader.skip_results();
    }

    pub(crate) fn skip_values(&mut self) {
        self.reader.skip_values();
    }

    /// Reads the next block into `block`, and says whether there was one.
    pub(crate) fn read_block(&mut self, block: &mut Block) -> Result<bool> {
        self.reader.read_block(block).map_err(|error| unreadable(&self.name, error))
    }

    /// Gives each block to `consume`, and checks that the trace is whole and its run a success.
    pub(crate) fn stream(self, consume: Consumer<'_>) -> Result<End> {
        let end = self.stream_even_if_partial(consume)?;
        Failure::check_end(&end)?;
        Ok(end)
    }

    /// The same, however its run has ended.
    pub(crate) fn stream_even_if_partial(mut self, consume: Consumer<'_>) -> Result<End> {
        let mut block = Block::default();
        while self.read_block(&mut block)? {
            consume(&block)?;
        }
        self.finish()
    }

    pub(crate) fn finish(self) -> Result<End> {
        self.reader.finish().map_err(|error| unreadable(&self.name, error))
    }

    pub(crate) fn finish_with_state(self) -> Result<(End, State)> {
        self.reader.finish_with_state().map_err(|error| unreadable(&self.name, error))
    }
}

/// Why the trace `name` cannot be read, and what to do about it.
pub(crate) fn unreadable(name: &str, error: TraceError) -> Failure {
    let diagnostic = Diagnostic::new(format!("cannot read {name}: {error}"));
    let help = match error {
        TraceError::NotATrace => "`tandem functional PROGRAM --trace FILE` makes one, and `tandem run` needs none",
        TraceError::Newer(_) => "install a newer Tandem, or record the trace again with this one",
        TraceError::Truncated => "whatever was writing or copying it did not finish; record it again",
        TraceError::Damaged(_) => "record it again",
        TraceError::BadDescription { .. } => "the manual's page on the trace has the rules for a Code record",
        _ => return diagnostic.into(),
    };
    diagnostic.help(help).into()
}

/// How a run ended, as the end of a sentence.
pub(crate) fn ending(outcome: &Outcome) -> String {
    match outcome {
        Outcome::RanOffEnd => "ran off the end of the program".to_owned(),
        Outcome::Returned => "returned from `main`".to_owned(),
        Outcome::Faulted(reason) => format!("faulted at {reason}"),
        Outcome::StepLimit => "reached the step limit".to_owned(),
        Outcome::Cut => "went on untraced".to_owned(),
        _ => "halted".to_owned(),
    }
}
