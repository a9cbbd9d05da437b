//! The file in which a sweep keeps its finished runs, to resume from or to merge with other shards'.
//!
//! Its first line is JSON that says which sweep it is. Each further line is a run's number, its figures and a
//! checksum. A last line with no end was cut short, and its run is done again. A figure that is not known, because an
//! earlier release timed the run, is written as `?`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use tandem_views::sweep::{Axis, Results};

use super::runs::{COMMON_FIGURES, Figures, MOST_RUNS, Runs};
use super::shard::Shard;
use super::upgrade::{Upgrade, warn_of_earlier_runs};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::writer::unwritable;

const VERSION: u32 = 1;
const UNKNOWN: &str = "?";
const LONGEST_LINE: u64 = 64 << 20;

/// The first line. The names and the order of its fields are part of the format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Identity {
    /// The version of the format.
    tandem_sweep: u32,
    pub(super) shard: Shard,
    #[serde(flatten)]
    checksums: Checksums,
    pub(super) sweep: Results,
}

/// Checksums of all that a sweep reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Checksums {
    /// Of the programs, the base settings, and the first base under each value of an axis that can name a file.
    pub(super) fingerprint: u32,
    /// Of the other bases under those values, if there are any: what the first base overrides, another may not.
    /// The first release's journals lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) later_bases: Option<u32>,
}

impl Checksums {
    /// Whether the two agree in all that both have.
    fn agrees_with(self, other: Self) -> bool {
        let do_later_bases_agree = self.later_bases.zip(other.later_bases).is_none_or(|(ours, theirs)| ours == theirs);
        self.fingerprint == other.fingerprint && do_later_bases_agree
    }
}

impl Identity {
    pub(super) fn new(sweep: Results, checksums: Checksums, shard: Shard) -> Self {
        Self { tandem_sweep: VERSION, shard, checksums, sweep }
    }

    pub(super) fn is_of_same_sweep(&self, other: &Self) -> bool {
        self.checksums.agrees_with(other.checksums) && self.sweep == other.sweep && self.shard.of == other.shard.of
    }

    /// Takes from `other`, which is of the same sweep, the checksum that this may lack.
    pub(super) fn complete_from(&mut self, other: &Self) {
        self.checksums.later_bases = self.checksums.later_bases.or(other.checksums.later_bases);
    }

    /// Whether a sweep could have written it.
    fn is_plausible(&self) -> bool {
        let has_its_base = |axis: &Axis| axis.base_position.unwrap_or(0) < axis.values.len();
        let is_size_allowed = (1..=MOST_RUNS).contains(&self.sweep.size());
        is_size_allowed && self.sweep.grid.axes.iter().all(has_its_base) && self.shard.is_valid()
    }
}

/// A line after the first: one finished run.
struct Entry {
    run: usize,
    figures: Figures,
}

impl Entry {
    /// `None` if the line is damaged.
    fn parse(line: &[u8]) -> Option<Self> {
        let line = str::from_utf8(line).ok()?.trim_end();
        let (body, checksum) = line.rsplit_once(' ')?;
        if checksum.parse() != Ok(crc32fast::hash(body.as_bytes())) {
            return None;
        }

        let (run, numbers) = body.split_once(' ')?;
        let run = run.parse().ok()?;
        let mut figures = Vec::new();
        for number in numbers.split(' ') {
            let is_unknown = number == UNKNOWN && figures.len() >= COMMON_FIGURES;
            figures.push(if is_unknown { Results::UNKNOWN } else { number.parse().ok()? });
        }
        Some(Self { run, figures: figures.into() })
    }
}

/// The line that [`Entry::parse`] reads.
fn entry_line(run: usize, figures: &[u64]) -> String {
    let mut body = run.to_string();
    for (index, &figure) in figures.iter().enumerate() {
        let is_unknown = figure == Results::UNKNOWN && index >= COMMON_FIGURES;
        body += &if is_unknown { format!(" {UNKNOWN}") } else { format!(" {figure}") };
    }
    let checksum = crc32fast::hash(body.as_bytes());
    format!("{body} {checksum}\n")
}

/// A journal that is being read.
pub(super) struct Reader {
    path: PathBuf,
    /// With today's figures, whichever the file has.
    pub(super) identity: Identity,
    upgrade: Upgrade,
    input: BufReader<File>,
    /// The length of the whole lines so far.
    bytes: u64,
}

/// What reading a journal found, besides its runs.
pub(super) struct Contents {
    /// The length of its whole lines.
    length: u64,
    /// How many of its runs lack some of today's figures.
    pub(super) earlier_runs: u64,
}

