//! How much a text reads like the assembly of one instruction set.

use tandem_shared::Text;
use tandem_shared::text::Line;

use super::scanner::Scanner;
use super::statement::{fits, register_number};
use crate::table::Opcode;

/// How many statements are looked at.
const SAMPLE: usize = 1000;

/// The points that the first statements of `source` earn under the table of `O`.
pub(crate) fn likeness<O: Opcode>(source: &Text) -> usize {
    source.statements().take(SAMPLE).map(|(line, _)| points::<O>(line)).sum()
}

/// A point for a known mnemonic, one more if its operands fit, and two if the first is one of the set's registers.
fn points<O: Opcode>(line: Line<'_>) -> usize {
    let mut scanner = Scanner::new(line);
    while scanner.label().is_some() {}
    let Some(mnemonic) = scanner.word() else { return 0 };

    let mut points = 0;
    if O::rows_named(mnemonic).next().is_some() {
        points += 1;
    }
    if O::rows_named(mnemonic).any(|row| fits(row, scanner)) {
        points += 1;
    }
    if scanner.word().is_some_and(is_spelt_like_a_register::<O>) {
        points += 2;
    }
    points
}

/// Its number may be too high.
fn is_spelt_like_a_register<O: Opcode>(word: &str) -> bool {
    O::FILES.iter().any(|&file| register_number(word, file).is_some())
}
