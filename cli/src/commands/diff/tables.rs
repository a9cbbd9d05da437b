//! Two of the MIPS course's result tables, cell by cell.

use tandem_shared::isa::{Opcode, mips};
use tandem_shared::text::{Line, quote, word};
use tandem_shared::{Diagnostic, Text};
use tandem_views::layout::count;

use super::Findings;
use crate::failure::{Failure, Result};

const COLUMNS: [&str; 9] = ["Instruction", "FT", "ID", "EX", "WB", "RAW", "WAR", "WAW", "Struct"];
const LONGEST_ROW: usize = 4096;
const TOTALS: [&str; 4] = ["I-cache requests", "I-cache hits", "D-cache requests", "D-cache hits"];

/// A row's cells in the order of [`COLUMNS`], in one spelling. A flag that is left out is N.
struct Row<'a> {
    line: Line<'a>,
    cells: [String; 9],
}

enum Entry<'a> {
    Row(Box<Row<'a>>),
    /// Which of [`TOTALS`] it is, and its value.
    Total(usize, u64),
}

type Totals = [Option<u64>; TOTALS.len()];

/// The columns that `text` names, in its order, if it is a header.
fn header(text: &str) -> Option<Vec<usize>> {
    let column = |word: &str| COLUMNS.iter().position(|column| column.eq_ignore_ascii_case(word));
    Some(text.split([' ', '\t', ',', '|']).filter_map(column).collect())
        .filter(|columns: &Vec<usize>| (2..=4).all(|stage| columns.contains(&stage)))
}

/// How many statements there are before the rows: a header, and any title above it.
fn preamble(text: &Text) -> usize {
    text.statements().take(5).position(|(_, code)| header(code).is_some()).map_or(0, |header| header + 1)
}

pub(super) fn is_table(text: &Text) -> bool {
    preamble(text) > 0 || text.statements().take(1).any(|(line, _)| matches!(entry(line), Ok(Some(Entry::Row(_)))))
}

/// Which total a line in upper case is. Courses word them differently.
fn total_named(code: &str) -> usize {
    let is_data = code.contains("DATA") || code.replace(['-', '_', ' '], "").contains("DCACHE");
    2 * usize::from(is_data) + usize::from(code.contains("HIT"))
}

/// The mnemonic that `typed` stands for, and how many operands follow it.
fn mnemonic(typed: &str) -> Option<(&'static str, usize)> {
    let typed = mips::Op::ALIASES.iter().find(|(alias, _)| *alias == typed).map_or(typed, |(_, meaning)| meaning);
    mips::Op::TABLE.iter().find(|row| row.mnemonic == typed).map(|row| (row.mnemonic, row.operands.len()))
}

/// One spelling for `#8`, `0x8` and `8`, and for `(R4)` and `0(R4)`.
fn operand(text: &str) -> String {
    let (number, base) = text.split_at(text.find('(').unwrap_or(text.len()));
    let number = if number.is_empty() { Ok(0) } else { word(number) };
    number.map_or(text.to_owned(), |number| format!("{number}{base}"))
}

