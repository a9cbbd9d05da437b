//! Runs the command in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
pub(crate) use tandem_testing::{Trace, root, says, testcase};

/// A command that takes longer than this has hung.
const TIMEOUT: Duration = Duration::from_secs(120);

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

    /// Copies all that the folder `from` holds.
    pub(crate) fn copy(&self, from: &Path, to: &str) -> &Self {
        for entry in fs::read_dir(from).unwrap() {
            let path = entry.unwrap().path();
            let name = format!("{to}/{}", path.file_name().unwrap().display());
            if path.is_dir() {
                self.copy(&path, &name);
            } else {
                self.write(&name, fs::read(&path).unwrap());
            }
        }
        self
    }

    /// The names in `folder`, sorted.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.path(folder)).unwrap() {
            names.push(entry.unwrap().file_name().into_string().unwrap());
        }
        names.sort();
        names
    }

    /// `line` is what a user would type after `tandem`.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tandem"));
        command.current_dir(self.0.path()).env_remove("COLUMNS");
        for word in shlex::split(line).unwrap() {
            match word.strip_prefix('@') {
                Some(name) => command.arg(testcase(name)),
                None => command.arg(word),
            };
        }
        command
    }

    /// Runs a command with `input` on its standard input.
    pub(crate) fn feed(&self, line: &str, input: &[u8]) -> Done {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        let output = command.write_stdin(input).timeout(TIMEOUT).output().unwrap();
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

    /// Runs a command that must succeed, with nothing on standard error.
    #[track_caller]
    pub(crate) fn is_quiet(&self, line: &str) {
        let done = self.run(line);
        assert_eq!((done.code, done.err.as_str()), (Some(0), ""), "tandem {line}");
    }

    /// Runs a command that must succeed, with one warning that says all of `parts`.
    #[track_caller]
    pub(crate) fn warns(&self, line: &str, parts: &[&str]) {
        let done = self.run(line);
        assert_eq!((done.code, done.err.matches("warning:").count()), (Some(0), 1), "tandem {line}\n{}", done.err);
        says(&done.err, parts);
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

/// A JSON object without the names of the files, so that runs from different files can be compared.
pub(crate) fn parse(json: &[u8]) -> Value {
    let mut value: Value = serde_json::from_slice(json).unwrap();
    value.as_object_mut().unwrap().remove("files");
    value
}
