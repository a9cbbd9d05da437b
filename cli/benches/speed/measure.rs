//! The cost of whole processes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub(crate) const RUNS: usize = 15;
/// For commands so short that a few runs could all fall in one busy moment of the host.
pub(crate) const MANY_RUNS: usize = 100;
/// For commands that take a second or more.
pub(crate) const FEW_RUNS: usize = 3;

/// Times are seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub(crate) user: f64,
    /// User and system time, of all threads.
    pub(crate) cpu: f64,
    pub(crate) wall: f64,
    /// Peak memory. Linux counts the parent's peak as the child's too, so the benchmark must itself stay small.
    pub(crate) mebibytes: f64,
}

/// A scratch folder in which commands are run.
pub(crate) struct Bench(tempfile::TempDir);

impl Bench {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Copies the files of `folder` into a folder called `name`.
    pub(crate) fn copy(&self, folder: &Path, name: &str) {
        fs::create_dir_all(self.path(name)).expect("a folder");
        for entry in fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display())).flatten() {
            fs::write(self.path(name).join(entry.file_name()), fs::read(entry.path()).expect("a file"))
                .expect("a copy");
        }
    }

    /// `arguments` may end in `< FILE`, which is then its input.
    fn command(&self, program: &Path, arguments: &str) -> Command {
        let (arguments, input) = match arguments.split_once(" < ") {
            Some((arguments, file)) => (arguments, fs::File::open(self.path(file)).expect("an input").into()),
            None => (arguments, Stdio::null()),
        };
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(input);
        command
    }

    /// The least of each figure over `runs`; `None` if `program` is not installed.
    pub(crate) fn best(&self, runs: usize, program: impl AsRef<Path>, arguments: &str) -> Option<Cost> {
        let run = || {
            let mut command = self.command(program.as_ref(), arguments);
            command.stdout(Stdio::null()).stderr(Stdio::null());
            let start = Instant::now();
            let used = command.spawn().ok()?.wait4().expect("a child");
            assert!(used.status.success(), "{} {arguments} failed", program.as_ref().display());
            let (user, system) = (used.rusage.utime.as_secs_f64(), used.rusage.stime.as_secs_f64());
            Some(Cost {
                user,
                cpu: user + system,
                wall: start.elapsed().as_secs_f64(),
                mebibytes: used.rusage.maxrss as f64 / 1_048_576.0,
            })
        };
        let least = |a: Cost, b: Cost| Cost {
            user: a.user.min(b.user),
            cpu: a.cpu.min(b.cpu),
            wall: a.wall.min(b.wall),
            mebibytes: a.mebibytes.min(b.mebibytes),
        };
        (0..runs).map(|_| run()).collect::<Option<Vec<Cost>>>()?.into_iter().reduce(least)
    }

    pub(crate) fn tandem(&self, runs: usize, arguments: &str) -> Cost {
        self.best(runs, env!("CARGO_BIN_EXE_tandem"), arguments).expect("tandem is built")
    }

    /// How many instructions `program` executes. Its own arguments and input may follow its name.
    pub(crate) fn instructions(&self, program: &str) -> f64 {
        let output =
            self.command(Path::new(env!("CARGO_BIN_EXE_tandem")), &format!("functional --json {program}")).output();
        let json: serde_json::Value = serde_json::from_slice(&output.expect("tandem is built").stdout).expect("JSON");
        json["instructions"].as_f64().expect("a count")
    }

    pub(crate) fn bytes(&self, name: &str) -> f64 {
        fs::metadata(self.path(name)).expect("a file").len() as f64
    }
}
