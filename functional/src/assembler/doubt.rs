//! Warnings about a line that assembles, but may not do what it seems to.

use tandem_shared::Diagnostic;
use tandem_shared::text::{Line, quote};

use super::scanner::Scanner;
use super::statement::{Statement, fits};
use crate::table::{Field, Opcode};

/// A warning, if the number of `statement` has bits that its instruction does not use.
pub(super) fn lost_bits<O: Opcode>(statement: &Statement<'_, O>, line: Line<'_>) -> Option<Diagnostic> {
    let row = statement.decoded.row();
    let Field { bits, least, advice } = row.field?;
    let written = statement.immediate?;
    let most = (1 << bits) - 1;
    let number = statement.decoded.imm;
    if (least..=most).contains(&number) {
        return None;
    }

    let used = number & most;
    let used = if written.contains(['x', 'X']) { format!("{used:#x}") } else { used.to_string() };
    let message = format!("`{}` uses only the low {bits} bits of {}, which are {used}", row.mnemonic, quote(written));
    Some(line.error(written, message).help(advice))
}

/// A warning, if the number of `statement` has a leading zero, and so may have lost its `0b` or `0x`.
pub(super) fn padded_number<O: Opcode>(statement: &Statement<'_, O>, line: Line<'_>) -> Option<Diagnostic> {
    let written = statement.immediate?;
    let digits = written.trim_start_matches(['+', '-']);
    let is_padded = digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_one_digit = statement.decoded.imm.unsigned_abs() < 10;
    // One digit is the same in every base that has it.
    if !is_padded || is_one_digit {
        return None;
    }
    let warning = line.error(written, format!("{} is read as decimal, despite its leading zero", quote(written)));
    Some(warning.help("a binary number begins with `0b`, and a hexadecimal one with `0x`"))
}

/// A warning, if what `scanner` has left is a `;` and a second instruction, which some assemblers would run.
///
/// A `;` after a space begins an ordinary comment, and so does one before a word such as `halt`.
pub(super) fn second_instruction<O: Opcode>(scanner: Scanner<'_>) -> Option<Diagnostic> {
    let comment = scanner.rest().strip_prefix(';')?;
    let mut second = Scanner::new(Line { text: comment, ..scanner.line });
    let mnemonic = second.word()?;
    if !O::rows_named(mnemonic).any(|row| !row.operands.is_empty() && fits(row, second)) {
        return None;
    }
    let warning = scanner.line.error(comment.trim_ascii(), "`;` begins a comment, so this instruction is not run");
    Some(warning.help("give it a line of its own; if it is a comment, put a space before the `;`"))
}
