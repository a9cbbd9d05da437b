//! The pipeline chart in text: a row for each instruction, a column for each cycle.

use std::collections::BTreeSet;
use std::io::{self, Write};

use tandem_timing::{Span, Stage, Time, TimeUnit};

use crate::headings::{Headings, Label};
use crate::layout::{PICOSECONDS_PER_NANOSECOND, grouped_nanoseconds, shortened};
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::view::View;

/// A long window is drawn as a series of sheets, each at most this large.
const MOST_COLUMNS: u64 = 100;
const MOST_ROWS: usize = 50;
/// The room for an instruction.
const TEXT_WIDTH: usize = 26;
/// The columns from one mark of the ruler to the next.
const MARK_SPACING: usize = 10;
const STALL: char = '.';

/// The pipeline chart in text: a row for each instruction, and a letter for its stage in each cycle.
pub struct Chart<'a, W> {
    subject: Subject<'a>,
    out: W,
    /// The time that a column stands for, unless one instruction alone is too long for that.
    usual_column_time: u64,
    /// The rows that are not drawn yet.
    sheet: Vec<Record>,
    /// Those that the legend must explain.
    stages_drawn: BTreeSet<Stage>,
}

impl<'a, W: Write> Chart<'a, W> {
    /// A chart that is written to `out`, a sheet at a time.
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        let usual_column_time = usual_column_time(subject.time_unit());
        Self { subject, out, usual_column_time, sheet: Vec::new(), stages_drawn: BTreeSet::new() }
    }

    /// From the sheet's first fetch until all its instructions have left.
    fn sheet_span(&self) -> Span {
        let end = self.sheet.iter().map(|record| record.life.end).max().unwrap_or_default();
        let start = self.sheet.first().map_or(end, |first| first.life.start);
        Span { start, end }
    }

    /// The time that a sheet has room for, if its columns are not stretched.
    fn usual_sheet_time(&self) -> u64 {
        MOST_COLUMNS * self.usual_column_time
    }

    fn has_room_for(&self, record: &Record) -> bool {
        if self.sheet.is_empty() {
            return true;
        }
        let span = self.sheet_span();
        let room = span.length().max(self.usual_sheet_time());
        self.sheet.len() < MOST_ROWS && record.life.end - span.start <= room
    }

    /// Writes the sheet, and begins an empty one.
    fn draw_sheet(&mut self) -> io::Result<()> {
        let span = self.sheet_span();
        let stretch = span.length().div_ceil(self.usual_sheet_time()).max(1);
        let column_time = stretch * self.usual_column_time;
        let columns = columns(span, column_time);
        let digits = self.sheet.last().map_or(0, |last| last.who.number.to_string().len());

        let title = self.title(column_time);
        let ruler = ruler(self.subject.time_unit(), &columns);
        writeln!(self.out, "{:digits$} {title:TEXT_WIDTH$} {ruler}", "")?;

        let mut headings = Headings::default();
        for record in &self.sheet {
            let Label { heading, indent, text } = headings.label(self.subject, record);
            if let Some(heading) = heading {
                writeln!(self.out, "{:digits$} {}", "", shortened(heading, TEXT_WIDTH + MOST_COLUMNS as usize))?;
            }
            let row = self.row(record, &format!("{indent}{text}"), &columns, digits);
            writeln!(self.out, "{}", row.trim_end())?;
            self.stages_drawn.extend(record.visits.iter().map(|visit| visit.stage));
        }
        self.sheet.clear();
        writeln!(self.out)
    }

    fn title(&self, column_time: u64) -> String {
        if column_time == 1 {
            return "cycle".to_owned();
        }
        format!("{} a column", self.subject.duration(column_time))
    }

    /// `digits` is the room for the instruction's number.
    fn row(&self, record: &Record, text: &str, columns: &[Span], digits: usize) -> String {
        let number = if record.is_retired() { record.who.number.to_string() } else { String::new() };
        let text = shortened(text, TEXT_WIDTH);
        let cells: String = columns.iter().map(|&column| cell(self.subject, record, column)).collect();
        format!("{number:>digits$} {text:TEXT_WIDTH$} {}  {}", cells.trim_end(), self.remark(record))
    }

    /// What ends a row: that it was flushed, or the reason for its longest stall.
    fn remark(&self, record: &Record) -> String {
        if !record.is_retired() {
            return "flushed".to_owned();
        }
        match record.stalls.iter().max_by_key(|stall| stall.span.length()) {
            Some(longest) => self.subject.reason(longest),
            None => String::new(),
        }
    }

    fn write_legend(&mut self) -> io::Result<()> {
        let mut entries = Vec::new();
        for stage in self.subject.in_order(self.stages_drawn.iter().copied()) {
            // An instruction is in such a stage only to wait.
            let letter = letter(self.subject, stage);
            if letter != STALL {
                entries.push(format!("{letter} {}", self.subject.stage_name(stage)));
            }
        }
        writeln!(self.out, "{}   {STALL} stalled\n", entries.join("   "))
    }
}

