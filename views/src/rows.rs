//! A table with a row for each instruction, in the columns that the machine declares.

use std::io::{self, Write};

use tandem_shared::text::{LineWriter, NUMBER_BYTES, TextBuffer};
use tandem_timing::declaration::{Cell, Column, History};
use tandem_timing::{Hazards, Time, TimeUnit};

use crate::expansion::{INDENT, expansion};
use crate::headings::{Headings, Label};
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::time_unit::ShowTime;
use crate::view::View;

/// The least and the most room for an instruction.
const NARROWEST_TEXT: usize = 20;
const WIDEST_TEXT: usize = 60;
/// A compiled program's instructions are not known beforehand. Nearly all are no longer than this.
const COMPILED_TEXT: usize = 26;

/// How many different sets of hazards there are.
const HAZARD_SETS: usize = 16;

/// One column of the table, or a run of flags.
enum Field {
    Time {
        time_of: fn(&History<'_>) -> Option<Time>,
        width: usize,
    },
    /// A table may have millions of rows, so the flags are written out beforehand for each set of hazards.
    Flags {
        texts: Box<[String; HAZARD_SETS]>,
        width: usize,
    },
    Stages {
        width: usize,
    },
}

/// The machine's table, written as it is made. Those of `mips` and `scoreboard` are the course's.
pub struct Rows<'a, W> {
    subject: Subject<'a>,
    out: W,
    fields: Vec<Field>,
    text_width: usize,
    /// The most bytes that the fields of a row take, apart from a list of stages.
    fields_room: usize,
    lists_stages: bool,
    has_totals: bool,
    headings: Headings,
    buffer: TextBuffer,
}

impl<'a, W: Write> Rows<'a, W> {
    /// A table that is written to `out`.
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        let fields = fields(subject.machine.columns);
        let room = |field: &Field| match *field {
            Field::Time { width, .. } => width.max(NUMBER_BYTES),
            Field::Flags { width, .. } | Field::Stages { width } => width + 1,
        };
        let mut rows = Self {
            subject,
            out,
            text_width: (longest_text(subject) + 2).clamp(NARROWEST_TEXT, WIDEST_TEXT),
            fields_room: fields.iter().map(room).sum(),
            lists_stages: fields.iter().any(|field| matches!(field, Field::Stages { .. })),
            fields,
            has_totals: false,
            headings: Headings::default(),
            buffer: TextBuffer::default(),
        };
        rows.add_titles();
        rows
    }

    /// Ends with the four totals of the course's `result.txt`, if the machine has caches.
    pub fn with_totals(self) -> Self {
        Self { has_totals: true, ..self }
    }

    fn add_titles(&mut self) {
        let mut titles = format!("{:1$}", "Instruction", self.text_width);
        for column in self.subject.machine.columns.iter().filter(|column| column.is_printed) {
            titles += &format!("{:1$} ", column.title, column.width - 1);
        }
        let titles = titles.trim_end().to_owned() + "\n";
        self.buffer.add(titles.len(), |line| line.text(titles.as_bytes()));
    }

    fn add_heading(&mut self, heading: &str) {
        self.buffer.add(heading.len() + 1, |line| {
            line.text(heading.as_bytes());
            line.end_line();
        });
    }

    /// Each stage of `record`, with when it entered.
    fn stage_list(&self, record: &Record) -> String {
        let mut entries = Vec::new();
        for visit in &record.visits {
            let entered = self.subject.time_unit().plain(visit.span.start.0);
            entries.push(format!("{} {entered}", self.subject.stage_name(visit.stage)));
        }
        entries.join(", ")
    }
}

