//! One program or trace that is to be timed many times.

use std::iter;
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use tandem_functional::{Execution, Host, Region};
use tandem_shared::trace::Detail;
use tandem_shared::{Block, Header};
use tandem_timing::Settings;

use super::Reading;
use super::snapshot::Snapshot;
use crate::arguments::{ExecutionArguments, MachineArguments};
use crate::configuring::{Configuration, ForeignKeys, files_in_folder};
use crate::executing::conclude;
use crate::failure::{Failure, Result};
use crate::hosting::Hosting;
use crate::loading::{Loaded, Sources, may_be_compiled};
use crate::outputs::Outputs;
use crate::paths::is_plain_file;
use crate::progress;
use crate::traces::{TraceFile, is_trace};

/// Where an input's blocks come from.
pub(crate) enum Source {
    Program(Box<Execution>),
    Trace(Box<TraceFile>),
}

/// A program's files, and how it is to be executed.
struct Program {
    sources: Sources,
    arguments: ExecutionArguments,
    detail: Detail,
    /// In words, what a compiled one is started with and which part is traced. Empty for the whole of any other.
    start: String,
    /// The files that its source includes.
    includes: Vec<PathBuf>,
    has_host: bool,
    /// What it was told when it ran, if it reads and writes and has done so.
    record: Option<Host>,
}

impl Program {
    /// Reads the program for the first time.
    fn open(sources: Sources, arguments: &ExecutionArguments, detail: Detail) -> Result<(Self, Source)> {
        let Loaded { execution, mut files } = sources.load(arguments, detail)?;
        let includes = files.split_off(sources.files().count());
        let has_host = execution.instruction_set().has_host();
        let start = start_in_words(&execution, &sources.region);
        let program = Self { sources, arguments: arguments.clone(), detail, start, includes, has_host, record: None };
        Ok((program, Source::Program(Box::new(execution))))
    }

    fn reopen(&self) -> Result<Source> {
        let execution = self.sources.load(&self.arguments, self.detail)?.execution;
        Ok(Source::Program(Box::new(execution.with_host(self.record.clone().unwrap_or_default()))))
    }
}

/// A journal's checksum covers this text, so it must not change.
fn start_in_words(execution: &Execution, region: &Region) -> String {
    let mut words = String::new();
    if execution.header().program().is_compiled() {
        let options = execution.options();
        for (role, texts) in [("argument", &options.arguments), ("variable", &options.environment)] {
            words.extend(texts.iter().map(|text| format!("{role} {}\n", text.as_encoded_bytes().escape_ascii())));
        }
        words += &format!("terminal {}\n", options.has_terminal);
    }
    if *region != Region::default() {
        let function = region.function.as_deref().unwrap_or_default();
        words += &format!("region {} {} {function}\n", region.skip, region.length.unwrap_or(0));
    }
    words
}

impl Source {
    fn of_trace(path: &Path) -> Result<Self> {
        Ok(Self::Trace(Box::new(TraceFile::open(path)?)))
    }

