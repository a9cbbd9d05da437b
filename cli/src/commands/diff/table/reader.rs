//! A table's lines: a title, a header, rows and totals, with rules and remarks between them.

use tandem_shared::text::Line;
use tandem_shared::{Diagnostic, Text};

use super::alignment::Alignment;
use super::cells::{self, Cells, is_number, is_yes_or_no};
use super::clauses::{clauses, without_true_comment};
use super::figures::has_number;
use super::form::{Form, PIPELINE, SCOREBOARD, is_title};
use super::instruction::{Instruction, is_mnemonic, mnemonics, register};
use super::layout::{LONGEST_ROW, Layout, OPENING_LINES, opening_lines};
use super::totals::Totals;

/// So many words may stand before a mnemonic with no colon after them: the row's number, and a label.
const WORDS_BEFORE_MNEMONIC: usize = 2;
const NO_ROW: &str = "expected a row of the table, or one of its four totals";

#[derive(Debug)]
pub(super) struct Row {
    pub(super) line_number: u32,
    pub(super) instruction: Instruction,
    pub(super) cells: Cells,
}

/// Gives the rows of a table one by one, and keeps the totals that it passes.
pub(super) struct TableReader<'a> {
    pub(super) name: &'a str,
    pub(super) totals: Totals,
    pub(super) form: &'static Form,
    layout: Layout,
    /// `None` if there is no header, or the first row is not lined up with it.
    alignment: Option<Alignment>,
    /// Whether its header is that of the five-stage pipeline.
    has_memory_column: bool,
    has_rows: bool,
    lines: Box<dyn Iterator<Item = Line<'a>> + 'a>,
}

impl<'a> TableReader<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        let layout = Layout::of(text);
        let form = find_form(text, &layout);
        let header = find_header(text, &layout, form);
        // What stands above a header is a title. The header itself is read, to check the order of its columns.
        let title_lines = header.map_or(0, |header| header.number - 1) as usize;
        let title = opening_lines(text).take_while(|line| line.number as usize <= title_lines);
        Self {
            name: text.name(),
            totals: totals_in_title(title, &layout),
            form,
            layout,
            alignment: header.map(|header| Alignment::of(header.text, form)),
            has_memory_column: header.is_some_and(|header| header.text.contains("MEM")),
            has_rows: false,
            lines: Box::new(text.lines().skip(title_lines)),
        }
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>, Diagnostic> {
        while let Some(line) = self.lines.next() {
            if let Some(row) = self.read(line)? {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// `None` if `line` is some other part of a table.
    fn read(&mut self, line: Line<'_>) -> Result<Option<Row>, Diagnostic> {
        let code = self.layout.code(line.text);
        let comment = &line.text[code.len()..];
        line.check_error_cell_in(comment)?;
        if !code.trim_ascii().is_empty() {
            // What follows an error cell in a row is more cells, and no remark.
            line.check_error_cell_in(comment.split(' ').next().unwrap_or_default())?;
        }
        if code.len() > LONGEST_ROW {
            return Err(line.error(code, "this line is too long to be a row of the table"));
        }

        if let Some(row) = self.read_row(line, code) {
            self.has_rows = true;
            return Ok(Some(row));
        }

        let Err(message) = self.read_other_line(line, code) else { return Ok(None) };
        let error = line.error(code.trim_ascii(), message);
        if self.has_memory_column || code.contains('$') {
            return Err(error.help("only the course's tables and dialect are read; compare other tables as plain text"));
        }
        if has_number(comment) {
            return Err(error.help("a comment takes the rest of its line, and any cells there"));
        }
        Err(error)
    }

    fn read_row(&mut self, line: Line<'_>, code: &str) -> Option<Row> {
        let read = |code: &str| row(line, &without_labels(&self.layout.words(code)), self.form);
        let marked = self.alignment.as_ref().and_then(|alignment| alignment.with_blanks_marked(code));
        if let Some(row) = marked.as_deref().and_then(read) {
            return Some(row);
        }

        let row = read(code)?;
        // If the first row is not lined up, a later one is so only by chance.
        if !self.has_rows {
            self.alignment = None;
        }
        Some(row)
    }

    /// Takes a header, totals or a remark, or says what is wrong with `code`.
    fn read_other_line(&mut self, line: Line<'_>, code: &str) -> Result<(), String> {
        let code = without_true_comment(line.text, code);
        let words = words_in_clauses(code, &self.layout);
        let unlabelled = without_labels(&words);
        if unlabelled.first().is_some_and(|word| is_mnemonic(word)) {
            return Err(format!("expected the instruction's operands, {}", self.form.cells_in_words()));
        }
        if has_number(code) && has_parts_of_a_row(&unlabelled) {
            return Err(NO_ROW.to_owned());
        }

        if is_header(&words) {
            if self.form.are_titles_in_order(&words) {
                return Ok(());
            }
            let titles: Vec<&str> = self.form.columns.iter().map(|column| column.title).collect();
            return Err(format!("expected the columns in the order {}", titles.join(" ")));
        }

        let is_known = self.totals.read(&unlabelled, line.number)?;
        if is_known || !has_number(code) || self.totals.have_begun() { Ok(()) } else { Err(NO_ROW.to_owned()) }
    }
}

/// Whether `text` has a header or a row near its start.
pub(crate) fn is_table(text: &Text) -> bool {
    let mut reader = TableReader::new(text);
    reader.alignment.is_some() || text.lines().take(OPENING_LINES).any(|line| matches!(reader.read(line), Ok(Some(_))))
}

/// The words of `code`, with an empty one between clauses.
fn words_in_clauses(code: &str, layout: &Layout) -> Vec<String> {
    let clauses: Vec<Vec<String>> = clauses(code).iter().map(|clause| layout.words(clause)).collect();
    clauses.join(&String::new())
}

/// Some simulators print the totals first.
fn totals_in_title<'a>(title: impl Iterator<Item = Line<'a>>, layout: &Layout) -> Totals {
    let mut totals = Totals::default();
    for line in title {
        let code = without_true_comment(line.text, layout.code(line.text));
        // A title may say anything, so what cannot be read is no fault.
        let _ = totals.read(&without_labels(&words_in_clauses(code, layout)), line.number);
    }
    totals.into_presumed()
}

/// Whether `words` have a register or end in a flag, and so must not be passed over.
fn has_parts_of_a_row(words: &[&str]) -> bool {
    let last = words.iter().rfind(|word| !word.is_empty());
    words.iter().any(|word| register(word).is_some()) || last.is_some_and(|word| is_yes_or_no(word))
}

/// The form that the titles of `text` name. With no titles it is the scoreboard's if most rows can only be that.
fn find_form(text: &Text, layout: &Layout) -> &'static Form {
    let mut pipeline_rows = 0;
    let mut scoreboard_rows = 0;
    for line in opening_lines(text) {
        let words = layout.words(layout.code(line.text));
        if let Some(form) = Form::named_by(&words) {
            return form;
        }
        let is_row_of = |form: &Form| row(line, &without_labels(&words), form).is_some();
        if is_row_of(&PIPELINE) {
            pipeline_rows += 1;
        } else if is_row_of(&SCOREBOARD) {
            scoreboard_rows += 1;
        }
    }
    if scoreboard_rows > pipeline_rows { &SCOREBOARD } else { &PIPELINE }
}

