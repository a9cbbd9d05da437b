//! Numbers and columns as people read them.

/// `number` with commas between its thousands.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<&[u8]> = digits.as_bytes().rchunks(3).rev().collect();
    String::from_utf8_lossy(&groups.join(&b',')).into_owned()
}

/// `number` of `thing`, in the plural unless there is one.
pub fn count(number: u64, thing: &str) -> String {
    format!("{} {thing}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Picoseconds as exact nanoseconds, with no trailing zeros and no commas.
pub(crate) fn nanoseconds(picoseconds: u64) -> String {
    format!("{}{}", picoseconds / 1000, fraction(picoseconds))
}

pub(crate) fn grouped_nanoseconds(picoseconds: u64) -> String {
    format!("{}{}", grouped(picoseconds / 1000), fraction(picoseconds))
}

fn fraction(thousandths: u64) -> String {
    format!(".{:03}", thousandths % 1000).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// 0 if there is nothing to divide by.
pub(crate) fn ratio(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * ratio(part, whole))
}

/// A bar that is 30 cells long when `part` is `whole`.
pub(crate) fn bar(part: u64, whole: u64) -> String {
    let eighths = (240.0 * ratio(part, whole)).ceil() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// `text`, cut to `width` characters.
pub(crate) fn shortened(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some(_) => text.chars().take(width - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Rows of cells, set in columns as wide as they need to be.
#[derive(Debug)]
#[doc(hidden)]
pub struct Table {
    /// `<` or `>` for each column.
    alignment: Vec<char>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(alignment: &str) -> Self {
        Self { alignment: alignment.chars().collect(), rows: Vec::new() }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// Each line begins with `indent`.
    pub fn render(&self, indent: &str) -> String {
        let width = |column: usize| self.rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
        let widths: Vec<usize> = (0..self.alignment.len()).map(|column| width(column).unwrap_or(0)).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.alignment).map(|((cell, &width), &side)| {
                let padding = " ".repeat(width - cell.chars().count());
                if side == '>' { padding + cell } else { format!("{cell}{padding}") }
            });
            format!("{indent}{}\n", cells.collect::<Vec<String>>().join("  ").trim_end())
        };
        self.rows.iter().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_every_digit() {
        assert_eq!([0, 999, 1000, 16_777_216].map(grouped), ["0", "999", "1,000", "16,777,216"]);
        assert_eq!([0, 1, 4400, 10_000].map(nanoseconds), ["0", "0.001", "4.4", "10"]);
    }
}
