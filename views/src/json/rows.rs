//! The JSON object with a row for each instruction.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value as Json, json};
use tandem_timing::Visit;
use tandem_timing::declaration::{Cell, Column};

use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;
use crate::view::View;

/// The object of [`Run::json`] with its `rows`. They come first, so that they can be written as they are made.
pub struct JsonReport<'a, W> {
    subject: Subject<'a>,
    out: W,
    /// What comes before the next row.
    separator: &'static str,
}

impl<'a, W: Write> JsonReport<'a, W> {
    /// Begins the object in `out`.
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        out.write_all(b"{\"rows\":[")?;
        Ok(Self { subject, out, separator: "\n" })
    }

    /// Writes a field that is not the first of its row.
    fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        self.out.write_all(b",\"")?;
        self.out.write_all(key.as_bytes())?;
        self.out.write_all(b"\":")?;
        serde_json::to_writer(&mut self.out, &value)?;
        Ok(())
    }

    /// Writes a field for each of the machine's columns.
    fn cells(&mut self, record: &Record) -> io::Result<()> {
        let unit = self.subject.time_unit();
        let history = record.history();
        let hazards = record.hazards();
        for &Column { key, cell, .. } in self.subject.machine.columns {
            match cell {
                Cell::Time(time_of) => self.field(key, time_of(&history).map(|time| unit.json(time.0)))?,
                Cell::Flag(is_set) => self.field(key, is_set(hazards))?,
                Cell::Stages => self.field(key, self.stages(record))?,
                Cell::Resolved => self.field(key, String::from_utf8_lossy(record.resolved.bytes()))?,
            }
        }
        Ok(())
    }

    fn stages(&self, record: &Record) -> Json {
        let unit = self.subject.time_unit();
        let stage = |&Visit { stage, span }: &Visit| {
            json!({
                "name": self.subject.stage_name(stage),
                unit.key("enter"): unit.json(span.start.0),
                unit.key("leave"): unit.json(span.end.0),
            })
        };
        record.visits.iter().map(stage).collect()
    }
}

impl<W: Write> View for JsonReport<'_, W> {
    fn wants_resolved(&self) -> bool {
        true
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !record.has_row() {
            return Ok(());
        }

        write!(self.out, "{}{{\"text\":", self.separator)?;
        self.separator = ",\n";

        serde_json::to_writer(&mut self.out, self.subject.text(record))?;
        self.field("line", self.subject.program().line(record.who.pc))?;
        if let Some(address) = self.subject.telling_address(record.who.pc) {
            self.field("address", address.0)?;
        }
        if let Some(file) = self.subject.included_file(record.who.pc) {
            self.field("file", file)?;
        }
        if let Some(expansion) = self.subject.expansion(record) {
            self.field("expansion", expansion)?;
        }
        self.cells(record)?;
        self.out.write_all(b"}")
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        // The object is already open, so the rest goes on without a brace of its own.
        let summary = run.json();
        let rest = summary.strip_prefix('{').unwrap_or(&summary);
        writeln!(self.out, "\n],{rest}")?;
        self.out.flush()
    }
}
