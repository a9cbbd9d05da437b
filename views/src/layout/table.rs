//! Text in columns.

const COLUMN_GAP: &str = "  ";

#[derive(Clone, Copy, Debug)]
enum Alignment {
    Left,
    Right,
}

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
#[derive(Debug)]
pub struct Table {
    columns: Vec<Alignment>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// An empty table. `alignment` has a character for each column: `<` aligns it to the left, and `>` to the right.
    pub fn new(alignment: &str) -> Self {
        let columns = alignment.chars().map(|side| if side == '>' { Alignment::Right } else { Alignment::Left });
        Self { columns: columns.collect(), rows: Vec::new() }
    }

    /// Adds a row. It may have fewer cells than there are columns; any beyond the last column are left out.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// The table as text. Each line begins with `indent`.
    pub fn render(&self, indent: &str) -> String {
        let widths = self.widths();
        let mut text = String::new();
        for row in &self.rows {
            text += indent;
            text += self.line(row, &widths).trim_end();
            text += "\n";
        }
        text
    }

    /// The characters in the longest cell of each column.
    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.columns.len()];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().max(*width);
            }
        }
        widths
    }

    fn line(&self, row: &[String], widths: &[usize]) -> String {
        let mut cells = Vec::new();
        for ((cell, width), alignment) in row.iter().zip(widths).zip(&self.columns) {
            // `format!` refuses a width over 65,535, and a user's text can be longer.
            let padding = " ".repeat(width - cell.chars().count());
            cells.push(match alignment {
                Alignment::Left => format!("{cell}{padding}"),
                Alignment::Right => format!("{padding}{cell}"),
            });
        }
        cells.join(COLUMN_GAP)
    }
}
