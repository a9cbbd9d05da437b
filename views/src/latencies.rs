//! The VMIPS course's list of latencies.

use std::io::{self, Write};

use tandem_shared::text::{NUMBER_BYTES, TextBuffer};
use tandem_timing::Time;

use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::view::View;

/// The VMIPS course's `instruction_latency.txt`: each executed instruction, with the cycles from its fetch to its end.
pub struct Latencies<W> {
    out: W,
    buffer: TextBuffer,
}

impl<W: Write> Latencies<W> {
    /// Begins the list in `out`. It begins with the total, so `cycles` must be known from an earlier replay.
    pub fn new(subject: Subject<'_>, cycles: Time, mut out: W) -> io::Result<Self> {
        writeln!(out, "Total cycle: {}", cycles.0)?;
        for (key, value) in subject.settings.values() {
            writeln!(out, "{key} = {value}")?;
        }
        Ok(Self { out, buffer: TextBuffer::default() })
    }
}

impl<W: Write> View for Latencies<W> {
    fn wants_resolved(&self) -> bool {
        true
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.buffer.add(record.resolved.bytes().len() + 2 * NUMBER_BYTES, |line| {
            line.text(record.resolved.bytes());
            line.text(b" latency: ");
            line.number(record.life.length());
            line.end_line();
        });
        self.buffer.write_if_large(&mut self.out)
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.buffer.write_all(&mut self.out)?;
        self.out.flush()
    }
}