impl<W: Write> View for Chart<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !self.has_room_for(record) {
            self.draw_sheet()?;
        }
        self.sheet.push(record.clone());
        Ok(())
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        if !self.sheet.is_empty() {
            self.draw_sheet()?;
            self.write_legend()?;
        }
        self.out.flush()
    }
}

fn usual_column_time(unit: TimeUnit) -> u64 {
    match unit {
        TimeUnit::Cycle => 1,
        TimeUnit::Picosecond => 4 * PICOSECONDS_PER_NANOSECOND,
    }
}

/// The time that each column covers.
fn columns(sheet: Span, column_time: u64) -> Vec<Span> {
    let starts = (sheet.start.0..sheet.end.0).step_by(column_time as usize).map(Time);
    starts.map(|start| Span { start, end: start + column_time }).collect()
}

/// The times above the columns. A mark is left out if the label before it is in the way.
fn ruler(unit: TimeUnit, columns: &[Span]) -> String {
    let mut ruler = String::new();
    for (index, column) in columns.iter().enumerate().step_by(MARK_SPACING) {
        let has_room = index == 0 || ruler.len() < index;
        if has_room {
            ruler = format!("{ruler:index$}|{}", ruler_label(unit, column.start));
        }
    }
    ruler
}

fn ruler_label(unit: TimeUnit, time: Time) -> String {
    match unit {
        TimeUnit::Cycle => time.0.to_string(),
        TimeUnit::Picosecond => grouped_nanoseconds(time.0),
    }
}

/// What an instruction's row shows in one column.
fn cell(subject: Subject<'_>, record: &Record, column: Span) -> char {
    // A stage shows in the column where it begins, even if it begins with a stall.
    if let Some(visit) = record.visits.iter().rfind(|visit| contains(column, visit.span.start)) {
        return letter(subject, visit.stage);
    }

    let Some(visit) = record.visits.iter().find(|visit| contains(visit.span, column.start)) else {
        return ' ';
    };
    let is_stalled = record.stalls.iter().any(|stall| contains(stall.span, column.start));
    if is_stalled { STALL } else { letter(subject, visit.stage) }
}

fn contains(span: Span, time: Time) -> bool {
    span.start <= time && time < span.end
}

fn letter(subject: Subject<'_>, stage: Stage) -> char {
    if let Stage::Block(block) = stage {
        return block_letter(block);
    }
    subject.declared(stage).map_or('?', |declared| declared.letter)
}

/// A pipeline of more blocks than there are letters uses them again.
fn block_letter(block: u8) -> char {
    const LETTERS: &[u8] = b"123456789abcdefghijklmnopqrstuvwxyz";
    LETTERS[usize::from(block) % LETTERS.len()].into()
}
