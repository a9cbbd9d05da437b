//! One program or trace of a sweep.

use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use tandem_functional::{Execution, Options};
use tandem_shared::{Block, Header};
use tandem_timing::Settings;

use super::arguments::Arguments;
use super::snapshot::Snapshot;
use crate::arguments::MachineArguments;
use crate::configuring::{Configuration, files_in_folder};
use crate::failure::{Failure, Result};
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::paths::is_plain_file;
use crate::traces::{TraceFile, is_trace};

/// Where an input's blocks come from.
pub(super) enum Source {
    Program(Box<Execution>),
    Trace(Box<TraceFile>),
}

/// A program's files, and how it is to be executed.
struct Program {
    sources: Sources,
    options: Options,
}

impl Source {
    /// Loads `program`, or if there is none opens the trace `path`.
    fn open(path: &Path, program: Option<&Program>) -> Result<Self> {
        Ok(match program {
            Some(Program { sources, options }) => Self::Program(Box::new(sources.load(options)?)),
            None => Self::Trace(Box::new(TraceFile::open(path)?)),
        })
    }

    pub(super) fn header(&self) -> &Header {
        match self {
            Self::Program(execution) => execution.header(),
            Self::Trace(trace) => trace.header(),
        }
    }

    pub(super) fn next_block(&mut self, block: &mut Block) -> Result<bool> {
        match self {
            Self::Program(execution) => Ok(execution.next_block(block)),
            Self::Trace(trace) => trace.read_block(block),
        }
    }

    pub(super) fn finish(self) -> Result {
        match self {
            Self::Program(execution) => Failure::check_run(&execution.finish()),
            Self::Trace(trace) => Failure::check_end(&trace.finish()?),
        }
    }
}

pub(super) struct Input {
    path: PathBuf,
    /// None, for a trace.
    program: Option<Program>,
    pub(super) header: Header,
    /// The base settings, under each settings file.
    pub(super) bases: Vec<Settings>,
    /// One for each of its files, in their order; `None` if they cannot all be read again.
    snapshots: Option<Vec<Snapshot>>,
}

/// An input that has just been read and checked.
pub(super) struct Opened {
    pub(super) input: Input,
    /// There may be thousands of inputs, so only one that cannot be read again, such as a pipe, stays open.
    pub(super) open_source: Option<Source>,
}

/// One of the files that an input is made of.
struct InputFile<'a> {
    /// What it is for. A journal's checksum covers this word.
    role: &'static str,
    path: &'a Path,
}

impl Input {
    pub(super) fn open(path: &Path, arguments: &Arguments, outputs: &mut Outputs) -> Result<Opened> {
        let sources = if is_trace(path) { None } else { Some(Sources::locate(path, &arguments.files)?) };
        let machines = base_arguments(arguments);
        let mut configurations = Vec::new();
        for machine in &machines {
            configurations.push(match sources {
                Some(_) => Configuration::for_program(machine, path)?,
                None => Configuration::new(machine)?,
            });
        }

        let needs_results = configurations.iter().any(Configuration::needs_results);
        let options = if needs_results { arguments.execution.options() } else { arguments.execution.lean_options() };
        let program = sources.map(|sources| Program { sources, options });
        let files = files(path, program.as_ref());
        outputs.protect(files.iter().map(|file| file.path));
        let snapshots = snapshots(&files)?;
        let source = Source::open(path, program.as_ref())?;
        let header = source.header().clone();

        outputs.protect(files_in_folder(path));
        let mut bases = Vec::new();
        for configuration in configurations {
            let configured = configuration.settle(header.program().architecture())?;
            outputs.protect(configured.files);
            bases.push(configured.settings);
        }

        let open_source = if snapshots.is_some() { None } else { Some(source) };
        Ok(Opened { input: Self { path: path.to_owned(), program, header, bases, snapshots }, open_source })
    }

    pub(super) fn is_program(&self) -> bool {
        self.program.is_some()
    }

    /// The base settings under the first settings file.
    pub(super) fn first_base(&self) -> &Settings {
        &self.bases[0]
    }

    pub(super) fn reopen(&self) -> Result<Source> {
        let source = Source::open(&self.path, self.program.as_ref())?;
        for snapshot in self.snapshots.iter().flatten() {
            snapshot.check()?;
        }
        Ok(source)
    }

    /// Adds its files and its settings to a checksum.
    pub(super) fn hash(&self, hasher: &mut Hasher) -> Result {
        let Some(snapshots) = &self.snapshots else {
            return Err(Failure::new(format!("a journal needs plain files, and {} is not one", self.path.display())));
        };
        for (file, snapshot) in files(&self.path, self.program.as_ref()).iter().zip(snapshots) {
            hasher.update(format!("{} {}\n", file.role, snapshot.checksum).as_bytes());
        }
        for base in &self.bases {
            hasher.update(base.fingerprint().as_bytes());
        }
        Ok(())
    }
}

/// The files of `program`, or if there is none the trace `path`.
fn files<'a>(path: &'a Path, program: Option<&'a Program>) -> Vec<InputFile<'a>> {
    let Some(Program { sources, .. }) = program else { return vec![InputFile { role: "trace", path }] };
    let mut files = vec![InputFile { role: "program", path: &sources.code }];
    for source in &sources.state {
        files.push(InputFile { role: source.file.file_name(), path: &source.path });
    }
    files
}

/// `None` if any of `files` can be read only once.
fn snapshots(files: &[InputFile<'_>]) -> Result<Option<Vec<Snapshot>>> {
    if !files.iter().all(|file| is_plain_file(file.path)) {
        return Ok(None);
    }
    files.iter().map(|file| Snapshot::of(file.path)).collect::<Result<_>>().map(Some)
}

/// The options that give each base: one for each `--config`, or with none a single one.
fn base_arguments(arguments: &Arguments) -> Vec<MachineArguments> {
    let base = |config| MachineArguments { machine: arguments.machine, config, set: arguments.set.clone() };
    if arguments.config.is_empty() {
        vec![base(None)]
    } else {
        arguments.config.iter().cloned().map(Some).map(base).collect()
    }
}
