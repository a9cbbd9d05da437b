//! One row for each instruction: the MIPS course's table, its like for the other machines, and the VMIPS course's
//! list of latencies.

use std::io::{self, Write};

use tandem_timing::detail::Figures;
use tandem_timing::{Machine, Stage, Time};

use crate::Run;
use crate::layout::nanoseconds;
use crate::record::{Fate, Record};
use crate::view::{Subject, View};

const CELL: usize = 8;
const TEXT_WIDTHS: (usize, usize) = (28, 60);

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
        let mut cells = [None; 4];
        for (stage, span) in &self.stages {
            let column = match stage {
                Stage::Fetch => 0,
                Stage::Decode => 1,
                Stage::WriteBack => 3,
                _ => 2,
            };
            cells[column] = Some(span.end.0 - 1);
        }
        cells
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
#[doc(hidden)]
pub struct Rows<'a, W> {
    subject: Subject<'a>,
    out: W,
    has_totals: bool,
    text_width: usize,
    line: Line,
}

/// A line whose cells begin at fixed columns, unless one before has outgrown its own.
#[derive(Default)]
struct Line {
    bytes: Vec<u8>,
    /// Where the next cell belongs, in bytes.
    column: usize,
}

impl Line {
    #[inline(always)]
    fn cell(&mut self, text: &str, width: usize) {
        if !self.bytes.is_empty() {
            self.column = self.column.max(self.bytes.len() + 1);
            self.bytes.resize(self.column, b' ');
        }
        self.bytes.extend_from_slice(text.as_bytes());
        self.column += width;
    }

    #[inline(always)]
    fn number(&mut self, number: Option<u64>, width: usize) {
        match number {
            Some(number) => self.cell(itoa::Buffer::new().format(number), width),
            None => self.column += width,
        }
    }

    #[inline]
    fn write(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.bytes.push(b'\n');
        let written = out.write_all(&self.bytes);
        self.bytes.clear();
        self.column = 0;
        written
    }
}

impl<'a, W: Write> Rows<'a, W> {
    pub fn new(subject: Subject<'a>, mut out: W) -> io::Result<Self> {
        let longest = subject.program().pcs().map(|pc| subject.program().text(pc).chars().count()).max().unwrap_or(0);
        let (text_width, mut line) = ((longest + 2).clamp(TEXT_WIDTHS.0, TEXT_WIDTHS.1), Line::default());
        let (titles, width): (&[&str], usize) = match subject.machine() {
            Machine::Vmips => (&["Fetch", "Decode", "Dispatch", "Complete", "Latency"], CELL + 2),
            Machine::Aras => (&["Admitted", "Retired", "Blocks, and when it entered each (ns)"], CELL + 4),
            _ => (&["FT", "ID", "EX", "WB", "RAW", "WAR", "WAW", "Struct"], CELL),
        };
        line.cell("Instruction", text_width);
        titles.iter().for_each(|title| line.cell(title, width));
        line.write(&mut out)?;
        Ok(Self { subject, out, has_totals: false, text_width, line })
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
        let (line, text) = (&mut self.line, self.subject.text(record));
        line.cell(text, self.text_width + if text.is_ascii() { 0 } else { text.len() - text.chars().count() });
        match self.subject.machine() {
            Machine::Vmips => record.vmips_cells().into_iter().for_each(|cell| line.number(cell, CELL + 2)),
            Machine::Aras => {
                let entry = |&(stage, span): &(Stage, tandem_timing::Span)| {
                    format!("{} {}", self.subject.stage_name(stage), nanoseconds(span.start.0))
                };
                [record.life.start, record.life.end]
                    .into_iter()
                    .for_each(|Time(time)| line.cell(&nanoseconds(time), CELL + 4));
                line.cell(&record.stages.iter().map(entry).collect::<Vec<String>>().join(", "), 0);
            }
            _ => {
                record.mips_stages().into_iter().for_each(|cell| line.number(cell, CELL));
                if record.fate == Fate::Retired {
                    record.mips_flags().into_iter().for_each(|flag| line.cell(if flag { "Y" } else { "N" }, CELL));
                }
            }
        }
        line.write(&mut self.out)
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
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

/// `instruction_latency.txt`.
#[doc(hidden)]
pub struct Latencies<W> {
    out: W,
}

impl<W: Write> Latencies<W> {
    /// The file begins with the total, so `cycles` must be known from an earlier replay.
    pub fn new(subject: Subject<'_>, cycles: Time, mut out: W) -> io::Result<Self> {
        writeln!(out, "Total cycle: {}", cycles.0)?;
        subject.settings.values().iter().try_for_each(|(key, value)| writeln!(out, "{key} = {value}"))?;
        Ok(Self { out })
    }
}

impl<W: Write> View for Latencies<W> {
    fn wants_resolved(&self) -> bool {
        true
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        let mut digits = itoa::Buffer::new();
        let parts = [&record.resolved, " latency: ", digits.format(record.life.length()), "\n"];
        parts.into_iter().try_for_each(|part| self.out.write_all(part.as_bytes()))
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        self.out.flush()
    }
}
