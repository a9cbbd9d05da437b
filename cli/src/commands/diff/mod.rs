//! `tandem diff`: whether two things agree, and where they first do not.

mod dumps;
mod tables;
mod traces;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use tandem_functional::Dump;
use tandem_shared::text::printable;
use tandem_shared::{End, Isa, State, Text};

use self::dumps::Side;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::loading::find;
use crate::traces::{TraceFile, is_standard_stream, is_trace};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A dump, a folder of dumps, a trace or a result.txt
    a: PathBuf,
    /// What to compare it with
    b: PathBuf,
}

/// What a comparison found.
#[derive(Debug, Default)]
struct Findings {
    lines: Vec<String>,
    compared: usize,
    differs: bool,
}

impl Findings {
    fn same(&mut self, line: String) {
        self.compared += 1;
        self.lines.push(line);
    }

    fn one_sided(&mut self, name: &str, is_difference: bool) {
        self.differs |= is_difference;
        self.lines.push(format!("{name}: not compared, as the other side has none"));
    }

    fn different(&mut self, line: String) {
        self.differs = true;
        self.same(line);
    }
}

/// The trace of a failed run has no final state to compare.
fn check_finished(name: &str, end: &End) -> Result {
    Failure::check_end(end).map_err(|_| Failure::new(format!("{name} is of a run that did not finish")))
}

enum Input {
    Folder(PathBuf),
    Trace(Box<TraceFile>),
    /// The state that a trace ends with.
    State(String, State),
    File(Text),
}

impl Input {
    fn open(path: &Path) -> Result<Self> {
        Ok(match path {
            _ if is_trace(path) => Self::Trace(Box::new(TraceFile::open(path)?)),
            _ if path.is_dir() => Self::Folder(path.to_owned()),
            _ => Self::File(Text::read(path)?),
        })
    }

    fn at_its_end(self) -> Result<Self> {
        let Self::Trace(trace) = self else { return Ok(self) };
        let name = trace.name.clone();
        let (end, state) = trace.finish_with_state()?;
        check_finished(&name, &end)?;
        Ok(Self::State(name, state))
    }

    fn file(&self) -> Option<&Text> {
        if let Self::File(text) = self { Some(text) } else { None }
    }

    /// Its `dump`, if it has one.
    fn side(&self, dump: Dump) -> Result<Option<Side>> {
        match self {
            Self::Folder(folder) => {
                find(folder, dump.file_name())?.map(|path| Side::read(dump, &Text::read(path)?)).transpose()
            }
            Self::State(name, state) => Ok(Side::of(dump, name, state)),
            Self::File(text) => Side::read(dump, text).map(Some),
            Self::Trace(_) => Ok(None),
        }
    }

    /// Its table of results, if it has one.
    fn table(&self) -> Result<Option<Text>> {
        Ok(match self {
            Self::Folder(folder) => find(folder, "result.txt")?.map(Text::read).transpose()?,
            _ => self.file().filter(|text| tables::is_table(text)).cloned(),
        })
    }
}

pub(crate) fn run(Arguments { a, b }: &Arguments) -> Result<ExitCode> {
    if is_standard_stream(a) && is_standard_stream(b) {
        return Err(Failure::new("only one side can be standard input"));
    }
    let mut findings = Findings::default();
    match (Input::open(a)?, Input::open(b)?) {
        (Input::Trace(a), Input::Trace(b)) => traces::compare(*a, *b, &mut findings)?,
        (a, b) => compare([a.at_its_end()?, b.at_its_end()?], &mut findings)?,
    }
    if findings.compared == 0 {
        let message = format!("found nothing to compare between {} and {}", a.display(), b.display());
        return Err(Failure::with_help(
            message,
            "both sides need the same dump, such as SRF.txt or reg_out.txt, or a result.txt",
        ));
    }
    findings.lines.push(if findings.differs { "They differ." } else { "They are the same." }.to_owned());
    match Console::Out.print(&findings.lines.iter().map(|line| printable(line) + "\n").collect::<String>()) {
        Ok(()) | Err(Failure::ClosedPipe) => Ok(ExitCode::from(u8::from(findings.differs))),
        Err(failure) => Err(failure),
    }
}

fn compare(inputs: [Input; 2], findings: &mut Findings) -> Result {
    let [a, b] = &inputs;
    let files: Vec<&Text> = inputs.iter().filter_map(Input::file).collect();
    let are_folders = inputs.iter().all(|input| matches!(input, Input::Folder(_)));
    if files.iter().all(|text| tables::is_table(text)) {
        match (a.table()?, b.table()?) {
            (Some(a), Some(b)) => tables::compare(&a, &b, findings)?,
            (Some(alone), None) | (None, Some(alone)) => findings.one_sided(alone.name(), are_folders),
            (None, None) => {}
        }
    }
    let wanted = match files[..] {
        _ if files.iter().any(|text| tables::is_table(text)) => Vec::new(),
        [] => [Dump::of(Isa::Mips), Dump::of(Isa::Vmips)].concat(),
        _ => vec![dumps::identify(&files)?],
    };
    for dump in wanted {
        match (a.side(dump)?, b.side(dump)?) {
            (Some(a), Some(b)) => dumps::compare(dump, &a, &b, findings),
            (Some(alone), None) | (None, Some(alone)) => findings.one_sided(&alone.title(dump), are_folders),
            (None, None) => {}
        }
    }
    Ok(())
}
