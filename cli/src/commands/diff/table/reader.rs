//! A table's lines: a title, a header, rows and totals, with rules and remarks between them.

use tandem_shared::text::Line;
use tandem_shared::{Diagnostic, Text};

use super::cells::{self, COLUMNS, Cells, column_named};
use super::instruction::{Instruction, is_mnemonic, mnemonics};
use super::layout::{LONGEST_ROW, Layout, OPENING_LINES};
use super::totals::{Totals, Unread};

/// A line that names these columns is a header.
const HEADER_COLUMNS: [&str; 3] = ["ID", "EX", "WB"];
/// So many words may stand before a mnemonic with no colon after them: the row's number, and a label.
const WORDS_BEFORE_MNEMONIC: usize = 2;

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
    layout: Layout,
    lines: Box<dyn Iterator<Item = Line<'a>> + 'a>,
    has_header: bool,
}

impl<'a> TableReader<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        let layout = Layout::of(text);
        let is_the_header = |line: Line<'_>| {
            let code = &line.text[..layout.start_of_comment(line.text)];
            code.len() <= LONGEST_ROW && is_header(&layout.words(code))
        };
        let header = text.lines().take(OPENING_LINES).position(is_the_header);
        // What stands above a header is a title. The header itself is read, to check the order of its columns.
        let lines = Box::new(text.lines().skip(header.unwrap_or(0)));
        Self { name: text.name(), totals: Totals::default(), layout, lines, has_header: header.is_some() }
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
        let (code, comment) = line.text.split_at(self.layout.start_of_comment(line.text));
        line.check_error_cell_in(comment)?;
        let refusal = |message: &str| line.error(code.trim_ascii(), message);
        if code.len() > LONGEST_ROW {
            return Err(refusal("this line is too long to be a row of the table"));
        }

        let words = self.layout.words(code);
        let unlabelled = without_labels(&words);
        if let Some(row) = row(line, &unlabelled) {
            return Ok(Some(row));
        }
        if unlabelled.first().is_some_and(|word| is_mnemonic(word)) {
            return Err(refusal("expected the instruction's operands, up to four cycles, and then four flags or none"));
        }

        if is_header(&words) {
            if words.iter().filter_map(|word| column_named(word)).is_sorted() {
                return Ok(None);
            }
            let titles = COLUMNS.map(|column| column.title).join(" ");
            return Err(refusal(&format!("expected the columns in the order {titles}")));
        }

        match self.totals.read(&unlabelled) {
            Err(Unread::Repeated(total)) => Err(refusal(&format!("this is a second total of {total}"))),
            Err(Unread::NoTotal) if code.contains(char::is_numeric) => {
                Err(refusal("expected a row of the table, or one of its four totals"))
            }
            Err(Unread::NoTotal) | Ok(()) => Ok(None),
        }
    }
}

/// Whether `text` has a header, or begins with a row.
pub(in super::super) fn is_table(text: &Text) -> bool {
    let mut reader = TableReader::new(text);
    reader.has_header || matches!(reader.next_row(), Ok(Some(_)))
}

fn is_header(words: &[String]) -> bool {
    let is_named = |title: &str| words.iter().any(|word| column_named(word) == column_named(title));
    HEADER_COLUMNS.into_iter().all(is_named)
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
fn row(line: Line<'_>, words: &[&str]) -> Option<Row> {
    let starts = (0..words.len()).filter(|&position| !words[position].is_empty());
    starts.take(WORDS_BEFORE_MNEMONIC + 1).find_map(|start| {
        let mut rest = &words[start..];
        let instruction = Instruction::read(&mut rest)?;
        Some(Row { line_number: line.number, instruction, cells: cells::read(rest)? })
    })
}
