//! The JSON object with a row for each instruction.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value as Json, json};
use tandem_timing::Machine;

use crate::record::Record;
use crate::rows::{MIPS_FLAGS, MIPS_STAGES, VMIPS_CELLS};
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::in_nanoseconds as nanoseconds;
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

    fn fields<T: Serialize, const N: usize>(&mut self, keys: [&str; N], values: [T; N]) -> io::Result<()> {
        for (key, value) in keys.into_iter().zip(values) {
            self.field(key, value)?;
        }
        Ok(())
    }

    /// Writes the fields that only this machine's rows have.
    fn machine_cells(&mut self, record: &Record) -> io::Result<()> {
        match self.subject.machine() {
            Machine::Vmips => {
                self.field("resolved", String::from_utf8_lossy(record.resolved.bytes()))?;
                self.fields(VMIPS_CELLS, record.vmips_cells())?;
            }
            Machine::Aras => {
                self.fields(["admit_ns", "retire_ns"], [record.life.start.0, record.life.end.0].map(nanoseconds))?;
                let blocks = record.stages.iter().map(|&(stage, span)| {
                    let [enter, leave] = [span.start.0, span.end.0].map(nanoseconds);
                    json!({ "name": self.subject.stage_name(stage), "enter_ns": enter, "leave_ns": leave })
                });
                self.field("blocks", blocks.collect::<Json>())?;
            }
            _ => {
                self.fields(MIPS_STAGES, record.mips_stages())?;
                self.fields(MIPS_FLAGS, record.mips_flags())?;
            }
        }
        Ok(())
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
        self.machine_cells(record)?;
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
