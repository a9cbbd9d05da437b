//! One program or trace of a sweep.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use tandem_functional::{Execution, Options};
use tandem_shared::{Block, Header};
use tandem_timing::Settings;

use super::arguments::Arguments;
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
        let source = Source::open(path, program.as_ref())?;
        let header = source.header().clone();

        outputs.protect(files_in_folder(path));
        let mut bases = Vec::new();
        for configuration in configurations {
            let configured = configuration.settle(header.program().architecture())?;
            outputs.protect(configured.files);
            bases.push(configured.settings);
        }

        let input = Self { path: path.to_owned(), program, header, bases };
        outputs.protect(input.files().iter().map(|file| file.path));
        let open_source = if input.can_be_read_again() { None } else { Some(source) };
        Ok(Opened { input, open_source })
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
        if *source.header() != self.header {
            return Err(Failure::new(format!("{} has changed since the sweep began", self.path.display())));
        }
        Ok(source)
    }

    /// Adds its files and its settings to a checksum.
    pub(super) fn hash(&self, hasher: &mut Hasher) -> Result {
        if !self.can_be_read_again() {
            return Err(Failure::new(format!("a journal needs plain files, and {} is not one", self.path.display())));
        }
        for InputFile { role, path } in self.files() {
            let checksum = checksum(path).map_err(|error| Failure::unreadable(path, &error))?;
            hasher.update(format!("{role} {checksum}\n").as_bytes());
        }
        for base in &self.bases {
            hasher.update(base.fingerprint().as_bytes());
        }
        Ok(())
    }

    fn files(&self) -> Vec<InputFile<'_>> {
        let Some(program) = &self.program else { return vec![InputFile { role: "trace", path: &self.path }] };
        let mut files = vec![InputFile { role: "program", path: &program.sources.code }];
        for source in &program.sources.state {
            files.push(InputFile { role: source.file.file_name(), path: &source.path });
        }
        files
    }

    fn can_be_read_again(&self) -> bool {
        self.files().iter().all(|file| is_plain_file(file.path))
    }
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

fn checksum(path: &Path) -> io::Result<u32> {
    let mut reader = BufReader::new(File::open(path)?);
    let mut hasher = Hasher::new();
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(hasher.finalize());
        }
        hasher.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
}
