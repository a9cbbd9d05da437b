//! The pipeline chart in text: a row for each instruction, a column for each cycle.

mod cells;
mod ruler;
mod sheet;

use std::collections::BTreeSet;
use std::io::{self, Write};

use tandem_timing::{Span, Stage, Time, TimeUnit};

use self::sheet::{Margin, Sheet};
use crate::layout::{PICOSECONDS_PER_NANOSECOND, USUAL_WIDTH, WIDEST};
use crate::record::Record;
use crate::run::Run;
use crate::subject::Subject;
use crate::view::View;

/// A long window is drawn as a series of sheets, each with at most this many rows.
const MOST_ROWS: usize = 50;
/// An instruction may take this many columns, however narrow the chart, before a column stands for a longer time.
const UNSTRETCHED_COLUMNS: u64 = 100;

/// The pipeline chart in text: a row for each instruction, and a letter for its stage in each cycle.
pub struct Chart<'a, W> {
    subject: Subject<'a>,
    out: W,
    width: usize,
    /// The number of the current instruction.
    marked: Option<u64>,
    /// The time that a column stands for, unless one instruction alone is too long for that.
    usual_column_time: u64,
    /// The rows that are not drawn yet.
    sheet: Vec<Record>,
    /// Those that the legend must explain.
    stages_drawn: BTreeSet<Stage>,
}

impl<'a, W: Write> Chart<'a, W> {
    /// A chart of 80 columns that is written to `out`, a sheet at a time.
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        Self {
            subject,
            out,
            width: USUAL_WIDTH,
            marked: None,
            usual_column_time: usual_column_time(subject.time_unit()),
            sheet: Vec::new(),
            stages_drawn: BTreeSet::new(),
        }
    }

    /// Makes no line wider than `width` columns, if that is 40 or more.
    pub fn with_width(self, width: usize) -> Self {
        Self { width: width.min(WIDEST), ..self }
    }

    /// Puts `=>` before the row of the run's instruction `number`, counted from 1.
    pub fn marking(self, number: u64) -> Self {
        Self { marked: Some(number), ..self }
    }

    /// That of a sheet which ends with `last`.
    fn margin(&self, last: &Record) -> Margin {
        Margin { width: self.width, digits: last.who.number.to_string().len(), marked: self.marked }
    }

    /// From the sheet's first fetch until all its instructions have left.
    fn sheet_span(&self) -> Span {
        let end = self.sheet.iter().map(|record| record.life.end).max().unwrap_or_default();
        let start = self.sheet.first().map_or(end, |first| first.life.start);
        Span { start, end }
    }

    /// The most columns of a sheet. They fill a whole number of lines.
    fn most_columns(margin: Margin) -> u64 {
        UNSTRETCHED_COLUMNS.next_multiple_of(margin.room() as u64)
    }

    /// The time that a column stands for, in a sheet that covers `span`.
    fn column_time(&self, span: Span, margin: Margin) -> u64 {
        let stretch = span.length().div_ceil(Self::most_columns(margin) * self.usual_column_time).max(1);
        stretch * self.usual_column_time
    }

    /// A sheet is one line wide, unless it has an instruction that is longer than that.
    fn has_room_for(&self, record: &Record) -> bool {
        if self.sheet.is_empty() {
            return true;
        }
        let (span, margin) = (self.sheet_span(), self.margin(record));
        let line_time = margin.room() as u64 * self.usual_column_time;
        let is_folded = span.length().max(record.life.length()) > line_time;
        let room = if is_folded { Self::most_columns(margin) * self.column_time(span, margin) } else { line_time };
        self.sheet.len() < MOST_ROWS && record.life.end - span.start <= room
    }

    /// Writes the sheet, and begins an empty one.
    fn draw_sheet(&mut self) -> io::Result<()> {
        let Some(last) = self.sheet.last() else { return Ok(()) };
        let (span, margin) = (self.sheet_span(), self.margin(last));
        let column_time = self.column_time(span, margin);

        let sheet = Sheet { subject: self.subject, records: &self.sheet, margin, title: self.title(column_time) };
        self.out.write_all(sheet.draw(&columns(span, column_time), &mut self.stages_drawn).as_bytes())?;
        self.sheet.clear();
        Ok(())
    }

    fn title(&self, column_time: u64) -> String {
        if column_time == 1 {
            return "cycle".to_owned();
        }
        format!("{} a column", self.subject.duration(column_time))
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
            writeln!(self.out, "{}\n", cells::legend(self.subject, &self.stages_drawn, self.width))?;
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
