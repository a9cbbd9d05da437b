//! The one way from a running program to the computer that simulates it.
//!
//! Each instruction set turns its system calls into [`Request`]s. A [`Sandbox`] answers them, or a record of its answers.

mod files;
mod folder;
mod grants;
mod record;
mod request;
mod sandbox;
#[cfg(test)]
mod tests;

use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tandem_shared::effects::Passage;

pub(crate) use self::files::MOST_OPEN_FILES;
pub(crate) use self::folder::Folder;
pub(crate) use self::record::Need;
use self::record::Tape;
pub use self::request::Permission;
pub(crate) use self::request::{Descriptor, HostFault, OpenMode, PathAction, Reason, Reply, Request};
use self::sandbox::Refusal;
pub use self::sandbox::Sandbox;

const LONGEST_LINE: usize = 1 << 20;

/// What answers a program's system calls. The default is an empty [`Sandbox`].
///
/// Clones share one sandbox, so what one reads the others miss. Those of a record each go on by themselves.
#[derive(Clone, Debug)]
pub struct Host {
    sandbox: Arc<Mutex<Sandbox>>,
    /// What is on the record is answered from there. The sandbox answers the rest, and that is added.
    tape: Option<Tape>,
    /// Whether the sandbox is out of reach, so that the run can look ahead and leave no mark.
    is_sealed: bool,
    /// Whether the sandbox has been asked anything since the last flush.
    is_flush_due: bool,
    /// What the program has written to its two streams, while someone wants to know.
    pub(crate) printed: Option<Passage>,
    /// What went wrong, after a [`HostFault::Broken`].
    failure: Option<HostError>,
}

/// A failure of one of the program's standard streams, or of a temporary file. The program is not to blame.
#[derive(Clone, Debug)]
pub struct HostError(Arc<AssertUnwindSafe<io::Error>>);

impl HostError {
    /// Whether an input only had nothing to give yet, and can be asked again.
    pub(crate) fn is_passing(&self) -> bool {
        self.0.kind() == io::ErrorKind::WouldBlock
    }
}

impl From<HostError> for io::Error {
    fn from(error: HostError) -> Self {
        Self::new(error.0.kind(), error.0.to_string())
    }
}

impl From<Sandbox> for Host {
    fn from(sandbox: Sandbox) -> Self {
        let sandbox = Arc::new(Mutex::new(sandbox));
        Self { sandbox, tape: None, is_sealed: false, is_flush_due: false, printed: None, failure: None }
    }
}

impl Default for Host {
    fn default() -> Self {
        Sandbox::default().into()
    }
}

impl Host {
    /// If it is a record, a checksum of all that the program was told.
    pub fn checksum(&self) -> Option<u32> {
        self.tape.as_ref().map(Tape::checksum)
    }

    fn sandbox(&self) -> MutexGuard<'_, Sandbox> {
        self.sandbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn ask(&mut self, request: Request<'_>) -> Result<Reply, HostFault> {
        let reply = self.answer(request).map_err(|refusal| self.fault(refusal))?;
        if let (Some(printed), Some(bytes)) = (&mut self.printed, request.printed()) {
            printed.extend(bytes);
        }
        Ok(reply)
    }

    fn answer(&mut self, request: Request<'_>) -> Result<Reply, Refusal> {
        if let Some(tape) = &mut self.tape {
            if let Some(reply) = tape.next_reply().map_err(|error| record_failure(&error))? {
                return Ok(reply);
            }
            if let Some(fault) = tape.fault() {
                return Err(Refusal::Limit(fault));
            }
        }
        if self.is_sealed {
            return request.printed().map(|_| Reply::Done).ok_or(Refusal::Limit(HostFault::Broken));
        }

        self.is_flush_due = true;
        let answer = self.sandbox().answer(request);
        match (&answer, &mut self.tape) {
            (_, None) => {}
            (Ok(reply), Some(tape)) => tape.add(reply).map_err(|error| record_failure(&error))?,
            (Err(Refusal::Limit(fault)), Some(tape)) => tape.end_with(*fault),
            (Err(Refusal::Stream(error)), _) if error.kind() == io::ErrorKind::WouldBlock => {}
            (Err(Refusal::Stream(_)), Some(tape)) => tape.end_with(HostFault::Broken),
        }
        answer
    }

    pub(crate) fn print(&mut self, bytes: &[u8]) -> Result<(), HostFault> {
        self.ask(Request::Write { to: Descriptor::OUTPUT, bytes })?;
        Ok(())
    }

    /// Up to `most` bytes of standard input, but none past the end of a line. There are none at the end of the input.
    pub(crate) fn read_within_line(&mut self, most: usize) -> Result<Vec<u8>, HostFault> {
        match self.ask(Request::ReadLine { most })? {
            Reply::Bytes(bytes) => Ok(bytes),
            _ => Ok(Vec::new()),
        }
    }

    /// The next line of standard input without its line end, or `None` at the end of the input.
    pub(crate) fn read_line(&mut self) -> Result<Option<Vec<u8>>, HostFault> {
        let mut line = self.read_within_line(LONGEST_LINE + 1)?;
        if line.len() > LONGEST_LINE {
            return Err(HostFault::LongLine);
        }
        if line.is_empty() {
            return Ok(None);
        }
        line.pop_if(|last| *last == b'\n');
        line.pop_if(|last| *last == b'\r');
        Ok(Some(line))
    }

    /// Passes on what the program has printed.
    pub(crate) fn flush(&mut self) -> Result<(), HostFault> {
        if !std::mem::take(&mut self.is_flush_due) {
            return Ok(());
        }
        let flushed = self.sandbox().flush();
        flushed.map_err(|error| self.fault(error.into()))
    }

    pub(crate) fn failure(&self) -> Option<HostError> {
        self.failure.clone()
    }

    /// Keeps every reply from now on, so that its clones can be told the same.
    pub(crate) fn record(&mut self, need: Need) {
        let tape = self.tape.get_or_insert_with(|| Tape::new(need));
        if need == Need::Essential {
            tape.make_essential();
        }
    }

    /// Whether it has kept every reply since [`Host::record`].
    pub(crate) fn has_whole_record(&self) -> bool {
        self.tape.as_ref().is_some_and(Tape::is_whole)
    }

    /// From now on, what is printed beyond the record is dropped, and any other request there ends the run.
    pub(crate) fn seal(&mut self) {
        self.is_sealed = true;
    }

    fn fault(&mut self, refusal: Refusal) -> HostFault {
        match refusal {
            Refusal::Limit(fault) => fault,
            Refusal::Stream(error) => {
                self.failure.get_or_insert_with(|| HostError(Arc::new(AssertUnwindSafe(error))));
                HostFault::Broken
            }
        }
    }
}

fn record_failure(error: &io::Error) -> Refusal {
    io::Error::other(format!("cannot keep what the program read in a temporary file: {error}")).into()
}
