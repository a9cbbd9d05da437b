//! Text in columns.

use super::fitting::{self, Column, Content, GAP};
use super::{bar, padding, ratio, width_of, wrapped};

/// The length of a full bar, where there is room for it.
const BAR_WIDTH: usize = 30;
/// How much further in than its cell the rest of a wrapped text begins.
const HANGING_INDENT: usize = 2;

/// Rows of cells, set in columns as wide as they need to be.
///
/// ```
/// use tandem_views::layout::Table;
///
/// let mut table = Table::new("<>");
/// table.row(["hits", "120"]);
/// table.row(["misses", "8"]);
/// assert_eq!(table.render(""), "hits    120\nmisses    8\n");
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<Content>,
    /// How many columns, from the first, tell the rows apart.
    keys: usize,
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    cells: Vec<String>,
    /// How full the bar is that follows them, from 0 to 1.
    share: f64,
}

impl Row {
    fn cell(&self, column: &Column) -> &str {
        self.cells.get(column.index).map_or("", String::as_str)
    }
}

impl Table {
    /// An empty table. `alignment` has a character for each column: `<` aligns it to the left, and `>` to the right.
    /// `~` is for text, which is aligned to the left and is the first to be wrapped where room is short.
    pub fn new(alignment: &str) -> Self {
        let columns = alignment.chars().map(|side| match side {
            '>' => Content::Figures,
            '~' => Content::Text,
            _ => Content::Names,
        });
        Self { columns: columns.collect(), keys: 1, rows: Vec::new() }
    }

    /// Says that the first `keys` columns tell the rows apart, and not only the first one.
    pub(crate) fn with_keys(self, keys: usize) -> Self {
        Self { keys, ..self }
    }

    /// Adds a row. It may have fewer cells than there are columns; any beyond the last column are left out.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.row_with_bar(cells, 0, 0);
    }

    /// Adds a row that ends with a bar, which is full when `part` is `whole`.
    pub(crate) fn row_with_bar(&mut self, cells: impl IntoIterator<Item = impl Into<String>>, part: u64, whole: u64) {
        self.rows.push(Row { cells: cells.into_iter().map(Into::into).collect(), share: ratio(part, whole) });
    }

    /// The table as text, however wide. Each line begins with `indent`.
    pub fn render(&self, indent: &str) -> String {
        self.fitted(indent, usize::MAX)
    }

    /// The table in lines of at most `width` columns, each of which begins with `indent`.
    ///
    /// Nothing is left out. Bars shrink and text is wrapped; a last column of text may go beneath its row; and if that
    /// is not enough, the table is split into parts that each repeat the first column.
    pub fn fitted(&self, indent: &str, width: usize) -> String {
        let room = width.saturating_sub(width_of(indent)).max(1);
        let mut text = String::new();
        for line in self.lines(room) {
            if let Some(line) = line {
                text += indent;
                text += line.trim_end();
            }
            text += "\n";
        }
        text
    }

    /// `None` is the blank line between two parts.
    fn lines(&self, room: usize) -> Vec<Option<String>> {
        let mut columns = self.natural_columns();
        let beneath = match columns.split_last() {
            Some((&last, others)) if !others.is_empty() && fitting::is_cramped(last, others, room) => columns.pop(),
            _ => None,
        };
        let columns = fitting::narrowed(&columns, room);
        let (keys, others) = columns.split_at(self.keys.min(columns.len()));

        let parts = if fitting::total(&columns) <= room {
            vec![columns.clone()]
        } else if !others.is_empty() && fitting::can_repeat(keys, room) {
            fitting::split(keys, others, room)
        } else if self.keys > 1 {
            return self.numbered().lines(room);
        } else {
            fitting::split(&[], &columns, room)
        };

        let mut lines = Vec::new();
        let Some((last, earlier)) = parts.split_last() else { return lines };
        for part in earlier {
            lines.extend(self.rows.iter().flat_map(|row| side_by_side(row, part)).map(Some));
            lines.push(None);
        }
        for row in &self.rows {
            lines.extend(with_bar(row, last, room).into_iter().map(Some));
            if let Some(sentences) = &beneath {
                lines.extend(sentence_beneath(row, sentences, last, room).lines().map(|line| Some(line.to_owned())));
            }
        }
        lines
    }

    /// Each column that has a cell, as wide as its widest.
    fn natural_columns(&self) -> Vec<Column> {
        let column = |(index, &content): (usize, &Content)| {
            let cells = self.rows.iter().filter_map(|row| row.cells.get(index));
            Some(Column { index, content, width: cells.map(|cell| width_of(cell)).max()? })
        };
        self.columns.iter().enumerate().filter_map(column).collect()
    }

    /// The same table with a number before each row but the titles, for when its keys are too wide to repeat.
    fn numbered(&self) -> Self {
        let mut table = Self { keys: 1, ..self.clone() };
        table.columns.insert(0, Content::Figures);
        for (number, row) in table.rows.iter_mut().enumerate() {
            row.cells.insert(0, if number == 0 { "row".to_owned() } else { number.to_string() });
        }
        table
    }
}