    /// Lets a program run to where its trace begins. If it ends before that, [`Source::finish`] says why.
    pub(super) fn fast_forward(&mut self) {
        if let Self::Program(execution) = self {
            execution.fast_forward();
        }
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

pub(crate) struct Input {
    pub(crate) path: PathBuf,
    /// None, for a trace.
    program: Option<Program>,
    pub(crate) header: Header,
    /// The base settings, for each choice of machine that it was opened with.
    pub(crate) bases: Vec<Settings>,
    /// One for each of its files, in their order, and then for each that it includes; `None` if they cannot all be read again.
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
    pub(super) fn open(
        path: &Path,
        arguments: &Reading<'_>,
        machines: &[MachineArguments],
        foreign_keys: ForeignKeys,
        outputs: &mut Outputs,
    ) -> Result<Opened> {
        let words = if may_be_compiled(path) { &arguments.inputs.words[..] } else { &[] };
        let sources =
            if is_trace(path) { None } else { Some(Sources::locate(path, arguments.files)?.with_words(words)) };
        let mut configurations = Vec::new();
        for machine in machines {
            let configuration = match sources {
                Some(_) => Configuration::for_program(machine, path)?,
                None => Configuration::new(machine)?,
            };
            configurations.push(configuration.with_foreign_keys(foreign_keys));
        }

        let needs_results = configurations.iter().any(Configuration::needs_results);
        let detail = if needs_results { Detail::Full } else { Detail::Lean };
        let files = files(path, sources.as_ref());
        outputs.protect(files.iter().map(|file| file.path));
        let mut snapshots = snapshots(&files)?;
        let (program, source) = match sources {
            Some(sources) => {
                Program::open(sources, arguments.execution, detail).map(|(program, source)| (Some(program), source))?
            }
            None => (None, Source::of_trace(path)?),
        };
        let header = source.header().clone();
        (arguments.check)(path, header.program().architecture())?;
        for include in program.iter().flat_map(|program| &program.includes) {
            outputs.protect([include]);
            if let Some(snapshots) = &mut snapshots {
                snapshots.push(Snapshot::of(include)?);
            }
        }

        if let Source::Program(execution) = &source {
            outputs.protect(execution.source_files());
        }
        outputs.protect(files_in_folder(path));
        let mut bases = Vec::new();
        for configuration in configurations {
            let configured = configuration.settle(header.program())?;
            outputs.protect(configured.files);
            bases.push(configured.settings);
        }

        let open_source = if snapshots.is_some() { None } else { Some(source) };
        Ok(Opened { input: Self { path: path.to_owned(), program, header, bases, snapshots }, open_source })
    }

    pub(super) fn is_program(&self) -> bool {
        self.program.is_some()
    }

    pub(super) fn has_host(&self) -> bool {
        self.program.as_ref().is_some_and(|program| program.has_host)
    }

    /// Lets a standard program do its reading and writing, once. Its trace is later made from a record of that.
    pub(super) fn run_once(
        &mut self,
        open_source: &mut Option<Source>,
        hosting: &mut Hosting<'_>,
        outputs: &mut Outputs,
    ) -> Result {
        let was_open = open_source.is_some();
        let source = open_source.take().map_or_else(|| self.reopen(), Ok)?;
        let (Source::Program(execution), Some(program)) = (source, &mut self.program) else { return Ok(()) };
        let host = hosting.next_host(&execution, outputs)?;
        let mut execution = execution.with_host(host).with_progress(progress::show);
        let finished = execution.run_ahead();
        progress::clear();
        conclude(&finished)?;
        program.record = Some(execution.host().clone());
        if was_open {
            // From here on the command shows its own progress.
            *open_source = Some(Source::Program(Box::new(execution.with_progress(|_| {}))));
        }
        Ok(())
    }

    /// The base settings under the first settings file, on the first machine.
    pub(crate) fn first_base(&self) -> &Settings {
        &self.bases[0]
    }

    pub(super) fn reopen(&self) -> Result<Source> {
        let source = self.program.as_ref().map_or_else(|| Source::of_trace(&self.path), Program::reopen)?;
        for snapshot in self.snapshots.iter().flatten() {
            snapshot.check()?;
        }
        Ok(source)
    }

    /// Adds its files and its settings to a checksum.
    pub(crate) fn hash(&self, hasher: &mut Hasher) -> Result {
        let Some(snapshots) = &self.snapshots else {
            return Err(Failure::new(format!("a journal needs plain files, and {} is not one", self.path.display())));
        };
        let files = files(&self.path, self.program.as_ref().map(|program| &program.sources));
        let roles = files.iter().map(|file| file.role).chain(iter::repeat("include"));
        for (role, snapshot) in roles.zip(snapshots) {
            hasher.update(format!("{role} {}\n", snapshot.checksum).as_bytes());
        }
        if let Some(input) = self.program.as_ref().and_then(|program| program.record.as_ref()?.checksum()) {
            hasher.update(format!("{} {input}\n", self.header.program().dialect().unwrap_or_default()).as_bytes());
        }
        if let Some(program) = &self.program {
            hasher.update(program.start.as_bytes());
        }
        for base in &self.bases {
            hasher.update(base.fingerprint().as_bytes());
        }
        Ok(())
    }
}

/// The files of a program's `sources`, or if there are none the trace `path`.
fn files<'a>(path: &'a Path, sources: Option<&'a Sources>) -> Vec<InputFile<'a>> {
    let Some(sources) = sources else { return vec![InputFile { role: "trace", path }] };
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
