//! The programs and traces of a command that times each of them many times.

mod input;
mod snapshot;
mod store;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_shared::Architecture;

use self::input::Opened;
pub(crate) use self::input::{Input, Source};
pub(crate) use self::snapshot::Snapshot;
pub(crate) use self::store::{Filling, Store};
use crate::arguments::{ExecutionArguments, HostArguments, MachineArguments, ProgramArguments};
use crate::configuring::ForeignKeys;
use crate::failure::Result;
use crate::hosting::{HAS_NO_HOST, Hosting, StandardOutput};
use crate::loading::{IS_NOT_COMPILED, may_be_compiled};
use crate::outputs::Outputs;

// The words of such a command. A doc comment here would be taken for the command's help.
#[derive(Debug, Args)]
pub(crate) struct InputArguments {
    /// Compiled programs, assembly files, program folders or traces
    #[arg(value_name = "INPUT", required_unless_present = "words")]
    pub(crate) paths: Vec<PathBuf>,
    /// The arguments of each compiled program
    #[arg(value_name = "ARGUMENT", last = true)]
    words: Vec<OsString>,
}

impl InputArguments {
    /// With no compiled program to take them, the words after `--` are further inputs.
    pub(crate) fn settle(&mut self) {
        if !self.paths.iter().any(|path| may_be_compiled(path)) {
            self.paths.extend(self.words.drain(..).map(PathBuf::from));
        }
    }
}

/// Those of a command's arguments that say what its inputs are, and how they are executed.
pub(crate) struct Reading<'a> {
    pub(crate) inputs: &'a InputArguments,
    pub(crate) files: &'a ProgramArguments,
    pub(crate) execution: &'a ExecutionArguments,
    pub(crate) host: &'a HostArguments,
    /// Refuses an input that the command has no use for, before its settings are read.
    pub(crate) check: fn(&Path, &Architecture) -> Result,
}

/// Inputs that have been read and checked.
pub(crate) struct Inputs {
    /// At least one.
    pub(crate) inputs: Vec<Input>,
    /// For each, its source if that cannot be opened again. Threads cannot share these.
    pub(crate) open_sources: Vec<Option<Source>>,
}

impl Reading<'_> {
    /// Reads every input, and finds its settings for each of `machines`.
    pub(crate) fn open(
        &self,
        machines: &[MachineArguments],
        foreign_keys: ForeignKeys,
        outputs: &mut Outputs,
    ) -> Result<Inputs> {
        let mut inputs = Vec::new();
        let mut open_sources = Vec::new();
        for path in &self.inputs.paths {
            let Opened { input, open_source } = Input::open(path, self, machines, foreign_keys, outputs)?;
            inputs.push(input);
            open_sources.push(open_source);
        }
        Ok(Inputs { inputs, open_sources })
    }

    /// Lets each standard program do its reading and writing. `open_sources` has an entry for each input.
    pub(crate) fn run_once(
        &self,
        inputs: &mut [Input],
        open_sources: &mut [Option<Source>],
        outputs: &mut Outputs,
    ) -> Result {
        outputs.protect(&self.host.stdin);
        // Standard output is for the command's results.
        let mut hosting = Hosting::new(self.host, StandardOutput::Claimed);
        for (input, open_source) in inputs.iter_mut().zip(open_sources).filter(|(input, _)| input.has_host()) {
            input.run_once(open_source, &mut hosting, outputs)?;
        }
        Ok(())
    }

    /// Points out each option that makes no difference to `inputs`.
    pub(crate) fn check_options(&self, inputs: &[Input]) -> Result {
        let programs = inputs.iter().filter(|input| input.is_program());
        let architectures: Vec<&Architecture> =
            programs.map(|input| &**input.header.program().architecture()).collect();
        if architectures.is_empty() {
            let why = "every input is a trace, whose program has already run";
            self.files.check_unused(why)?;
            self.execution.warn_of_all(why);
            self.host.warn_of_all(why);
            return Ok(());
        }
        if !inputs.iter().any(Input::has_host) {
            self.host.warn_of_all(HAS_NO_HOST);
        }

        if !inputs.iter().any(|input| input.is_program() && input.header.program().is_compiled()) {
            self.files.launch.warn_of_all(IS_NOT_COMPILED);
        }
        if let Some(trace) = inputs.iter().find(|input| !input.is_program()) {
            self.files.region.check_unused(&format!("{} is a trace", trace.path.display()))?;
        }
        self.execution.warn_of_other_sets(&architectures);
        if !inputs[0].bases.iter().any(|base| base.declaration().uses_results) {
            self.execution.warn_if_lean();
        }
        Ok(())
    }
}