/// The lines of `row` in `columns`: more than one if a cell is wrapped, and none if all are empty.
fn side_by_side(row: &Row, columns: &[Column]) -> Vec<String> {
    let cells: Vec<String> =
        columns.iter().map(|column| wrapped(row.cell(column), column.width, HANGING_INDENT)).collect();
    let mut cells: Vec<_> = cells.iter().map(|cell| cell.lines().peekable()).collect();
    let mut lines = Vec::new();
    while cells.iter_mut().any(|cell| cell.peek().is_some()) {
        let mut line = String::new();
        for (cell, column) in cells.iter_mut().zip(columns) {
            let text = cell.next().unwrap_or_default();
            let spaces = padding(text, column.width);
            match column.content {
                Content::Names | Content::Text => line.extend([text, &spaces]),
                Content::Figures => line.extend([&spaces, text]),
            }
            line += &" ".repeat(GAP);
        }
        lines.push(line);
    }
    lines
}

/// The same, and then the row's bar in the room that is left. A row that is wholly empty is a blank line.
fn with_bar(row: &Row, columns: &[Column], room: usize) -> Vec<String> {
    let mut lines = side_by_side(row, columns);
    match lines.first_mut() {
        Some(first) => *first += &bar(row.share, fitting::room_beside(columns, room).min(BAR_WIDTH)),
        None if row.cells.iter().all(String::is_empty) => lines.push(String::new()),
        None => {}
    }
    lines
}

/// The cell of `sentences`, to go beneath the `others`. It is indented from the last of those, as far as it has room.
fn sentence_beneath(row: &Row, sentences: &Column, others: &[Column], room: usize) -> String {
    let sentence = row.cell(sentences);
    if sentence.is_empty() {
        return String::new();
    }
    let last_start = fitting::total(others) - others.last().map_or(0, |last| last.width);
    let indent = last_start.min(room.saturating_sub(sentences.width + HANGING_INDENT)) + HANGING_INDENT;
    wrapped(&(" ".repeat(indent) + sentence), room, HANGING_INDENT)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn table<const N: usize>(alignment: &str, rows: &[[&str; N]]) -> Table {
        let mut table = Table::new(alignment);
        rows.iter().for_each(|row| table.row(*row));
        table
    }

    #[test]
    fn a_wide_character_takes_two_columns() {
        assert_eq!(table("<>", &[["加法", "1"], ["add", "2"]]).render(""), "加法  1\nadd   2\n");
    }

    #[test]
    fn a_bar_shrinks_to_the_room_that_is_left() {
        let mut table = Table::new("<");
        table.row_with_bar(["hits"], 1, 2);
        assert_eq!(table.fitted("", 14), "hits  ████\n");
        assert_eq!(table.fitted("", 100), format!("hits  {}\n", "█".repeat(15)));
    }

    #[test]
    fn text_is_wrapped_in_its_column_or_if_that_is_cramped_goes_beneath() {
        let table = table("<~", &[["ADD.D F8", "waited six cycles for F4"]]);
        assert_eq!(table.fitted("", 30), "ADD.D F8  waited six cycles\n            for F4\n");
        assert_eq!(table.fitted("", 26), "ADD.D F8\n  waited six cycles for F4\n");
    }

    #[test]
    fn each_part_of_a_split_table_repeats_the_first_column() {
        let table = table("<>>", &[["", "first", "second"], ["hits", "1,000", "2,000"]]);
        assert_eq!(table.fitted("", 18), "      first\nhits  1,000\n\n      second\nhits   2,000\n");
    }

    #[test]
    fn rows_are_numbered_if_their_keys_are_too_wide_to_repeat() {
        let table = table("<<>", &[["ways", "policy", "cycles"], ["2", "random", "9"]]).with_keys(2);
        assert_eq!(table.fitted("", 18), "row  ways  policy\n  1  2     random\n\nrow  cycles\n  1       9\n");
    }

    #[test]
    fn a_last_remark_is_not_parted_from_its_figure() {
        let table = table("<>><", &[["a", "1,000", "2,000", "best"]]);
        assert_eq!(table.fitted("", 15), "a  1,000\n\na  2,000  best\n");
    }

    proptest! {
        #![proptest_config(tandem_testing::random::seeded(500))]

        #[test]
        fn a_table_fits_and_loses_no_character(
            alignment in "[<>~]{6}",
            rows in prop::collection::vec(prop::collection::vec("[ab 加]{0,50}", 0..=6), 0..4),
            keys in 0..7_usize,
            width in prop_oneof![0..100_usize, Just(10_000)],
        ) {
            let mut table = Table::new(&alignment).with_keys(keys);
            rows.iter().for_each(|row| table.row_with_bar(row, 1, 1));
            let text = table.fitted("  ", width);
            prop_assert!(width < 20 || text.lines().all(|line| width_of(line) <= width), "{text}");
            for letter in ['a', 'b', '加'] {
                prop_assert!(text.matches(letter).count() >= rows.concat().concat().matches(letter).count());
            }
        }
    }
}
