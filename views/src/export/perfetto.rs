//! Chrome's trace JSON, which Perfetto reads.
//!
//! The machine is shown as a process, and each of its stages as a thread, or track. The time that an instruction
//! spends in a stage is a slice of the track, and its stalls are slices within that one.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value as Json, json};
use tandem_timing::{Span, Stage, Time, Visit};

use crate::expansion::on_one_line;
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;
use crate::view::View;

/// Slices on a track must nest, so a stage that holds several instructions has as many tracks.
struct Track {
    id: usize,
    free_from: Time,
}

/// A stretch of time on a track.
struct Slice<'a> {
    track: usize,
    name: &'a str,
    category: &'a str,
    span: Span,
    /// A JSON object, which is shown when the slice is selected.
    details: &'a str,
}

/// A trace for the viewer Perfetto. A microsecond there stands for a cycle, or without a clock for a nanosecond.
pub struct Perfetto<'a, W> {
    subject: Subject<'a>,
    out: W,
    tracks: BTreeMap<Stage, Vec<Track>>,
    track_count: usize,
}

impl<'a, W: Write> Perfetto<'a, W> {
    /// Begins the trace in `out`.
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        let name = format!("{} on {}", subject.program().file_name(), subject.machine.name);
        write!(out, "[{}", metadata("process_name", 0, json!({ "name": name })))?;
        Ok(Self { subject, out, tracks: BTreeMap::new(), track_count: 0 })
    }

    /// Takes the first track of `stage` that is free for `span`, or else a new one, and gives its id.
    fn occupy_track(&mut self, stage: Stage, span: Span) -> usize {
        let tracks = self.tracks.entry(stage).or_default();
        if let Some(track) = tracks.iter_mut().find(|track| track.free_from <= span.start) {
            track.free_from = span.end;
            return track.id;
        }

        self.track_count += 1;
        let id = self.track_count;
        tracks.push(Track { id, free_from: span.end });
        id
    }

    fn write_slice(&mut self, slice: Slice<'_>) -> io::Result<()> {
        let Slice { track, name, category, span, details } = slice;
        let unit = self.subject.time_unit();
        let start = unit.plain(span.start.0);
        let length = unit.plain(span.length());

        let quoted_name = json!(name);
        let place = format_args!(r#""ph":"X","ts":{start},"dur":{length},"pid":1,"tid":{track}"#);
        write!(self.out, ",\n{{\"name\":{quoted_name},\"cat\":\"{category}\",{place},\"args\":{details}}}")
    }

    /// Writes the parts of the stalls of `record` that fall in `span`.
    fn write_stalls(&mut self, track: usize, record: &Record, span: Span) -> io::Result<()> {
        for (stall, part) in record.stalls_in(span) {
            let name = stall.cause.label();
            let details = json!({ "reason": self.subject.reason(stall) }).to_string();
            self.write_slice(Slice { track, name, category: "stall", span: part, details: &details })?;
        }
        Ok(())
    }

    /// Names the tracks, and puts them in the order of the pipeline.
    fn write_track_names(&mut self) -> io::Result<()> {
        let mut order = 0;
        for stage in self.subject.in_order(self.tracks.keys().copied()) {
            let stage_name = self.subject.stage_name(stage);
            for (lane, track) in (1..).zip(&self.tracks[&stage]) {
                let name = if lane == 1 { stage_name.to_owned() } else { format!("{stage_name} ({lane})") };
                write!(self.out, ",\n{}", metadata("thread_name", track.id, json!({ "name": name })))?;
                write!(self.out, ",\n{}", metadata("thread_sort_index", track.id, json!({ "sort_index": order })))?;
                order += 1;
            }
        }
        Ok(())
    }
}

impl<W: Write> View for Perfetto<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        let name = &on_one_line(self.subject.text(record), self.subject.expansion(record));
        let category = if record.is_retired() { "instruction" } else { "flushed" };
        let line = self.subject.program().line(record.who.pc);
        let details = match self.subject.included_file(record.who.pc) {
            Some(file) => json!({ "number": record.who.number, "line": line, "file": file }).to_string(),
            None => format!(r#"{{"number":{},"line":{line}}}"#, record.who.number),
        };

        for &Visit { stage, span } in &record.visits {
            if span.length() == 0 {
                continue;
            }
            let track = self.occupy_track(stage, span);
            self.write_slice(Slice { track, name, category, span, details: &details })?;
            self.write_stalls(track, record, span)?;
        }
        Ok(())
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        self.write_track_names()?;
        if let Some(why) = run.cut_short {
            write!(self.out, ",\n{}", metadata("process_labels", 0, json!({ "labels": format!("partial: {why}") })))?;
        }
        self.out.write_all(b"]\n")?;
        self.out.flush()
    }
}

/// An entry that sets a property of the process or of a track.
fn metadata(property: &str, track: usize, value: Json) -> Json {
    json!({ "name": property, "ph": "M", "ts": 0, "pid": 1, "tid": track, "args": value })
}
