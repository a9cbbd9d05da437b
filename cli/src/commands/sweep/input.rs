//! One program or trace of a sweep.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use tandem_functional::Execution;
use tandem_shared::{Block, Header};
use tandem_timing::{Machine, Settings};

use super::Arguments;
use crate::arguments::MachineArguments;
use crate::failure::{Failure, Result};
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::traces::{TraceFile, is_plain_file, is_trace};

/// Where an input's blocks come from.
pub(super) enum Source {
    Program(Box<Execution>),
    Trace(Box<TraceFile>),
}

impl Source {
    fn open(path: &Path, program: Option<&Sources>, arguments: &Arguments) -> Result<Self> {
        let Some(program) = program else { return Ok(Self::Trace(Box::new(TraceFile::open(path)?))) };
        let mut options = arguments.execution.options();
        options.lean |= arguments.machine != Some(Machine::Aras);
        Ok(Self::Program(Box::new(program.load(options)?)))
    }

    fn header(&self) -> &Header {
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
    program: Option<Sources>,
    pub(super) header: Header,
    /// The base settings, under each settings file.
    pub(super) bases: Vec<Settings>,
}

impl Input {
    /// Reads and checks `path`. There may be thousands of inputs, so only one that cannot be read again stays open.
    pub(super) fn open(path: &Path, arguments: &Arguments, outputs: &mut Outputs) -> Result<(Self, Option<Source>)> {
        let program = (!is_trace(path)).then(|| Sources::locate(path, &arguments.files)).transpose()?;
        let source = Source::open(path, program.as_ref(), arguments)?;
        let own_config = program.as_ref().and_then(|program| program.config.clone());
        let mut input = Self { path: path.to_owned(), program, header: source.header().clone(), bases: Vec::new() };
        outputs.protect(input.files().into_iter().map(|(_, path)| path).chain(&own_config));
        for config in arguments.config.iter().cloned().map(Some).chain(arguments.config.is_empty().then_some(None)) {
            let machine = MachineArguments { machine: arguments.machine, config, set: arguments.set.clone() };
            let configured = machine.configure(input.header.program().isa(), own_config.as_ref())?;
            outputs.protect(configured.files);
            input.bases.push(configured.settings);
        }
        let kept = Some(source).filter(|_| !input.can_be_read_again());
        Ok((input, kept))
    }

    /// The files that it is made of, each with its role.
    fn files(&self) -> Vec<(&'static str, &PathBuf)> {
        let Some(program) = &self.program else { return vec![("trace", &self.path)] };
        let state = program.state.iter().map(|(file, path)| (file.file_name(), path));
        [("program", &program.code)].into_iter().chain(state).collect()
    }

    fn can_be_read_again(&self) -> bool {
        self.files().iter().all(|(_, path)| is_plain_file(path))
    }

    pub(super) fn reopen(&self, arguments: &Arguments) -> Result<Source> {
        let source = Some(Source::open(&self.path, self.program.as_ref(), arguments)?);
        let changed = || Failure::new(format!("{} has changed since the sweep began", self.path.display()));
        source.filter(|source| *source.header() == self.header).ok_or_else(changed)
    }

    /// Adds its files and its settings to a checksum.
    pub(super) fn hash(&self, hasher: &mut Hasher) -> Result {
        if !self.can_be_read_again() {
            return Err(Failure::new(format!("a journal needs plain files, and {} is not one", self.path.display())));
        }
        for (role, path) in self.files() {
            let checksum = checksum(path).map_err(|error| Failure::unreadable(path, &error))?;
            hasher.update(format!("{role} {checksum}\n").as_bytes());
        }
        self.bases.iter().for_each(|base| hasher.update(base.fingerprint().as_bytes()));
        Ok(())
    }
}

fn checksum(path: &Path) -> io::Result<u32> {
    let (mut reader, mut hasher) = (BufReader::new(File::open(path)?), Hasher::new());
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hasher.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
    Ok(hasher.finalize())
}
