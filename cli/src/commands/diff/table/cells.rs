//! The cells that follow a row's instruction: four cycles, and then four flags.

use std::fmt;

/// How many columns hold the cycle in which a stage was left.
const STAGES: usize = 4;
/// How many columns say whether there was a hazard.
const FLAGS: usize = 4;

pub(super) struct Column {
    pub(super) title: &'static str,
    /// Every title that it goes by, in upper case.
    titles: &'static [&'static str],
}

pub(super) const COLUMNS: [Column; STAGES + FLAGS] = [
    Column { title: "FT", titles: &["FT", "IF", "FETCH"] },
    Column { title: "ID", titles: &["ID", "DECODE"] },
    Column { title: "EX", titles: &["EX", "EXE", "EXEC", "EXECUTE", "EXECUTION"] },
    Column { title: "WB", titles: &["WB", "WRITE", "WRITEBACK", "WRITE-BACK", "WRITE_BACK"] },
    Column { title: "RAW", titles: &["RAW"] },
    Column { title: "WAR", titles: &["WAR"] },
    Column { title: "WAW", titles: &["WAW"] },
    Column { title: "Struct", titles: &["STRUCT", "STRUCTURAL"] },
];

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

/// One for each of [`COLUMNS`].
pub(super) type Cells = [Cell; STAGES + FLAGS];

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => f.write_str("nothing"),
            Self::Cycle(cycle) => write!(f, "{cycle}"),
            Self::Flag { is_set } => f.write_str(if *is_set { "Y" } else { "N" }),
        }
    }
}

/// The position in [`COLUMNS`] of the one that has the title `word`.
pub(super) fn column_named(word: &str) -> Option<usize> {
    COLUMNS.iter().position(|column| column.titles.contains(&word))
}

/// Whether the titles among `words` are in the order of [`COLUMNS`].
pub(super) fn are_titles_in_order(words: &[impl AsRef<str>]) -> bool {
    words.iter().filter_map(|word| column_named(word.as_ref())).is_sorted()
}

/// Whether `words` are surely cells and no remark: they are a named cell or more, or else all four flags.
pub(super) fn are_cells(words: &[&str]) -> bool {
    let is_title = |word: &&str| column_named(word).is_some();
    let is_value = |word: &&str| is_number(word) || flag(word).is_some();
    let has_named_cell = words.windows(2).any(|pair| is_title(&pair[0]) && is_value(&pair[1]));
    words.iter().all(|word| is_title(word) || is_value(word)) && (has_named_cell || ends_in_flags(words))
}

pub(super) fn ends_in_flags(words: &[&str]) -> bool {
    words.last_chunk::<FLAGS>().is_some_and(|last| last.iter().all(|word| is_yes_or_no(word)))
}

/// The cells in `words`, if those are up to four cycles, and then four flags or none.
pub(super) fn read(words: &[&str]) -> Option<Cells> {
    let names_its_cells = words.iter().any(|word| column_named(word).is_some());
    let words = if names_its_cells { placed_by_name(words)? } else { without_padding(words) };
    if words.is_empty() {
        return None;
    }

    let (cycles, flags) = match words.split_last_chunk::<FLAGS>() {
        Some((cycles, flags)) if !cycles.is_empty() && flags.iter().all(|word| flag(word).is_some()) => {
            (cycles, &flags[..])
        }
        _ => (&words[..], &[][..]),
    };

    // Blanks before the cycles are no cells, if there would be too many.
    let leading_blanks = cycles.iter().take_while(|word| is_blank(word)).count();
    let surplus = cycles.len().saturating_sub(STAGES);
    let cycles = &cycles[leading_blanks.min(surplus)..];

    let mut cells = [Cell::Blank; STAGES + FLAGS];
    for (stage, word) in cycles.iter().enumerate() {
        if is_blank(word) {
            continue;
        }
        if stage >= STAGES {
            return None;
        }
        cells[stage] = Cell::Cycle(whole_number(word)?);
    }
    for (hazard, cell) in cells[STAGES..].iter_mut().enumerate() {
        *cell = flag(flags.get(hazard).unwrap_or(&"N"))?;
    }
    Some(cells)
}

/// The cells of a row that names them in their order, as in `FT=6 WB=9`, with a dash for each that it skips.
fn placed_by_name<'a>(words: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut cells = Vec::new();
    let mut hazards_named = 0;
    let mut flags_given = 0;
    for &word in words.iter().filter(|word| !word.is_empty()) {
        match column_named(word) {
            None => {
                cells.push(word);
                flags_given += usize::from(cells.len() > STAGES);
            }
            Some(column) if column < cells.len() => return None,
            Some(column) => {
                cells.resize(column, "-");
                hazards_named += usize::from(column >= STAGES);
            }
        }
    }
    if hazards_named == 0 {
        return Some(cells);
    }

    // `RAW` with no value is a blank if the row names every hazard. Otherwise it may say that there was one.
    let is_doubtful = hazards_named < FLAGS && flags_given < hazards_named;
    if is_doubtful || cells.len() > COLUMNS.len() {
        return None;
    }
    cells.resize(COLUMNS.len(), "-");
    Some(cells)
}

/// An empty word is a blank cell if the row has a word for every column. Otherwise it only lines the columns up.
fn without_padding<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut words: Vec<&str> = words.iter().copied().skip_while(|word| word.is_empty()).collect();
    // A border may close the row.
    if words.len() == COLUMNS.len() + 1 && words.last() == Some(&"") {
        words.pop();
    }
    if words.len() != COLUMNS.len() {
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
