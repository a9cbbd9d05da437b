//! Words that are read as decimal, but look binary or hexadecimal.
//!
//! A spreadsheet drops the leading zeros of a binary word, and a memory dump has no `0x`. A decimal file can look the
//! same by chance, so these are warnings.

use std::collections::BTreeSet;

use tandem_shared::text::{Line, quote};
use tandem_shared::{Diagnostic, Text};

use super::{BINARY_DIGITS, is_bits, is_digits};

/// The digits of a word in hexadecimal.
const HEXADECIMAL_DIGITS: usize = 8;
/// So many zeros and ones, in different numbers that are not round, are unlikely to be decimal digits.
const TELLING_DIGITS: usize = 5;

/// Whether `cell` would be a word if it began with `0x`.
pub(super) fn is_bare_hexadecimal(cell: &str) -> bool {
    cell.len() <= HEXADECIMAL_DIGITS && cell.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// A warning, if `cell` is padded with zeros and has another value in hexadecimal.
pub(super) fn doubt_about_word(line: Line<'_>, cell: &str) -> Option<Diagnostic> {
    let is_padded = cell.len() < BINARY_DIGITS && cell.starts_with('0') && is_digits(cell);
    if is_padded && depends_on_radix(cell) { Some(looks_hexadecimal(line, cell)) } else { None }
}

/// A warning, if the words of `text` together look binary or hexadecimal.
pub(super) fn doubt_about_file(text: &Text) -> Option<Diagnostic> {
    lost_zeros(text).or_else(|| lost_prefix(text))
}

/// Every word has only zeros and ones, and they are not just a mask or powers of ten.
fn lost_zeros(text: &Text) -> Option<Diagnostic> {
    // A number that is not round has a 1 after its first digit. A large file of zeros is passed over at once.
    if !text.body().contains("11") && !text.body().contains("01") {
        return None;
    }

    let mut first = None;
    let mut telling: BTreeSet<&str> = BTreeSet::new();
    for (line, word) in words(text) {
        if !is_bits(word) || word.len() == BINARY_DIGITS {
            return None;
        }
        if !word.starts_with('0') && word[1..].contains('1') && telling.len() < TELLING_DIGITS {
            telling.insert(word);
            first = first.or(Some((line, word)));
        }
    }
    if telling.iter().map(|word| word.len()).sum::<usize>() < TELLING_DIGITS {
        return None;
    }

    let (line, word) = first?;
    let warning = line.error(word, format!("{} is read as decimal, but every word here looks binary", quote(word)));
    Some(
        warning.help(format!("a binary word has all 32 digits, or is written `0b{word}`; `+{word}` is surely decimal")),
    )
}

/// Every word has eight digits, and some have the padding or the prefix of hexadecimal.
fn lost_prefix(text: &Text) -> Option<Diagnostic> {
    let mut first = None;
    let mut has_hexadecimal = false;
    for (line, word) in words(text) {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        if digits.len() != HEXADECIMAL_DIGITS {
            return None;
        }
        if word.starts_with('0') {
            has_hexadecimal = true;
        } else if is_digits(word) {
            first = first.or(Some((line, word)));
        }
    }
    let (line, word) = first.filter(|_| has_hexadecimal)?;
    Some(looks_hexadecimal(line, word))
}

fn looks_hexadecimal(line: Line<'_>, word: &str) -> Diagnostic {
    let warning = line.error(word, format!("{} is read as decimal, but looks hexadecimal", quote(word)));
    warning.help(format!("write `0x{word}`; `+{word}` is surely decimal"))
}

/// A single digit means the same in decimal and in hexadecimal.
fn depends_on_radix(digits: &str) -> bool {
    digits.trim_start_matches('0').len() > 1
}

fn words(text: &Text) -> impl Iterator<Item = (Line<'_>, &str)> {
    text.statements().filter(|(_, code)| !code.starts_with('@'))
}
