//! From the bytes of an ELF file to a program that can run, or to what its user should do instead.

use std::path::PathBuf;
use std::sync::Arc;

use tandem_shared::Diagnostic;

use super::Execution;
use crate::debug_info::Compiled;
use crate::executable::{Executable, Identity, Layout, Unfit};
use crate::isa::InstructionSet;
use crate::options::Options;

impl Execution {
    /// The longest file that [`Execution::of_executable`] takes.
    pub const MOST_EXECUTABLE_BYTES: u64 = 64 << 20;

    /// Readies the compiled program whose file has these `bytes`, and is called `name`.
    pub fn of_executable(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Self, Diagnostic> {
        if bytes.len() as u64 > Self::MOST_EXECUTABLE_BYTES {
            let error = Diagnostic::new(format!("{name} is over the limit of 64 MiB"));
            return Err(error.help("`-g1` in place of `-g` keeps its lines, and makes it much smaller"));
        }
        let identity = Identity::read(&bytes).map_err(|unfit| refusal(name, unfit))?;
        let mut candidates = InstructionSet::all().iter().filter_map(|&set| Some((set, set.compiled()?)));
        let Some((set, compiled)) = candidates.find(|(_, compiled)| compiled.machine == identity.machine) else {
            let message = format!("{name} is a program for {}, which Tandem does not run", identity.architecture());
            return Err(Diagnostic::new(message).help(InstructionSet::advice_on_compiling()));
        };

        let layout = Layout::read(&bytes, identity).map_err(|unfit| refusal(name, unfit))?;
        let executable = Arc::new(Executable::new(name, bytes, layout, options));
        let launched = (compiled.launch)(&executable, options)?;
        let compiled = launched.code.clone().map(|code| Compiled { executable, code });
        Ok(Self { compiled, ..Self::of_launched(set, launched, options) })
    }

    /// The source files of a compiled program that the text of its lines is read from. Any other program has none.
    pub fn source_files(&self) -> Vec<PathBuf> {
        self.compiled.as_ref().map(|compiled| compiled.executable.source_files()).unwrap_or_default()
    }
}

fn refusal(name: &str, unfit: Unfit) -> Diagnostic {
    let error = Diagnostic::new(format!("{name} {unfit}"));
    match unfit {
        Unfit::Damaged(_) => error.help("copy it or compile it again"),
        Unfit::Dynamic => error.help("link it with `-static`"),
        Unfit::Unlinked => error.help("link it: leave out `-c`, and add `-static`"),
        Unfit::Wide | Unfit::NoProgram => error.help(InstructionSet::advice_on_compiling()),
    }
}