impl<W: Write> View for Rows<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !record.has_row() {
            return Ok(());
        }
        let Label { heading, indent, text } = self.headings.label(self.subject, record);
        if let Some(heading) = heading {
            self.add_heading(heading);
        }
        // A cell's width is in bytes, of which a character may take several.
        let text_width = self.text_width + if text.is_ascii() { 0 } else { text.len() - text.chars().count() };
        let stages = if self.lists_stages { self.stage_list(record) } else { String::new() };
        let unit = self.subject.time_unit();
        let history = record.history();
        // What was flushed never had its registers checked.
        let has_flags = record.is_retired() || self.subject.machine.flags_every_row;

        self.buffer.add(text_width.max(indent.len() + text.len()) + 1 + self.fields_room + stages.len(), |line| {
            line.cell(text_width, |line| {
                if !indent.is_empty() {
                    line.text(indent.as_bytes());
                }
                line.text(text.as_bytes());
            });
            for field in &self.fields {
                match *field {
                    Field::Time { time_of, width } => {
                        line.cell(width, |line| write_time(line, time_of(&history), unit))
                    }
                    Field::Flags { width, .. } if !has_flags => line.cell(width, |_| {}),
                    Field::Flags { ref texts, width } => {
                        line.cell(width, |line| line.text(texts[number_of(record.hazards())].as_bytes()));
                    }
                    Field::Stages { width } => line.cell(width, |line| line.text(stages.as_bytes())),
                }
            }
            line.end_line();
        });
        self.buffer.write_if_large(&mut self.out)
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        self.buffer.write_all(&mut self.out)?;
        if let Some(caches) = run.summary.figures.caches.filter(|_| self.has_totals) {
            writeln!(self.out)?;
            for (cache, counts) in [("instruction", caches.icache), ("data", caches.dcache)] {
                writeln!(self.out, "Total number of access requests for {cache} cache: {}", counts.requests)?;
                writeln!(self.out, "Number of {cache} cache hits: {}", counts.hits)?;
            }
        }
        self.out.flush()
    }
}

fn fields(columns: &[Column]) -> Vec<Field> {
    let is_flag = |column: &Column| matches!(column.cell, Cell::Flag(_));
    let columns: Vec<Column> = columns.iter().copied().filter(|column| column.is_printed).collect();
    let mut fields = Vec::new();
    for run in columns.chunk_by(|column, next| is_flag(column) && is_flag(next)) {
        let width = run.iter().map(|column| column.width).sum();
        match run[0].cell {
            Cell::Time(time_of) => fields.push(Field::Time { time_of, width }),
            Cell::Flag(_) => {
                let texts = std::array::from_fn(|number| flags_text(run, hazards_of(number)));
                fields.push(Field::Flags { texts: Box::new(texts), width });
            }
            Cell::Stages => fields.push(Field::Stages { width }),
            Cell::Resolved => {}
        }
    }
    fields
}

fn flags_text(columns: &[Column], hazards: Hazards) -> String {
    let mut text = String::new();
    for column in columns {
        let is_set = matches!(column.cell, Cell::Flag(is_set) if is_set(hazards));
        text += &format!("{:1$}", if is_set { "Y" } else { "N" }, column.width);
    }
    text.trim_end().to_owned()
}

/// `hazards` as a number under [`HAZARD_SETS`], with a bit for each.
#[inline(always)]
fn number_of(hazards: Hazards) -> usize {
    let Hazards { raw, war, waw, structural, .. } = hazards;
    usize::from(raw) | usize::from(war) << 1 | usize::from(waw) << 2 | usize::from(structural) << 3
}

/// The inverse of [`number_of`].
fn hazards_of(number: usize) -> Hazards {
    let mut hazards = Hazards::default();
    hazards.raw = number & 1 != 0;
    hazards.war = number & 2 != 0;
    hazards.waw = number & 4 != 0;
    hazards.structural = number & 8 != 0;
    hazards
}

#[inline(always)]
fn write_time(line: &mut LineWriter<'_>, time: Option<Time>, unit: TimeUnit) {
    match (time, unit) {
        (None, _) => {}
        (Some(time), TimeUnit::Cycle) => line.number(time.0),
        (Some(time), TimeUnit::Picosecond) => line.text(unit.plain(time.0).as_bytes()),
    }
}

/// In characters, among the instructions that are described from the start.
fn longest_text(subject: Subject<'_>) -> usize {
    if subject.program().is_compiled() {
        return COMPILED_TEXT;
    }
    let instructions = subject.header.sections().iter().flat_map(|&section| subject.program().instructions_in(section));
    let lengths = instructions.map(|(pc, instruction)| match expansion(subject.program(), pc) {
        Some(expansion) => INDENT.len() + expansion.chars().count(),
        None => instruction.text.chars().count(),
    });
    lengths.max().unwrap_or(0)
}
