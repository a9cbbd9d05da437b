//! Running programs in the process, and the command in a scratch folder.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use serde_json::Value;
use tandem_functional::{Execution, Finished, Options, StateFile, assemble};
use tandem_shared::{Block, Header, State, Text};
use tandem_timing::{Cause, Machine, Observer, Settings, Simulation, Summary};
use tandem_views::{JsonReport, Run, Subject, Views};

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub(crate) fn testcase(name: &str) -> PathBuf {
    root().join("testcases").join(name)
}

/// A run, with its trace in memory.
pub(crate) struct Trace {
    pub(crate) header: Header,
    pub(crate) blocks: Vec<Block>,
    pub(crate) finished: Finished,
}

impl Trace {
    pub(crate) fn of(source: &str) -> Self {
        Self::with(source, &[], &Options::default())
    }

    pub(crate) fn with(source: &str, files: &[(StateFile, &str)], options: &Options) -> Self {
        let program = assemble(Text::new("program", source), options).unwrap_or_else(|errors| panic!("{errors}"));
        let mut state = State::new(program.isa());
        files.iter().for_each(|(file, text)| file.load(&Text::new("state", text), &mut state).unwrap());
        let (mut execution, mut block) = (Execution::new(Arc::new(program), state, options).unwrap(), Block::default());
        let blocks = std::iter::from_fn(|| execution.next_block(&mut block).then(|| block.clone())).collect();
        Self { header: execution.header().clone(), blocks, finished: execution.finish() }
    }

    pub(crate) fn testcase(name: &str) -> Self {
        let read = |file: &str| fs::read_to_string(testcase(name).join(file)).ok();
        let files = [StateFile::Data, StateFile::Registers, StateFile::ScalarMemory, StateFile::VectorMemory];
        let texts = files.map(|file| read(file.file_name()));
        let files: Vec<_> =
            files.into_iter().zip(&texts).filter_map(|(file, text)| Some((file, text.as_deref()?))).collect();
        Self::with(&read("inst.txt").or(read("Code.asm")).unwrap(), &files, &Options::default())
    }

    pub(crate) fn observe<O: Observer>(&self, settings: &Settings, observer: O) -> (Summary, O) {
        assert_eq!(self.finished.error, None);
        let mut simulation = Simulation::new(&self.header, settings, observer).unwrap();
        self.blocks.iter().for_each(|block| simulation.feed(block).unwrap());
        simulation.finish().unwrap()
    }

    pub(crate) fn time(&self, settings: &Settings) -> Summary {
        self.observe(settings, ()).0
    }

    /// The summary, and the JSON rows of `window`.
    pub(crate) fn rows(&self, settings: &Settings, window: RangeInclusive<u64>) -> (Summary, Vec<Value>) {
        let (subject, mut json) = (Subject { header: &self.header, settings }, Vec::new());
        let mut views = Views::new(subject);
        views.add(JsonReport::new(subject, &mut json).unwrap(), window);
        let (summary, views) = self.observe(settings, views);
        views.finish(&Run::new(&self.header, settings, &summary)).unwrap();
        (summary, serde_json::from_slice::<Value>(&json).unwrap()["rows"].as_array().unwrap().clone())
    }
}

pub(crate) const WHOLE: RangeInclusive<u64> = 1..=u64::MAX;

/// `assignments` are like `a=1 b=2`.
pub(crate) fn settings(machine: Machine, assignments: &str) -> Settings {
    let mut settings = Settings::new(machine);
    for (key, value) in assignments.split_whitespace().map(|assignment| assignment.split_once('=').unwrap()) {
        settings.set(key, value).unwrap_or_else(|errors| panic!("{errors}"));
    }
    settings
}

pub(crate) fn cycles_of(summary: &Summary, cause: Cause) -> u64 {
    summary.breakdown().into_iter().find(|&(own, _)| own == cause).unwrap().1
}

/// What a command did.
#[derive(Debug)]
pub(crate) struct Done {
    pub(crate) code: Option<i32>,
    pub(crate) out: Vec<u8>,
    pub(crate) err: String,
}

impl Done {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.out).into_owned()
    }
}

/// A folder to run commands in. A word that begins with `@` names one of the testcases.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn copy(&self, from: &Path, to: &str) -> &Self {
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = format!("{to}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy(&entry.path(), &name)
            } else {
                self.write(&name, fs::read(entry.path()).unwrap())
            };
        }
        self
    }

    /// The names in `folder`, sorted.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tandem"));
        let word = |word: String| word.strip_prefix('@').map_or(PathBuf::from(&word), testcase);
        command.args(shlex::split(line).unwrap().into_iter().map(word)).current_dir(self.0.path());
        command
    }

    pub(crate) fn feed(&self, line: &str, input: &[u8]) -> Done {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        let output = command.write_stdin(input).timeout(std::time::Duration::from_secs(120)).output().unwrap();
        Done {
            code: output.status.code(),
            out: output.stdout,
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    pub(crate) fn run(&self, line: &str) -> Done {
        self.feed(line, b"")
    }

    /// Runs a command that must succeed, and gives what it printed.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        let done = self.run(line);
        assert_eq!(done.code, Some(0), "tandem {line}\n{}{}", done.text(), done.err);
        done.text()
    }

    /// The object that `--json` prints, without the names of the files.
    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        parse(self.ok(&format!("{line} --json")).as_bytes())
    }

    /// Runs a command that must exit with `code`, saying all of `parts`.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, code: i32, parts: &[&str]) {
        let done = self.run(line);
        assert_eq!(done.code, Some(code), "tandem {line}\n{}{}", done.text(), done.err);
        says(&(done.text() + &done.err), parts);
    }
}

pub(crate) fn parse(json: &[u8]) -> Value {
    let mut value: Value = serde_json::from_slice(json).unwrap();
    value.as_object_mut().unwrap().remove("files");
    value
}

#[track_caller]
pub(crate) fn says(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in:\n{text}"));
}
