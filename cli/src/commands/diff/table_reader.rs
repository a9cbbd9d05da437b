//! Reading one of the MIPS course's result tables, however it is spelt and laid out.

use tandem_functional::{InstructionSet, Mnemonic};
use tandem_shared::text::{Line, word};
use tandem_shared::{Diagnostic, Isa, Text};

pub(super) const COLUMNS: [&str; 9] = ["Instruction", "FT", "ID", "EX", "WB", "RAW", "WAR", "WAW", "Struct"];
/// How many columns hold the cycle in which a stage was left.
const STAGES: usize = 4;
/// How many columns say whether there was a hazard.
const FLAGS: usize = 4;
/// A line that names these columns is a header.
const HEADER_COLUMNS: [&str; 3] = ["ID", "EX", "WB"];
/// A header is looked for among so many statements, since a title may stand above it.
const HEADER_SEARCH: usize = 5;
const SEPARATORS: [char; 4] = [' ', '\t', ',', '|'];
const LONGEST_ROW: usize = 4096;

/// One of the counts below the rows.
#[derive(Clone, Copy, Debug)]
pub(super) enum Total {
    InstructionRequests,
    InstructionHits,
    DataRequests,
    DataHits,
}

impl Total {
    pub(super) const ALL: [Self; 4] =
        [Self::InstructionRequests, Self::InstructionHits, Self::DataRequests, Self::DataHits];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::InstructionRequests => "I-cache requests",
            Self::InstructionHits => "I-cache hits",
            Self::DataRequests => "D-cache requests",
            Self::DataHits => "D-cache hits",
        }
    }

    /// Which total a line in upper case is. Courses word them differently.
    fn named_in(code: &str) -> Self {
        let is_data = code.contains("DATA") || code.replace(['-', '_', ' '], "").contains("DCACHE");
        let is_hits = code.contains("HIT");
        if is_data {
            if is_hits { Self::DataHits } else { Self::DataRequests }
        } else if is_hits {
            Self::InstructionHits
        } else {
            Self::InstructionRequests
        }
    }
}

pub(super) struct Row {
    pub(super) line_number: u32,
    /// One for each of [`COLUMNS`], in one spelling.
    /// A cycle that is left out is empty, and a flag that is left out is N.
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn instruction(&self) -> &str {
        &self.cells[0]
    }
}

/// What a line of the file holds.
enum Entry {
    Row(Row),
    Total {
        total: Total,
        value: u64,
    },
    /// A header, a rule or a title.
    Decoration,
}

/// Gives the rows of a table one by one, and keeps the totals that it passes.
pub(super) struct TableReader<'a> {
    pub(super) name: &'a str,
    lines: Box<dyn Iterator<Item = Line<'a>> + 'a>,
    totals: [Option<u64>; Total::ALL.len()],
}

impl<'a> TableReader<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        // A title is skipped. The header is read, to check the order of its columns.
        let title_lines = header_position(text).unwrap_or(0);
        let lines = text.statements().skip(title_lines).map(|(line, _)| line);
        Self { name: text.name(), lines: Box::new(lines), totals: Default::default() }
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>, Diagnostic> {
        for line in &mut self.lines {
            match entry(line)? {
                Entry::Row(row) => return Ok(Some(row)),
                Entry::Total { total, value } => {
                    let kept = &mut self.totals[total as usize];
                    if kept.is_some() {
                        return Err(line.error(line.code(), format!("this is a second total of {}", total.name())));
                    }
                    *kept = Some(value);
                }
                Entry::Decoration => {}
            }
        }
        Ok(None)
    }

    /// `None` if the lines so far do not give it.
    pub(super) fn total(&self, total: Total) -> Option<u64> {
        self.totals[total as usize]
    }
}

/// Whether `text` has a header, or begins with a row.
pub(super) fn is_table(text: &Text) -> bool {
    if header_position(text).is_some() {
        return true;
    }
    let Some((first, _)) = text.statements().next() else { return false };
    matches!(entry(first), Ok(Entry::Row(_)))
}

/// How many statements stand before the header, if there is one.
fn header_position(text: &Text) -> Option<usize> {
    text.statements().take(HEADER_SEARCH).position(|(_, code)| is_header(code))
}

fn is_header(code: &str) -> bool {
    let is_named = |column: &str| code.split(SEPARATORS).any(|word| word.eq_ignore_ascii_case(column));
    HEADER_COLUMNS.into_iter().all(is_named)
}

/// Whether a header names its columns in the order of [`COLUMNS`].
fn is_in_order(header: &str) -> bool {
    let position = |word: &str| COLUMNS.iter().position(|column| column.eq_ignore_ascii_case(word));
    header.split(SEPARATORS).filter_map(position).is_sorted()
}

