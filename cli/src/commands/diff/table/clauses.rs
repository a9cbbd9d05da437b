//! A line of totals, cut where one figure ends and another begins.

use super::figures::{has_number, is_an_aside, names_a_count};
use super::layout::LONGEST_ROW;

/// The `code` that `line` begins with, or all of `line` if what looks like its comment holds a total.
///
/// A mark begins no comment in `Total # of hits: 6`, nor in `requests: 8; hits: 6`.
pub(super) fn without_true_comment<'a>(line: &'a str, code: &'a str) -> &'a str {
    let comment = &line[code.len()..];
    let goes_on = if code.trim_ascii().is_empty() {
        comment.to_uppercase().starts_with("# OF ") && names_a_count(comment)
    } else if has_number(code) {
        comment.starts_with(';') && names_a_count(code) && names_a_count(comment)
    } else {
        names_a_count(line)
    };
    if goes_on && has_number(comment) && line.len() <= LONGEST_ROW { line } else { code }
}

/// The parts of `text` between commas and semicolons. Brackets round a number make a part too.
pub(super) fn clauses(text: &str) -> Vec<String> {
    let mut clauses = Vec::new();
    for part in without_thousands_marks(text).split([',', ';']) {
        let mut clause = String::new();
        let mut rest = part;
        while let Some((before, opened)) = rest.split_once('(')
            && let Some((inside, after)) = opened.split_once(')')
        {
            clause += before;
            if inside.split(' ').any(|word| word.starts_with(char::is_numeric)) {
                clauses.push(std::mem::take(&mut clause));
                clauses.push(inside.to_owned());
            } else if !(names_a_count(&clause) && is_an_aside(inside)) {
                clause += &format!("({inside})");
            }
            rest = after;
        }
        clauses.push(clause + rest);
    }
    clauses
}

/// `text` with `1,024` as `1024`. In CSV, where other commas touch numbers too, it is two cells.
fn without_thousands_marks(text: &str) -> String {
    let mut joined = String::new();
    for (commas_before, piece) in text.split(',').enumerate() {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        let marks_thousands = digits == 3 && joined.ends_with(|letter: char| letter.is_ascii_digit());
        if commas_before > 0 && !marks_thousands {
            if digits > 0 {
                return text.to_owned();
            }
            joined.push(',');
        }
        joined += piece;
    }
    joined
}