/// The header of `text`, if it has one above its first row.
fn find_header<'a>(text: &'a Text, layout: &Layout, form: &Form) -> Option<Line<'a>> {
    for line in opening_lines(text) {
        let words = layout.words(layout.code(line.text));
        if row(line, &without_labels(&words), form).is_some() {
            return None;
        }
        if is_header(&words) {
            return Some(line);
        }
    }
    None
}

fn is_header(words: &[String]) -> bool {
    let filled: Vec<&String> = words.iter().filter(|word| !word.is_empty() && *word != ":").collect();
    let has_named_cell = filled.windows(2).any(|pair| is_title(pair[0]) && is_number(pair[1]));
    Form::named_by(words).is_some() && !has_named_cell
}

/// `words` from the first that is filled, with no colons, and none of the labels that stand before a mnemonic.
fn without_labels(words: &[String]) -> Vec<&str> {
    let filled_after = |position: usize| words[position + 1..].iter().find(|word| !word.is_empty());
    let ends_a_label = |position: &usize| {
        words[*position] == ":" && filled_after(*position).is_some_and(|word| !mnemonics(word).is_empty())
    };
    let start = (0..words.len()).rfind(ends_a_label).unwrap_or(0);
    words[start..].iter().map(String::as_str).filter(|&word| word != ":").skip_while(|word| word.is_empty()).collect()
}

/// The row that `words` are, if they are one.
fn row(line: Line<'_>, words: &[&str], form: &Form) -> Option<Row> {
    let starts = (0..words.len()).filter(|&position| !words[position].is_empty());
    starts.take(WORDS_BEFORE_MNEMONIC + 1).find_map(|start| {
        let mut rest = &words[start..];
        let instruction = Instruction::read(&mut rest)?;
        Some(Row { line_number: line.number, instruction, cells: cells::read(rest, form)? })
    })
}
