//! Chrome's trace JSON, which Perfetto reads. A microsecond there stands for a cycle, or on `aras` a nanosecond.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::json;
use tandem_timing::{Machine, Span, Stage, Time};

use crate::Run;
use crate::layout::nanoseconds;
use crate::record::{Fate, Record};
use crate::view::{Subject, View};

/// Slices on a track must nest, so a stage that holds several instructions has as many tracks.
struct Track {
    id: usize,
    free: Time,
}

#[doc(hidden)]
pub struct Perfetto<'a, W> {
    subject: Subject<'a>,
    out: W,
    tracks: BTreeMap<Stage, Vec<Track>>,
}

impl<'a, W: Write> Perfetto<'a, W> {
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        let name = format!("{} on {}", subject.program().file_name(), subject.machine());
        write!(
            out,
            "[{}",
            json!({ "name": "process_name", "ph": "M", "ts": 0, "pid": 1, "tid": 0, "args": { "name": name } })
        )?;
        Ok(Self { subject, out, tracks: BTreeMap::new() })
    }

    fn track(&mut self, stage: Stage, span: Span) -> usize {
        let id = 1 + self.tracks.values().map(Vec::len).sum::<usize>();
        let tracks = self.tracks.entry(stage).or_default();
        let lane = tracks.iter().position(|track| track.free <= span.start).unwrap_or_else(|| {
            tracks.push(Track { id, free: span.start });
            tracks.len() - 1
        });
        tracks[lane].free = span.end;
        tracks[lane].id
    }

    fn slice(&mut self, track: usize, (name, category): (&str, &str), span: Span, args: &str) -> io::Result<()> {
        let is_aras = self.subject.machine() == Machine::Aras;
        let [start, length] =
            [span.start.0, span.length()].map(|time| if is_aras { nanoseconds(time) } else { time.to_string() });
        let name = json!(name);
        let place = format_args!(r#""ph":"X","ts":{start},"dur":{length},"pid":1,"tid":{track}"#);
        write!(self.out, ",\n{{\"name\":{name},\"cat\":\"{category}\",{place},\"args\":{args}}}")
    }
}

impl<W: Write> View for Perfetto<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        let category = if record.fate == Fate::Retired { "instruction" } else { "flushed" };
        let args =
            format!(r#"{{"number":{},"line":{}}}"#, record.who.number, self.subject.program().line(record.who.pc));
        for &(stage, span) in record.stages.iter().filter(|(_, span)| span.length() > 0) {
            let track = self.track(stage, span);
            self.slice(track, (self.subject.text(record), category), span, &args)?;
            for (stall, part) in record.stalls_in(span) {
                let args = json!({ "reason": self.subject.reason(stall) }).to_string();
                self.slice(track, (stall.cause.label(), "stall"), part, &args)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        let lanes = self
            .tracks
            .iter()
            .flat_map(|(&stage, tracks)| (1..).zip(tracks).map(move |(lane, track)| (stage, lane, track)));
        for (order, (stage, lane, track)) in lanes.enumerate() {
            let name = self.subject.stage_name(stage);
            let name = if lane == 1 { name.to_owned() } else { format!("{name} ({lane})") };
            for (kind, args) in
                [("thread_name", json!({ "name": name })), ("thread_sort_index", json!({ "sort_index": order }))]
            {
                write!(
                    self.out,
                    ",\n{}",
                    json!({ "name": kind, "ph": "M", "ts": 0, "pid": 1, "tid": track.id, "args": args })
                )?;
            }
        }
        self.out.write_all(b"]\n")?;
        self.out.flush()
    }
}
