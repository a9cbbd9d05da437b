//! The cells that follow a row's instruction: its cycles, and then its flags.

use std::fmt;

use super::form::{Form, SCOREBOARD, is_title};

/// What programs print for no value, besides dashes and 0.
const BLANKS: [&str; 11] = ["NONE", "NULL", "NIL", "NAN", "N/A", "NA", "<NA>", "UNDEFINED", "_", ".", "-1"];
const YES: [&str; 5] = ["Y", "YES", "T", "TRUE", "1"];
const NO: [&str; 4] = ["N", "NO", "F", "FALSE"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// A stage that was not reached.
    Blank,
    Cycle(u64),
    Flag {
        is_set: bool,
    },
}

/// One for each of its table's columns.
pub(super) type Cells = Vec<Cell>;

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => f.write_str("nothing"),
            Self::Cycle(cycle) => write!(f, "{cycle}"),
            Self::Flag { is_set } => f.write_str(if *is_set { "Y" } else { "N" }),
        }
    }
}

/// Whether `words` are surely cells and no remark: they are a named cell or more, or else end in flags.
pub(super) fn are_cells(words: &[&str]) -> bool {
    let is_value = |word: &&str| is_number(word) || flag(word).is_some();
    let has_named_cell = words.windows(2).any(|pair| is_title(pair[0]) && is_value(&pair[1]));
    words.iter().all(|word| is_title(word) || is_value(word)) && (has_named_cell || ends_in_flags(words))
}

pub(super) fn ends_in_flags(words: &[&str]) -> bool {
    words.iter().rev().take_while(|word| is_yes_or_no(word)).count() >= SCOREBOARD.flags()
}

/// The cells in `words`, if those are some of the cycles of `form`, and then all its flags or none.
pub(super) fn read(words: &[&str], form: &Form) -> Option<Cells> {
    let names_its_cells = words.iter().any(|word| form.column_named(word).is_some());
    let words = if names_its_cells { placed_by_name(words, form)? } else { without_padding(words, form) };
    if words.is_empty() {
        return None;
    }

    let (cycles, flags) = match words.split_at(words.len().saturating_sub(form.flags())) {
        (cycles, flags) if !cycles.is_empty() && flags.iter().all(|word| flag(word).is_some()) => (cycles, flags),
        _ => (&words[..], &[][..]),
    };

    // Blanks before the cycles are no cells, if there would be too many.
    let leading_blanks = cycles.iter().take_while(|word| is_blank(word)).count();
    let surplus = cycles.len().saturating_sub(form.stages);
    let cycles = &cycles[leading_blanks.min(surplus)..];

    let mut cells = vec![Cell::Blank; form.columns.len()];
    for (stage, word) in cycles.iter().enumerate() {
        if is_blank(word) {
            continue;
        }
        if stage >= form.stages {
            return None;
        }
        cells[stage] = Cell::Cycle(whole_number(word)?);
    }
    for (hazard, cell) in cells[form.stages..].iter_mut().enumerate() {
        *cell = flag(flags.get(hazard).unwrap_or(&"N"))?;
    }
    Some(cells)
}

/// The cells of a row that names them in their order, as in `FT=6 WB=9`, with a dash for each that it skips.
fn placed_by_name<'a>(words: &[&'a str], form: &Form) -> Option<Vec<&'a str>> {
    let mut cells = Vec::new();
    let mut hazards_named = 0;
    let mut flags_given = 0;
    for &word in words.iter().filter(|word| !word.is_empty()) {
        match form.column_named(word) {
            None => {
                cells.push(word);
                flags_given += usize::from(cells.len() > form.stages);
            }
            Some(column) if column < cells.len() => return None,
            Some(column) => {
                cells.resize(column, "-");
                hazards_named += usize::from(column >= form.stages);
            }
        }
    }
    if hazards_named == 0 {
        return Some(cells);
    }

    // `RAW` with no value is a blank if the row names every hazard. Otherwise it may say that there was one.
    let is_doubtful = hazards_named < form.flags() && flags_given < hazards_named;
    if is_doubtful || cells.len() > form.columns.len() {
        return None;
    }
    cells.resize(form.columns.len(), "-");
    Some(cells)
}

/// An empty word is a blank cell if the row has a word for every column. Otherwise it only lines the columns up.
fn without_padding<'a>(words: &[&'a str], form: &Form) -> Vec<&'a str> {
    let mut words: Vec<&str> = words.iter().copied().skip_while(|word| word.is_empty()).collect();
    // A border may close the row.
    if words.len() == form.columns.len() + 1 && words.last() == Some(&"") {
        words.pop();
    }
    if words.len() != form.columns.len() {
        words.retain(|word| !word.is_empty());
    }
    words
}

fn is_blank(word: &str) -> bool {
    // No cycle is 0, since they count from 1.
    word.bytes().all(|byte| byte == b'-') || whole_number(word) == Some(0) || BLANKS.contains(&without_fraction(word))
}

/// A blank flag is N.
fn flag(word: &str) -> Option<Cell> {
    if YES.contains(&word) {
        Some(Cell::Flag { is_set: true })
    } else if NO.contains(&word) || is_blank(word) {
        Some(Cell::Flag { is_set: false })
    } else {
        None
    }
}

/// Whether `word` is Y or N, or another word for one.
pub(super) fn is_yes_or_no(word: &str) -> bool {
    flag(word).is_some() && !is_blank(word) && !is_number(word)
}

pub(super) fn is_number(word: &str) -> bool {
    whole_number(word).is_some()
}

pub(super) fn whole_number(word: &str) -> Option<u64> {
    without_fraction(word).parse().ok()
}

/// A data frame prints 6 as `6.0`, in a column that has blanks.
fn without_fraction(word: &str) -> &str {
    word.strip_suffix(".0").unwrap_or(word)
}
