//! One row for each instruction: the MIPS course's table, its like for the other machines, and the VMIPS course's
//! list of latencies.

use std::io::{self, Write};

use tandem_shared::text::{NUMBER_BYTES, TextBuffer};
use tandem_timing::detail::Figures;
use tandem_timing::{Machine, Span, Stage, Time};

use crate::layout::nanoseconds;
use crate::record::{Fate, Record};
use crate::run::Run;
use crate::subject::Subject;
use crate::view::View;

const CELL: usize = 8;
/// The least and the most room for an instruction.
const TEXT_WIDTHS: (usize, usize) = (20, 60);

pub(crate) const MIPS_STAGES: [&str; 4] = ["if", "id", "ex", "wb"];
pub(crate) const MIPS_FLAGS: [&str; 4] = ["raw", "war", "waw", "struct"];
pub(crate) const VMIPS_CELLS: [&str; 5] = ["fetch", "decode", "dispatch", "complete", "latency"];

impl Record {
    pub(crate) fn has_row(&self) -> bool {
        self.fate != Fate::Flushed { listed: false }
    }

    /// Its last cycle in each of [`MIPS_STAGES`].
    #[inline]
    pub(crate) fn mips_stages(&self) -> [Option<u64>; 4] {
        let last = |(_, span): &(Stage, Span)| span.end.0 - 1;
        match &self.stages[..] {
            [fetch, decode, .., execute, write_back] => [fetch, decode, execute, write_back].map(last).map(Some),
            stages => [stages.first().map(last), stages.get(1).map(last), None, None],
        }
    }

    /// Each of [`MIPS_FLAGS`]. Operands are read in order, so there is never a WAR hazard.
    #[inline]
    pub(crate) fn mips_flags(&self) -> [bool; 4] {
        self.stalls.iter().map(|stall| stall.hazards).fold([false; 4], |[raw, war, waw, structural], hazards| {
            [raw | hazards.raw, war, waw | hazards.waw, structural | hazards.structural]
        })
    }

    /// Each of [`VMIPS_CELLS`]. The halt is only fetched.
    pub(crate) fn vmips_cells(&self) -> [Option<u64>; 5] {
        let decoded = self.stages.get(1).map(|(_, span)| span.end.0 - 1);
        let unit = self.stages.last().filter(|_| decoded.is_some()).map(|(_, span)| span);
        [
            Some(self.life.start.0),
            decoded,
            unit.map(|span| span.start.0),
            unit.map(|span| span.end.0),
            Some(self.life.length()),
        ]
    }
}

/// The machine's table, written as it is made.
pub struct Rows<'a, W> {
    subject: Subject<'a>,
    out: W,
    has_totals: bool,
    text_width: usize,
    buffer: TextBuffer,
}

impl<'a, W: Write> Rows<'a, W> {
    /// A table that is written to `out`, under a row of titles.
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        let longest = subject.program().pcs().map(|pc| subject.program().text(pc).chars().count()).max().unwrap_or(0);
        let (text_width, mut buffer) = ((longest + 2).clamp(TEXT_WIDTHS.0, TEXT_WIDTHS.1), TextBuffer::default());
        let (titles, width): (&[&str], usize) = match subject.machine() {
            Machine::Vmips => (&["Fetch", "Decode", "Dispatch", "Complete", "Latency"], CELL + 2),
            Machine::Aras => (&["Admitted", "Retired", "Blocks, and when it entered each (ns)"], CELL + 4),
            _ => (&["FT", "ID", "EX", "WB", "RAW  WAR  WAW  Struct"], CELL),
        };
        buffer.add(text_width + 4 * NUMBER_BYTES, |writer| {
            writer.cell(text_width, |writer| writer.text(b"Instruction"));
            titles.iter().for_each(|title| writer.cell(width, |writer| writer.text(title.as_bytes())));
            writer.end_line();
        });
        Self { subject, out, has_totals: false, text_width, buffer }
    }

    /// The cells of an `aras` row.
    fn journey(&self, record: &Record) -> String {
        let entry = |&(stage, span): &(Stage, Span)| {
            format!("{} {}", self.subject.stage_name(stage), nanoseconds(span.start.0))
        };
        let [admitted, retired] = [record.life.start.0, record.life.end.0].map(nanoseconds);
        let (width, blocks) = (CELL + 3, record.stages.iter().map(entry).collect::<Vec<String>>().join(", "));
        format!("{admitted:width$} {retired:width$} {blocks}")
    }

    /// Ends with the four totals of the course's `result.txt`.
    pub fn with_totals(self) -> Self {
        Self { has_totals: true, ..self }
    }
}

impl<W: Write> View for Rows<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !record.has_row() {
            return Ok(());
        }
        let (text, machine) = (self.subject.text(record), self.subject.machine());
        let width = self.text_width + if text.is_ascii() { 0 } else { text.len() - text.chars().count() };
        let journey = if machine == Machine::Aras { self.journey(record) } else { String::new() };
        self.buffer.add(width.max(text.len()) + journey.len() + 5 * NUMBER_BYTES, |writer| {
            writer.cell(width, |writer| writer.text(text.as_bytes()));
            match machine {
                Machine::Vmips => writer.numbers(&record.vmips_cells(), CELL + 2),
                Machine::Aras => writer.text(journey.as_bytes()),
                _ => {
                    writer.numbers(&record.mips_stages(), CELL);
                    if record.fate == Fate::Retired {
                        let [raw, war, waw, structural] =
                            record.mips_flags().map(|flag| if flag { b'Y' } else { b'N' });
                        let mut flags = *b"_    _    _    _";
                        (flags[0], flags[5], flags[10], flags[15]) = (raw, war, waw, structural);
                        writer.text(&flags);
                    }
                }
            }
            writer.end_line();
        });
        self.buffer.spill(&mut self.out)
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        self.buffer.drain(&mut self.out)?;
        if let (Figures::Mips(figures), true) = (&run.summary.figures, self.has_totals) {
            writeln!(self.out)?;
            for (cache, counts) in [("instruction", figures.icache), ("data", figures.dcache)] {
                writeln!(self.out, "Total number of access requests for {cache} cache: {}", counts.requests)?;
                writeln!(self.out, "Number of {cache} cache hits: {}", counts.hits)?;
            }
        }
        self.out.flush()
    }
}

/// The VMIPS course's `instruction_latency.txt`.
pub struct Latencies<W> {
    out: W,
    buffer: TextBuffer,
}

impl<W: Write> Latencies<W> {
    /// The file begins with the total, so `cycles` must be known from an earlier replay.
    pub fn new(subject: Subject<'_>, cycles: Time, mut out: W) -> io::Result<Self> {
        writeln!(out, "Total cycle: {}", cycles.0)?;
        subject.settings.values().iter().try_for_each(|(key, value)| writeln!(out, "{key} = {value}"))?;
        Ok(Self { out, buffer: TextBuffer::default() })
    }
}

impl<W: Write> View for Latencies<W> {
    fn wants_resolved(&self) -> bool {
        true
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.buffer.add(record.resolved.bytes().len() + 2 * NUMBER_BYTES, |writer| {
            writer.text(record.resolved.bytes());
            writer.text(b" latency: ");
            writer.number(record.life.length());
            writer.end_line();
        });
        self.buffer.spill(&mut self.out)
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.buffer.drain(&mut self.out)?;
        self.out.flush()
    }
}
