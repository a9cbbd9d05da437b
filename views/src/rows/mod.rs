//! A table with a row for each instruction, in the columns that the machine declares.

mod flags;
mod plan;

use std::borrow::Cow;
use std::io::{self, Write};

use tandem_shared::text::{LineWriter, TextBuffer};
use tandem_timing::declaration::Column;
use tandem_timing::{Time, TimeUnit};

use self::plan::{CONTINUATION, Field, Needs, Plan};
use crate::expansion::{INDENT, expansion};
use crate::headings::{Headings, Label};
use crate::layout::{WIDEST, packed, shortened, width_of};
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
/// A fitted table has room for times of so many digits from its first row.
const LEAST_DIGITS: u32 = 4;

/// The machine's table, written as it is made. Those of `mips` and `scoreboard` are the course's.
pub struct Rows<'a, W> {
    subject: Subject<'a>,
    out: W,
    columns: Vec<Column>,
    /// The room that the instructions would like.
    text_width: usize,
    /// `None` for the course's layout, whatever its width.
    width: Option<usize>,
    plan: Plan,
    /// The first time that is too long for the plan. It is 0 until the titles are written.
    outgrown_at: u64,
    has_totals: bool,
    headings: Headings,
    buffer: TextBuffer,
}

impl<'a, W: Write> Rows<'a, W> {
    /// A table that is written to `out`.
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        let columns: Vec<Column> = subject.machine.columns.iter().copied().filter(|column| column.is_printed).collect();
        let text_width = (longest_text(subject) + 2).clamp(NARROWEST_TEXT, WIDEST_TEXT);
        Self {
            subject,
            out,
            plan: Plan::declared(Needs { columns: &columns, text_width }),
            columns,
            text_width,
            width: None,
            outgrown_at: 0,
            has_totals: false,
            headings: Headings::default(),
            buffer: TextBuffer::default(),
        }
    }

    /// Ends with the four totals of the course's `result.txt`, if the machine has caches.
    pub fn with_totals(self) -> Self {
        Self { has_totals: true, ..self }
    }

    /// Makes no row wider than `width` columns, if that is 30 or more.
    ///
    /// The columns move closer, then long instructions are shortened, and last a row takes several lines. Where times
    /// outgrow their columns, the titles are written again over wider ones.
    pub fn with_width(self, width: usize) -> Self {
        Self { width: Some(width.min(WIDEST)), ..self }
    }

    /// Makes room for times up to `latest`, and writes the titles if they are new or have moved.
    #[cold]
    fn plan_for(&mut self, latest: Time) {
        let earlier_titles = if self.outgrown_at == 0 { String::new() } else { self.plan.titles.clone() };
        self.outgrown_at = u64::MAX;
        if let Some(width) = self.width {
            let unit = self.subject.time_unit();
            let steps = unit.steps_per_shown_unit();
            let digits = LEAST_DIGITS.max((latest.0 / steps).checked_ilog10().unwrap_or(0) + 1);
            self.outgrown_at = 10_u64.saturating_pow(digits).saturating_mul(steps);
            let needs = Needs { columns: &self.columns, text_width: self.text_width };
            self.plan = Plan::fitted(needs, width, unit.plain(self.outgrown_at - 1).len());
        }
        let titles = &self.plan.titles;
        if *titles != earlier_titles {
            self.buffer.add(titles.len(), |line| line.text(titles.as_bytes()));
        }
    }

    fn add_heading(&mut self, heading: &str) {
        let heading = within(heading, self.width.unwrap_or(usize::MAX));
        self.buffer.add(heading.len() + 1, |line| {
            line.text(heading.as_bytes());
            line.end_line();
        });
    }

    /// Each stage of `record`, with when it entered. Each line of the list begins at the column `start`.
    fn stage_list(&self, record: &Record, start: usize) -> String {
        let mut entries = Vec::new();
        for visit in &record.visits {
            let entered = self.subject.time_unit().plain(visit.span.start.0);
            entries.push(format!("{} {entered}", self.subject.stage_name(visit.stage)));
        }
        let Some(width) = self.width else { return entries.join(", ") };
        // A line that goes on ends with a comma.
        packed(entries, ", ", width.saturating_sub(start + 1)).join(&format!(",\n{:start$}", ""))
    }

    /// The bytes that `text` takes beyond its columns. The course's layout counts characters.
    fn extra_bytes(&self, text: &str) -> usize {
        if text.is_ascii() {
            return 0;
        }
        let columns = if self.width.is_some() { width_of(text) } else { text.chars().count() };
        text.len().saturating_sub(columns)
    }
}

impl<W: Write> View for Rows<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !record.has_row() {
            return Ok(());
        }
        if record.life.end.0 >= self.outgrown_at {
            self.plan_for(record.life.end);
        }
        let Label { heading, indent, text } = self.headings.label(self.subject, record);
        if let Some(heading) = heading {
            self.add_heading(heading);
        }
        let text = within(text, self.plan.longest_text.saturating_sub(indent.len()));
        // A cell's width is in bytes, of which a character may take several.
        let text_width = self.plan.text_width + self.extra_bytes(&text);
        let stages = match self.plan.fields.iter().find(|field| matches!(field, Field::Stages { .. })) {
            Some(&Field::Stages { start }) => self.stage_list(record, start),
            _ => String::new(),
        };
        let unit = self.subject.time_unit();
        let history = record.history();
        // What was flushed never had its registers checked.
        let has_flags = record.is_retired() || self.subject.machine.flags_every_row;

        self.buffer.add(text_width.max(indent.len() + text.len()) + 1 + self.plan.bytes + stages.len(), |line| {
            line.cell(text_width, |line| {
                if !indent.is_empty() {
                    line.text(indent.as_bytes());
                }
                line.text(text.as_bytes());
            });
            for field in &self.plan.fields {
                match *field {
                    Field::Time { time_of, width } => {
                        line.cell(width, |line| write_time(line, time_of(&history), unit))
                    }
                    Field::Flags { width, .. } if !has_flags => line.cell(width, |_| {}),
                    Field::Flags { ref texts, width } => {
                        line.cell(width, |line| line.text(texts.of(record.hazards()).as_bytes()));
                    }
                    Field::Stages { .. } => line.cell(0, |line| line.text(stages.as_bytes())),
                    Field::NextLine => {
                        line.end_line();
                        line.cell(CONTINUATION.len(), |_| {});
                    }
                }
            }
            line.end_line();
        });
        self.buffer.write_if_large(&mut self.out)
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        if self.outgrown_at == 0 {
            self.plan_for(Time(0));
        }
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

/// `text`, shortened if it takes more than `width` columns.
#[inline(always)]
fn within(text: &str, width: usize) -> Cow<'_, str> {
    // No character takes more columns than bytes.
    if text.len() <= width { Cow::Borrowed(text) } else { Cow::Owned(shortened(text, width)) }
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
