//! The file in which a sweep keeps its finished runs, to resume from or to merge with other shards'.
//!
//! Its first line is JSON that says which sweep it is. Each further line is a run's number, its figures and a
//! checksum. A last line with no end was cut short, and its run is done again.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use tandem_views::sweep::Results;

use super::{MOST_RUNS, Shard};
use crate::failure::{Failure, Result};
use crate::outputs::{Outputs, unwritable};

const VERSION: u32 = 1;
const LONGEST_LINE: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Identity {
    tandem_sweep: u32,
    pub(super) shard: Shard,
    fingerprint: u32,
    pub(super) sweep: Results,
}

/// The figures of each run that is done.
pub(super) type Runs = Vec<Option<Box<[u64]>>>;

impl Identity {
    pub(super) fn new(sweep: Results, fingerprint: u32, shard: Shard) -> Self {
        Self { tandem_sweep: VERSION, shard, fingerprint, sweep }
    }

    pub(super) fn is_of_same_sweep(&self, other: &Self) -> bool {
        (self.fingerprint, &self.sweep, self.shard.of) == (other.fingerprint, &other.sweep, other.shard.of)
    }

    fn is_plausible(&self) -> bool {
        let is_whole = |axis: &tandem_views::sweep::Axis| axis.base_position.unwrap_or(0) < axis.values.len();
        (1..=MOST_RUNS).contains(&self.sweep.size())
            && self.sweep.grid.axes.iter().all(is_whole)
            && (1..=self.shard.of).contains(&self.shard.number)
    }
}

/// A journal that is being read.
pub(super) struct Reader {
    pub(super) path: PathBuf,
    pub(super) identity: Identity,
    input: BufReader<File>,
    /// Of the whole lines so far.
    bytes: u64,
}

/// The next line with its end; empty if there is none.
fn whole_line(input: &mut BufReader<File>, path: &Path) -> Result<Vec<u8>> {
    let mut line = Vec::new();
    input.take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(|error| Failure::unreadable(path, &error))?;
    Ok(if line.ends_with(b"\n") { line } else { Vec::new() })
}

impl Reader {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Failure::unreadable(path, &error))?;
        let mut input = BufReader::new(file);
        let line = whole_line(&mut input, path)?;
        let version =
            serde_json::from_slice::<serde_json::Value>(&line).ok().and_then(|head| head["tandem_sweep"].as_u64());
        match serde_json::from_slice(&line).ok().filter(Identity::is_plausible) {
            _ if version > Some(VERSION.into()) => {
                Err(Failure::new(format!("{} is from a newer version of Tandem", path.display())))
            }
            Some(identity) => Ok(Self { path: path.to_owned(), identity, input, bytes: line.len() as u64 }),
            None => Err(Failure::with_help(
                format!("{} is not a sweep's journal", path.display()),
                "`tandem sweep --journal FILE` writes one",
            )),
        }
    }

    /// Puts its runs into `runs`, and gives the length of its whole lines.
    pub(super) fn read(mut self, runs: &mut Runs) -> Result<u64> {
        for number in 2.. {
            let line = whole_line(&mut self.input, &self.path)?;
            if line.is_empty() {
                break;
            }
            self.bytes += line.len() as u64;
            let fits = |(run, figures): &(usize, Box<[u64]>)| {
                *run < runs.len()
                    && self.identity.shard.has(*run)
                    && figures.len() == 2 + self.identity.sweep.further.len()
            };
            let Some((run, figures)) = parse(&line).filter(fits) else {
                return Err(Failure::with_help(
                    format!("{}:{number}: this line is damaged", self.path.display()),
                    "delete the line, and run the sweep again",
                ));
            };
            runs[run] = Some(figures);
        }
        Ok(self.bytes)
    }
}

fn parse(line: &[u8]) -> Option<(usize, Box<[u64]>)> {
    let (body, checksum) = std::str::from_utf8(line).ok()?.trim_end().rsplit_once(' ')?;
    let (run, figures) = body.split_once(' ').filter(|_| checksum.parse() == Ok(crc32fast::hash(body.as_bytes())))?;
    Some((run.parse().ok()?, figures.split(' ').map(|figure| figure.parse().ok()).collect::<Option<Box<[u64]>>>()?))
}

/// A journal that runs are added to.
pub(super) struct Writer {
    path: PathBuf,
    file: Mutex<File>,
}

impl Writer {
    /// Begins the journal `path`, or resumes it and puts what it holds into `runs`.
    pub(super) fn open(path: &Path, identity: &Identity, runs: &mut Runs) -> Result<Self> {
        if path.metadata().map_or(true, |file| file.len() == 0) {
            let mut outputs = Outputs::default();
            let mut out = outputs.create(path)?;
            serde_json::to_writer(&mut out, identity).map_err(std::io::Error::from)?;
            out.write_all(b"\n").and_then(|()| out.flush())?;
            outputs.commit()?;
        }
        let reader = Reader::open(path)?;
        if reader.identity != *identity {
            let message =
                format!("{} is the journal of another sweep or shard, or its inputs have changed", path.display());
            return Err(Failure::with_help(message, "delete it to start again, or name another file"));
        }
        let length = reader.read(runs)?;
        let cut = File::options().write(true).open(path).and_then(|file| file.set_len(length));
        let file = cut
            .and_then(|()| File::options().append(true).open(path))
            .map_err(|error| unwritable(path.display(), &error))?;
        Ok(Self { path: path.to_owned(), file: Mutex::new(file) })
    }

    /// One write, so that a kill can cut no line but the last.
    pub(super) fn add(&self, run: usize, figures: &[u64]) -> Result {
        let body = figures.iter().fold(run.to_string(), |body, figure| format!("{body} {figure}"));
        let line = format!("{body} {}\n", crc32fast::hash(body.as_bytes()));
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(file.write_all(line.as_bytes()).map_err(|error| unwritable(self.path.display(), &error))?)
    }
}
