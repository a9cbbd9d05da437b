//! Drawing some rows of the chart under one ruler.

use std::collections::BTreeSet;

use tandem_timing::{Cause, Span, Stage};

use super::cells::Cell;
use super::ruler::ruler;
use crate::headings::{Headings, Label};
use crate::layout::{padding, shortened, width_of, wrapped};
use crate::record::Record;
use crate::subject::Subject;

/// The most room for an instruction. It never has more than a third of a line.
const TEXT_WIDTH: usize = 26;
const MARKER: &str = "=> ";
const REMARK_GAP: &str = "  ";

/// How a line is divided: the marker, the instruction's number, its text, and then the columns.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    /// Of the whole line.
    pub(super) width: usize,
    /// The room for a number.
    pub(super) digits: usize,
    /// The number of the current instruction.
    pub(super) marked: Option<u64>,
}

impl Margin {
    /// How many columns fit beside it.
    pub(super) fn room(self) -> usize {
        self.width.saturating_sub(self.text_start() + self.text_width() + 1).max(1)
    }

    fn text_start(self) -> usize {
        let marker = if self.marked.is_some() { MARKER.len() } else { 0 };
        marker + self.digits + 1
    }

    fn text_width(self) -> usize {
        TEXT_WIDTH.min(self.width / 3)
    }

    /// What stands before the text. An instruction that was flushed has no number.
    fn number(self, record: &Record) -> String {
        if !record.is_retired() {
            return self.blank();
        }
        let marker = if self.marked == Some(record.who.number) { MARKER } else { "" };
        let number = format!("{marker}{:>1$} ", record.who.number, self.digits);
        padding(&number, self.text_start()) + &number
    }

    fn blank(self) -> String {
        " ".repeat(self.text_start())
    }

    /// `text`, shortened or padded to fill its room.
    fn text(self, text: &str) -> String {
        let text = shortened(text, self.text_width());
        format!("{text}{} ", padding(&text, self.text_width()))
    }
}

/// Rows that share a ruler.
pub(super) struct Sheet<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) records: &'a [Record],
    pub(super) margin: Margin,
    /// What a column stands for.
    pub(super) title: String,
}

struct Row<'a> {
    record: &'a Record,
    heading: Option<&'a str>,
    /// The margin and the letters.
    line: String,
    remark: String,
}

impl Row<'_> {
    fn with_remark(&self) -> String {
        format!("{}{REMARK_GAP}{}", self.line, self.remark).trim_end().to_owned()
    }
}

impl Sheet<'_> {
    /// If there is no room for all the `columns`, the rest follow beneath, under a ruler of their own. Each stage that gets
    /// a letter is added to `stages_drawn`, for the legend.
    pub(super) fn draw(&self, columns: &[Span], stages_drawn: &mut BTreeSet<Stage>) -> String {
        columns.chunks(self.margin.room()).map(|part| self.draw_part(part, stages_drawn) + "\n").collect()
    }

    fn draw_part(&self, columns: &[Span], stages_drawn: &mut BTreeSet<Stage>) -> String {
        let Margin { width, .. } = self.margin;
        let rows = self.rows(columns, stages_drawn);
        let fits = |row: &Row<'_>| width_of(&row.with_remark()) <= width;
        // Remarks between the rows would break up the picture, so if one does not fit they all go beneath it.
        let remarks_fit = rows.iter().filter(|row| row.record.is_retired()).all(fits);

        let mut text = self.head(columns);
        let mut notes = String::new();
        for row in &rows {
            if let Some(heading) = row.heading {
                text += &(shortened(&(self.margin.blank() + heading), width) + "\n");
            }
            // The remark of a flushed row stays with it, since it has no number to be found by.
            if remarks_fit || !row.record.is_retired() {
                text += &self.row_with_remark(row);
                continue;
            }
            text += &format!("{}\n", row.line.trim_end());
            if !row.remark.is_empty() {
                let note = format!("{}{}: {}\n", self.margin.blank(), row.record.who.number, row.remark);
                notes += &wrapped(&note, width, 2);
            }
        }
        if notes.is_empty() { text } else { format!("{text}\n{notes}") }
    }

    fn row_with_remark(&self, row: &Row<'_>) -> String {
        let line = row.with_remark();
        if width_of(&line) <= self.margin.width {
            return line + "\n";
        }
        format!("{}\n{}{}\n", row.line, padding(&row.remark, self.margin.width), row.remark)
    }

    /// The title and the ruler.
    fn head(&self, columns: &[Span]) -> String {
        let (margin, blank) = (self.margin, self.margin.blank());
        let ruler = ruler(self.subject.time_unit(), columns, margin.room());
        if width_of(&self.title) <= margin.text_width() {
            return format!("{blank}{}{ruler}\n", margin.text(&self.title));
        }
        wrapped(&format!("{blank}{}\n", self.title), margin.width, 0) + &format!("{blank}{}{ruler}\n", margin.text(""))
    }

    /// The rows of the instructions that are in the machine during `columns`.
    fn rows(&self, columns: &[Span], stages_drawn: &mut BTreeSet<Stage>) -> Vec<Row<'_>> {
        let (Some(first), Some(last)) = (columns.first(), columns.last()) else { return Vec::new() };
        let mut headings = Headings::default();
        let mut rows = Vec::new();
        for record in self.records {
            // One that took no time is in the column where it began.
            let has_left = record.life.end <= first.start && record.life.start < first.start;
            if has_left || record.life.start >= last.end {
                continue;
            }
            let Label { heading, indent, text } = headings.label(self.subject, record);
            let mut cells = String::new();
            for &column in columns {
                let cell = Cell::of(record, column);
                if let Cell::Working(stage) = cell {
                    stages_drawn.insert(stage);
                }
                cells.push(cell.mark(self.subject));
            }
            let line = self.margin.number(record) + &self.margin.text(&format!("{indent}{text}")) + cells.trim_end();
            let goes_on = record.life.end > last.end;
            rows.push(Row { record, heading, line, remark: if goes_on { String::new() } else { self.remark(record) } });
        }
        rows
    }

    /// What ends a row: that it was flushed, or the reason for its longest stall.
    fn remark(&self, record: &Record) -> String {
        if !record.is_retired() {
            return "flushed".to_owned();
        }
        // To wait for room is only to share the stall of a row above.
        match record.stalls.iter().max_by_key(|stall| (stall.cause != Cause::Successor, stall.span.length())) {
            Some(longest) => self.subject.reason(longest),
            None => String::new(),
        }
    }
}
