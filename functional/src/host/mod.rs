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

pub(crate) use self::files::MOST_OPEN_FILES;
pub(crate) use self::folder::Folder;
use self::record::{Playback, Recording};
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
    source: Source,
    /// What went wrong, after a [`HostFault::Broken`].
    failure: Option<HostError>,
}

#[derive(Clone, Debug)]
enum Source {
    Live(Arc<Mutex<Live>>),
    /// The run that was recorded met the fault, if there is one, after its last reply.
    Recorded {
        playback: Playback,
        fault: Option<HostFault>,
    },
}

#[derive(Debug)]
struct Live {
    sandbox: Sandbox,
    recording: Option<Recording>,
    fault: Option<HostFault>,
}

/// A failure of one of the program's standard streams, or of a temporary file. The program is not to blame.
#[derive(Clone, Debug)]
pub struct HostError(Arc<AssertUnwindSafe<io::Error>>);

impl From<HostError> for io::Error {
    fn from(error: HostError) -> Self {
        Self::new(error.0.kind(), error.0.to_string())
    }
}

impl From<Sandbox> for Host {
    fn from(sandbox: Sandbox) -> Self {
        let live = Live { sandbox, recording: None, fault: None };
        Self { source: Source::Live(Arc::new(Mutex::new(live))), failure: None }
    }
}

impl Default for Host {
    fn default() -> Self {
        Sandbox::default().into()
    }
}

fn lock(live: &Mutex<Live>) -> MutexGuard<'_, Live> {
    live.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Host {
    /// If it is a record, a checksum of all that the program was told.
    pub fn checksum(&self) -> Option<u32> {
        match &self.source {
            Source::Live(_) => None,
            Source::Recorded { playback, .. } => Some(playback.checksum),
        }
    }

    pub(crate) fn ask(&mut self, request: Request<'_>) -> Result<Reply, HostFault> {
        let answer = match &mut self.source {
            Source::Live(live) => lock(live).answer(request),
            Source::Recorded { playback, fault } => {
                playback.next_reply().map_err(|error| fault.map_or_else(|| record_failure(&error), Refusal::Limit))
            }
        };
        answer.map_err(|refusal| self.fault(refusal))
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
        let Source::Live(live) = &self.source else { return Ok(()) };
        let flushed = lock(live).sandbox.flush();
        flushed.map_err(|error| self.fault(error.into()))
    }

    pub(crate) fn failure(&self) -> Option<HostError> {
        self.failure.clone()
    }

    /// Keeps every reply from now on.
    pub(crate) fn start_recording(&mut self) {
        if let Source::Live(live) = &self.source {
            lock(live).recording = Some(Recording::new());
        }
    }

    /// Becomes the record of the replies since [`Host::start_recording`].
    pub(crate) fn rewind(&mut self) {
        let Source::Live(live) = &self.source else { return };
        let mut live = lock(live);
        let (recording, fault) = (live.recording.take(), live.fault);
        drop(live);
        match recording.map(Recording::finish) {
            Some(Ok(playback)) => self.source = Source::Recorded { playback, fault },
            Some(Err(error)) => _ = self.fault(record_failure(&error)),
            None => {}
        }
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

impl Live {
    fn answer(&mut self, request: Request<'_>) -> Result<Reply, Refusal> {
        let answer = self.sandbox.answer(request);
        match (&answer, &mut self.recording) {
            (Ok(reply), Some(recording)) => recording.add(reply).map_err(|error| record_failure(&error))?,
            (Ok(_), None) => {}
            (Err(Refusal::Limit(fault)), _) => self.fault = Some(*fault),
            (Err(Refusal::Stream(_)), _) => self.fault = Some(HostFault::Broken),
        }
        answer
    }
}

fn record_failure(error: &io::Error) -> Refusal {
    io::Error::other(format!("cannot keep what the program read in a temporary file: {error}")).into()
}
