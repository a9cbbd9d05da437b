//! The pipeline chart in text: a row for each instruction, a column for each cycle.

use std::collections::BTreeSet;
use std::io::{self, Write};

use tandem_timing::{Machine, Span, Stage, Time};

use crate::Run;
use crate::layout::{grouped_nanoseconds, shortened};
use crate::record::{Fate, Record};
use crate::view::{Subject, View};

/// A long window is drawn as a series of charts, each at most this large.
const COLUMNS: u64 = 100;
const ROWS: usize = 50;
const TEXT: usize = 26;
const STALL: char = '.';

/// Draws its records as they come.
#[doc(hidden)]
pub struct Chart<'a, W> {
    subject: Subject<'a>,
    out: W,
    /// The time that a column stands for, unless one instruction alone is too long for that.
    unit: u64,
    sheet: Vec<Record>,
    stages: BTreeSet<Stage>,
}

impl<'a, W: Write> Chart<'a, W> {
    pub fn new(subject: Subject<'a>, out: W) -> Self {
        let unit = if subject.machine() == Machine::Aras { 4000 } else { 1 };
        Self { subject, out, unit, sheet: Vec::new(), stages: BTreeSet::new() }
    }

    fn span(records: &[Record]) -> Span {
        let end = records.iter().map(|record| record.life.end).max().unwrap_or_default();
        Span { start: records.first().map_or(end, |first| first.life.start), end }
    }

    fn draw(&mut self) -> io::Result<()> {
        let span = Self::span(&self.sheet);
        let unit = self.unit * span.length().div_ceil(COLUMNS * self.unit).max(1);
        let times: Vec<Time> = (span.start.0..span.end.0).step_by(unit as usize).map(Time).collect();
        let is_aras = self.subject.machine() == Machine::Aras;
        let mut ruler = String::new();
        for (column, time) in times.iter().enumerate().step_by(10) {
            if ruler.len() < column || column == 0 {
                let label = if is_aras { grouped_nanoseconds(time.0) } else { time.0.to_string() };
                ruler = format!("{ruler:column$}|{label}");
            }
        }
        let digits = self.sheet.last().map_or(0, |last| last.who.number.to_string().len());
        let title = if unit == 1 { "cycle".to_owned() } else { format!("{} a column", self.subject.duration(unit)) };
        writeln!(self.out, "{:digits$} {title:TEXT$} {ruler}", "")?;
        for record in self.sheet.drain(..) {
            self.stages.extend(record.stages.iter().map(|&(stage, _)| stage));
            let cells: String = times.iter().map(|&start| cell(&record, Span { start, end: start + unit })).collect();
            let longest = record.stalls.iter().max_by_key(|stall| stall.span.length());
            let (number, remark) = match record.fate {
                Fate::Retired => (record.who.number.to_string(), longest.map(|stall| self.subject.reason(stall))),
                _ => (String::new(), Some("flushed".to_owned())),
            };
            let text = shortened(self.subject.text(&record), TEXT);
            let line = format!("{number:>digits$} {text:TEXT$} {}  {}", cells.trim_end(), remark.unwrap_or_default());
            writeln!(self.out, "{}", line.trim_end())?;
        }
        writeln!(self.out)
    }
}

fn letter(stage: Stage) -> char {
    match stage {
        Stage::Fetch => 'F',
        Stage::Decode => 'D',
        Stage::Integer => 'I',
        Stage::Memory => 'M',
        Stage::Adder => '+',
        Stage::Multiplier => '*',
        Stage::Divider => '/',
        Stage::Shuffle => 'S',
        Stage::WriteBack => 'W',
        Stage::Block(block) => char::from_digit(u32::from(block) % 35 + 1, 36).unwrap_or('?'),
        _ => 'Q',
    }
}

/// A stage shows in the column where it begins, even if it begins with a stall.
fn cell(record: &Record, column: Span) -> char {
    let holds = |span: Span, time: Time| (span.start..span.end).contains(&time);
    let begun = record.stages.iter().rfind(|(_, span)| holds(column, span.start));
    match (begun, record.stages.iter().find(|(_, span)| holds(*span, column.start))) {
        (None, Some(_)) if record.stalls.iter().any(|stall| holds(stall.span, column.start)) => STALL,
        (Some(&(stage, _)), _) | (None, Some(&(stage, _))) => letter(stage),
        (None, None) => ' ',
    }
}

impl<W: Write> View for Chart<'_, W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        let span = Self::span(&self.sheet);
        let room = span.length().max(COLUMNS * self.unit);
        if self.sheet.len() == ROWS || !self.sheet.is_empty() && record.life.end - span.start > room {
            self.draw()?;
        }
        self.sheet.push(record.clone());
        Ok(())
    }

    fn finish(&mut self, _: &Run<'_>) -> io::Result<()> {
        if !self.sheet.is_empty() {
            self.draw()?;
            let key = self.stages.iter().map(|&stage| format!("{} {}", letter(stage), self.subject.stage_name(stage)));
            writeln!(self.out, "{}   {STALL} stalled\n", key.collect::<Vec<String>>().join("   "))?;
        }
        self.out.flush()
    }
}