/// `None` for a line that holds neither a row nor a total.
fn entry(line: Line<'_>) -> Result<Option<Entry<'_>>, Diagnostic> {
    if line.code().len() > LONGEST_ROW {
        return Err(line.error(line.code(), "this line is too long to be a row of the table"));
    }
    // A `#` before a digit marks an immediate here, and no comment.
    let mut text = line.text.to_uppercase();
    for digit in "0123456789-".chars().filter(|_| !line.code().is_empty() && line.text.contains('#')) {
        text = text.replace(&format!("#{digit}"), &digit.to_string());
    }
    let code = Line { text: &text, ..line }.code().split([' ', '\t', ',', '|']).filter(|word| !word.is_empty());
    let code = code.collect::<Vec<&str>>().join(" ").replace("( ", "(").replace(" )", ")");
    let mut words: Vec<String> =
        code.rsplit(':').next().unwrap_or_default().split_whitespace().map(str::to_owned).collect();
    if let Some(base) = words.iter().position(|word| word.starts_with('(')).filter(|&base| base == 3) {
        let register = words.remove(base);
        words[base - 1] += &register;
    }
    let Some((name, operands)) = words.first().and_then(|first| mnemonic(first)) else {
        return match code.rsplit([' ', ':', '=']).next().and_then(|last| last.parse().ok()) {
            Some(total) if code.contains("CACHE") => Ok(Some(Entry::Total(total_named(&code), total))),
            _ if header(&code).is_some_and(|columns| !columns.is_sorted()) => {
                Err(line.error(line.code(), format!("expected the columns in the order {}", COLUMNS[1..].join(" "))))
            }
            _ if !code.contains(char::is_numeric) => Ok(None),
            _ => Err(line.error(line.code(), "expected a row of the table, or one of its four totals")),
        };
    };
    let (operands, rest) = words[1..].split_at(operands.min(words.len() - 1));
    let rest: Vec<&String> = rest.iter().filter(|cell| !cell.bytes().all(|byte| byte == b'-')).collect();
    let (cycles, flags) = rest.split_at(rest.iter().take_while(|cell| cell.parse::<u64>().is_ok()).count());
    if !(1..=4).contains(&cycles.len())
        || ![0, 4].contains(&flags.len())
        || flags.iter().any(|flag| !["Y", "N", "YES", "NO"].contains(&flag.as_str()))
    {
        return Err(
            line.error(line.code(), "expected one to four cycles after the instruction, then four flags or none")
        );
    }
    let cells = std::array::from_fn(|column| match column {
        0 => format!("{name} {}", operands.iter().map(|text| operand(text)).collect::<Vec<String>>().join(", "))
            .trim_end()
            .to_owned(),
        1..=4 => cycles.get(column - 1).map_or(String::new(), |cycle| cycle.trim_start_matches('0').to_owned()),
        _ => flags.get(column - 5).map_or("N".to_owned(), |flag| flag[..1].to_owned()),
    });
    Ok(Some(Entry::Row(Box::new(Row { line, cells }))))
}

/// Gives the rows of `text` one by one, and keeps its `totals`.
fn rows<'a>(text: &'a Text, totals: &mut Totals) -> impl Iterator<Item = Result<Box<Row<'a>>, Diagnostic>> {
    text.statements().skip(preamble(text).saturating_sub(1)).filter_map(|(line, _)| match entry(line).transpose()? {
        Ok(Entry::Row(row)) => Some(Ok(row)),
        Ok(Entry::Total(which, total)) => totals[which]
            .replace(total)
            .map(|_| Err(line.error(line.code(), format!("this is a second total of {}", TOTALS[which])))),
        Err(error) => Some(Err(error)),
    })
}

pub(super) fn compare(a: &Text, b: &Text, findings: &mut Findings) -> Result {
    let (mut our_totals, mut their_totals) = (Totals::default(), Totals::default());
    let (mut ours, mut theirs) = (rows(a, &mut our_totals), rows(b, &mut their_totals));
    let mut number = 0;
    let difference = loop {
        number += 1;
        match (ours.next().transpose()?, theirs.next().transpose()?) {
            (Some(ours), Some(theirs)) => {
                let Some(column) = (0..COLUMNS.len()).find(|&column| ours.cells[column] != theirs.cells[column]) else {
                    continue;
                };
                let side = |text: &Text, row: &Row<'_>| {
                    let cell = Some(row.cells[column].as_str()).filter(|cell| !cell.is_empty()).unwrap_or("nothing");
                    format!("{cell} ({}:{})", text.name(), row.line.number)
                };
                let (instruction, column) = (quote(&ours.cells[0]), COLUMNS[column]);
                break Some(format!(
                    "row {number}, {instruction}, column {column}: {} against {}",
                    side(a, &ours),
                    side(b, &theirs)
                ));
            }
            (None, None) if number == 1 => {
                return Err(Failure::new("the tables have no rows, so there is nothing to compare"));
            }
            (None, None) => break None,
            (Some(row), None) => {
                break Some(format!("row {number}, {}, is only in {}", quote(&row.cells[0]), a.name()));
            }
            (None, Some(row)) => {
                break Some(format!("row {number}, {}, is only in {}", quote(&row.cells[0]), b.name()));
            }
        }
    };
    drop((ours, theirs));
    let total = |totals: &Totals, index: usize| totals[index].map_or("nothing".to_owned(), |total| total.to_string());
    let totals = (0..TOTALS.len()).map(|index| (TOTALS[index], total(&our_totals, index), total(&their_totals, index)));
    let in_totals =
        totals.filter(|(_, a, b)| a != b).map(|(name, a, b)| format!("the total of {name}: {a} against {b}")).next();
    match difference.or(in_totals) {
        Some(difference) => findings.different(format!("The first difference is in {difference}")),
        None => findings.same(format!("{} and {}: same, {}", a.name(), b.name(), count(number - 1, "row"))),
    }
    Ok(())
}