impl Reader {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Failure::unreadable(path, &error))?;
        let mut input = BufReader::new(file);
        let line = whole_line(&mut input, path)?.unwrap_or_default();
        if is_from_newer_version(&line) {
            return Err(Failure::new(format!("{} is from a newer version of Tandem", path.display())));
        }

        match serde_json::from_slice::<Identity>(&line) {
            Ok(mut identity) if identity.is_plausible() => {
                let upgrade = Upgrade::of(&mut identity.sweep);
                Ok(Self { path: path.to_owned(), identity, upgrade, input, bytes: line.len() as u64 })
            }
            _ => {
                let message = format!("{} is not a sweep's journal", path.display());
                Err(Failure::with_help(message, "`tandem sweep --journal FILE` writes one"))
            }
        }
    }

    /// Puts its runs into `runs`.
    pub(super) fn read(mut self, runs: &mut Runs) -> Result<Contents> {
        let mut earlier_runs = 0;
        let mut line_number = 1;
        while let Some(line) = whole_line(&mut self.input, &self.path)? {
            line_number += 1;
            self.bytes += line.len() as u64;
            let Some(Entry { run, figures }) = self.entry(&line, runs.len()) else {
                let message = format!("{}:{line_number}: this line is damaged", self.path.display());
                return Err(Failure::with_help(message, "delete the line, and run the sweep again"));
            };
            earlier_runs += u64::from(is_earlier(&figures));
            runs[run] = Some(figures);
        }
        Ok(Contents { length: self.bytes, earlier_runs })
    }

    /// The run on `line`, with today's figures, if it could be of this shard in a sweep of so many `runs`.
    fn entry(&self, line: &[u8], runs: usize) -> Option<Entry> {
        let Entry { run, figures } = Entry::parse(line)?;
        if run >= runs || !self.identity.shard.has(run) {
            return None;
        }
        Some(Entry { run, figures: self.upgrade.apply(&figures)? })
    }
}

/// Whether an earlier release timed the run that has these `figures`.
fn is_earlier(figures: &[u64]) -> bool {
    figures[COMMON_FIGURES..].contains(&Results::UNKNOWN)
}

/// The next line with its end; `None` if there is none, or it was cut short.
fn whole_line(input: &mut BufReader<File>, path: &Path) -> Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(|error| Failure::unreadable(path, &error))?;
    if line.ends_with(b"\n") { Ok(Some(line)) } else { Ok(None) }
}

/// Looks only at the version, since a newer format may differ in all else.
fn is_from_newer_version(first_line: &[u8]) -> bool {
    let Ok(object) = serde_json::from_slice::<serde_json::Value>(first_line) else { return false };
    object["tandem_sweep"].as_u64().is_some_and(|version| version > u64::from(VERSION))
}

/// A journal that runs are added to.
pub(super) struct Writer {
    path: PathBuf,
    file: Mutex<File>,
}

impl Writer {
    /// Begins the journal `path`, or resumes it and puts what it holds into `runs`.
    ///
    /// If it lacks [`Checksums::later_bases`], it is given that, and loses each run that `needs_later_bases`. If it lacks
    /// some of today's figures, it is written again with room for them.
    pub(super) fn open(
        path: &Path,
        identity: &Identity,
        runs: &mut Runs,
        needs_later_bases: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let is_begun = path.metadata().is_ok_and(|file| file.len() > 0);
        if !is_begun {
            write(path, identity, runs)?;
        }

        let reader = Reader::open(path)?;
        if !reader.identity.is_of_same_sweep(identity) || reader.identity.shard != identity.shard {
            let message =
                format!("{} is the journal of another sweep or shard, or its inputs have changed", path.display());
            return Err(Failure::with_help(message, "delete it to start again, or name another file"));
        }
        let lacks_later_bases = reader.identity.checksums != identity.checksums;
        let lacks_figures = reader.upgrade.is_needed();
        let mut length = reader.read(runs)?.length;
        if lacks_later_bases {
            for (_, figures) in runs.iter_mut().enumerate().filter(|&(run, _)| needs_later_bases(run)) {
                *figures = None;
            }
        }
        if lacks_later_bases || lacks_figures {
            length = write(path, identity, runs)?;
        }
        warn_of_earlier_runs(runs.iter().flatten().filter(|figures| is_earlier(figures)).count() as u64, &[path]);

        let file = append_after(path, length).map_err(|error| unwritable(path.display(), &error))?;
        Ok(Self { path: path.to_owned(), file: Mutex::new(file) })
    }

    /// One write, so that a kill can cut no line but the last.
    pub(super) fn add(&self, run: usize, figures: &[u64]) -> Result {
        let line = entry_line(run, figures);
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(line.as_bytes()).map_err(|error| unwritable(self.path.display(), &error))?;
        Ok(())
    }
}

/// Writes a whole journal, with those of `runs` that are done, and gives its length.
fn write(path: &Path, identity: &Identity, runs: &Runs) -> Result<u64> {
    let mut outputs = Outputs::default();
    let mut out = outputs.create(path)?;
    serde_json::to_writer(&mut out, identity).map_err(io::Error::from)?;
    out.write_all(b"\n")?;
    for (run, figures) in runs.iter().enumerate() {
        if let Some(figures) = figures {
            out.write_all(entry_line(run, figures).as_bytes())?;
        }
    }
    out.flush()?;
    outputs.commit()?;
    Ok(path.metadata().map_err(|error| Failure::unreadable(path, &error))?.len())
}

/// Opens `path` to add to its first `length` bytes. What follows them is a line that was cut short, and is dropped.
fn append_after(path: &Path, length: u64) -> io::Result<File> {
    File::options().write(true).open(path)?.set_len(length)?;
    File::options().append(true).open(path)
}