fn entry(line: Line<'_>) -> Result<Entry, Diagnostic> {
    if line.code().len() > LONGEST_ROW {
        return Err(line.error(line.code(), "this line is too long to be a row of the table"));
    }

    let code = normalised(line);
    let words = words_after_label(&code);
    if let Some((first, rest)) = words.split_first()
        && let Some(mnemonic) = find_mnemonic(first)
    {
        return Ok(Entry::Row(row(line, mnemonic, rest)?));
    }

    let last_word = code.rsplit([' ', ':', '=']).next().unwrap_or_default();
    if code.contains("CACHE")
        && let Ok(value) = last_word.parse()
    {
        return Ok(Entry::Total { total: Total::named_in(&code), value });
    }

    if is_header(&code) && !is_in_order(&code) {
        return Err(line.error(line.code(), format!("expected the columns in the order {}", COLUMNS[1..].join(" "))));
    }
    if code.contains(char::is_numeric) {
        return Err(line.error(line.code(), "expected a row of the table, or one of its four totals"));
    }
    Ok(Entry::Decoration)
}

/// The line in upper case, without its comment, and with single spaces between its words.
fn normalised(line: Line<'_>) -> String {
    let mut text = line.text.to_uppercase();

    // A `#` before a number marks an immediate here, and no comment.
    if !line.code().is_empty() && text.contains('#') {
        for start in "0123456789-".chars() {
            text = text.replace(&format!("#{start}"), &start.to_string());
        }
    }

    let code = Line { text: &text, ..line }.code();
    let words: Vec<&str> = code.split(SEPARATORS).filter(|word| !word.is_empty()).collect();
    words.join(" ").replace("( ", "(").replace(" )", ")")
}

fn words_after_label(code: &str) -> Vec<String> {
    let unlabelled = code.rsplit(':').next().unwrap_or_default();
    let mut words: Vec<String> = unlabelled.split_whitespace().map(str::to_owned).collect();

    // In `LW R1 8 (R4)`, the offset and the base register are one operand.
    const OFFSET: usize = 2;
    const BASE: usize = 3;
    if words.iter().position(|word| word.starts_with('(')) == Some(BASE) {
        let base = words.remove(BASE);
        words[OFFSET] += &base;
    }
    words
}

/// The MIPS mnemonic that `typed` is, or is an alias of.
fn find_mnemonic(typed: &str) -> Option<Mnemonic> {
    InstructionSet::of(Isa::Mips)?.mnemonic(typed)
}

/// `words` follow the mnemonic: its operands, then the cycles, then the flags.
fn row(line: Line<'_>, mnemonic: Mnemonic, words: &[String]) -> Result<Row, Diagnostic> {
    let (operands, rest) = words.split_at(mnemonic.operands.min(words.len()));
    let filled: Vec<&str> = rest.iter().map(String::as_str).filter(|cell| !is_dashes(cell)).collect();
    let numbers = filled.iter().take_while(|cell| cell.parse::<u64>().is_ok()).count();
    let (cycles, flags) = filled.split_at(numbers);

    let are_cycles_right = (1..=STAGES).contains(&cycles.len());
    let are_flags_right = flags.is_empty() || (flags.len() == FLAGS && flags.iter().all(|flag| is_flag(flag)));
    if !are_cycles_right || !are_flags_right {
        let message = "expected one to four cycles after the instruction, then four flags or none";
        return Err(line.error(line.code(), message));
    }

    let mut cells = vec![instruction(mnemonic, operands)];
    for stage in 0..STAGES {
        let cycle = cycles.get(stage).unwrap_or(&"");
        cells.push(cycle.trim_start_matches('0').to_owned());
    }
    for hazard in 0..FLAGS {
        let flag = flags.get(hazard).unwrap_or(&"N");
        cells.push(flag[..1].to_owned());
    }
    Ok(Row { line_number: line.number, cells })
}

/// Some tables put dashes in an empty cell.
fn is_dashes(cell: &str) -> bool {
    cell.bytes().all(|byte| byte == b'-')
}

fn is_flag(cell: &str) -> bool {
    matches!(cell, "Y" | "N" | "YES" | "NO")
}

fn instruction(mnemonic: Mnemonic, operands: &[String]) -> String {
    let operands: Vec<String> = operands.iter().map(|text| operand(text)).collect();
    format!("{} {}", mnemonic.name, operands.join(", ")).trim_end().to_owned()
}

/// One spelling for `#8`, `0x8` and `8`, and for `(R4)` and `0(R4)`.
fn operand(text: &str) -> String {
    let (number, base) = text.split_at(text.find('(').unwrap_or(text.len()));
    if number.is_empty() {
        return format!("0{base}");
    }
    match word(number) {
        Ok(number) => format!("{number}{base}"),
        Err(_) => text.to_owned(),
    }
}
