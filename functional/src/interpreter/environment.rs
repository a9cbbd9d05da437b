//! What an interpreter can reach apart from its program and its state.

use tandem_shared::effects::{Filled, Passage};
use tandem_shared::text::quote;
use tandem_shared::{Address, Pc};

use super::{CallStack, Fault};
use crate::host::{Descriptor, Host, HostFault, MOST_OPEN_FILES, OpenMode, PathAction, Reason, Reply, Request};

/// More slips than this are usually one mistake repeated.
const MOST_SLIPS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    pub(crate) host: Host,
    /// The instructions that ran before this call of the interpreter. A program's clock counts these.
    pub(crate) executed: u64,
    pub(crate) slips: Vec<Slip>,
    /// Those of a compiled program are always followed, and any other's only for debugging.
    pub(crate) calls: CallStack,
    /// Whether the turn's sink wants to hear of `filled`.
    pub(crate) is_debugging: bool,
    /// What the system has put into memory for the instruction that it is serving.
    pub(crate) filled: Vec<Filled>,
}

/// A mistake after which the run goes on, as it does in the simulator that the program was written for.
#[derive(Clone, Debug)]
pub(crate) struct Slip {
    pub(crate) pc: Pc,
    pub(crate) message: String,
    pub(crate) advice: Option<&'static str>,
}

impl Environment {
    /// The system has put `bytes` at `address`.
    pub(crate) fn note_fill(&mut self, address: Address, bytes: &[u8]) {
        if self.is_debugging && !bytes.is_empty() {
            let mut passage = Passage::default();
            passage.extend(bytes);
            self.filled.push(Filled { address, bytes: passage });
        }
    }

    /// Notes the first slip of the instruction at `pc`.
    #[cold]
    pub(crate) fn slip(&mut self, pc: Pc, slip: &dyn Fault) {
        if self.slips.len() < MOST_SLIPS && self.slips.iter().all(|slip| slip.pc != pc) {
            self.slips.push(Slip { pc, message: slip.to_string(), advice: slip.advice() });
        }
    }

    /// Notes a slip unless one with its message has been. One instruction of a library makes the calls of all the rest.
    #[cold]
    pub(crate) fn slip_once(&mut self, pc: Pc, slip: &dyn Fault) {
        let message = slip.to_string();
        if self.slips.len() < MOST_SLIPS && self.slips.iter().all(|slip| slip.message != message) {
            self.slips.push(Slip { pc, message, advice: slip.advice() });
        }
    }

    /// Does `action` at `path` for the instruction at `pc`. If it fails only because of the sandbox, the user is
    /// told, since the program cannot know that.
    pub(crate) fn at_path(&mut self, pc: Pc, path: &[u8], action: PathAction<'_>) -> Result<Reply, HostFault> {
        let reply = self.host.ask(Request::AtPath { path, action })?;
        match reply {
            Reply::NotGranted => self.slip(pc, &KeptFrom::NotGranted(attempt(path, action))),
            Reply::Failed(Reason::TooManyOpen) => self.slip(pc, &KeptFrom::TooManyOpen(attempt(path, action))),
            _ => {}
        }
        Ok(reply)
    }

    /// Opens a file for the instruction at `pc`.
    pub(crate) fn open(&mut self, pc: Pc, path: &[u8], mode: OpenMode) -> Result<Option<Descriptor>, HostFault> {
        match self.at_path(pc, path, PathAction::Open(mode))? {
            Reply::Opened(descriptor) => Ok(Some(descriptor)),
            _ => Ok(None),
        }
    }
}

/// What a program has tried to do, such as "open `notes`".
fn attempt(path: &[u8], action: PathAction<'_>) -> String {
    let quoted = |path: &[u8]| quote(&String::from_utf8_lossy(path));
    let path = quoted(path);
    match action {
        PathAction::Open(_) | PathAction::Inspect | PathAction::ReadLink | PathAction::List => format!("open {path}"),
        PathAction::MakeFolder => format!("make {path}"),
        PathAction::RemoveFolder | PathAction::RemoveFile => format!("remove {path}"),
        PathAction::Rename { to } => format!("rename {path} to {}", quoted(to)),
    }
}

/// Why the sandbox has kept a program from the [`attempt`] that this holds.
#[derive(Debug, thiserror::Error)]
enum KeptFrom {
    #[error("the program cannot {0}, since it has been granted no folder for that")]
    NotGranted(String),
    #[error("the program cannot {0}, since it is at the limit of {MOST_OPEN_FILES} open files")]
    TooManyOpen(String),
}

impl Fault for KeptFrom {
    fn advice(&self) -> Option<&'static str> {
        Some(match self {
            Self::NotGranted(_) => "`--dir PATH` grants a folder, and `--read-dir PATH` grants it only for reading",
            Self::TooManyOpen(_) => "close each file once it is done with",
        })
    }
}
