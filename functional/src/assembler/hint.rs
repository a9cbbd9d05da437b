//! What to say of a mnemonic that the table does not have. A hint must never change what the program means.

use tandem_shared::Diagnostic;
use tandem_shared::text::{is_one_slip_from, quote};

use super::mistake::form;
use super::scanner::Scanner;
use super::statement::{operands_end, register_number};
use crate::neighbour::{Advice, Neighbour};
use crate::table::{Opcode, Operand, Row};

/// A shorter word is one slip from too many others, unless its operands show which is meant.
const SHORTEST_GUESS: usize = 4;

/// The error for a `mnemonic` that has no row. `rest` is what follows it.
pub(super) fn unknown_mnemonic<O: Opcode>(mnemonic: &str, rest: Scanner<'_>) -> Diagnostic {
    let error = rest.line.error(mnemonic, format!("{} is not a {} instruction", quote(mnemonic), O::ISA));
    if is_an_instruction::<O>(rest) {
        return error.help("a label ends with `:`");
    }
    if let Some(neighbour) = Neighbour::find(O::NEIGHBOURS, mnemonic) {
        let error = error.help(advice::<O>(neighbour.advice, rest));
        return neighbour.caveat.into_iter().fold(error, Diagnostic::help);
    }

    let guesses: Vec<String> = misspelt::<O>(mnemonic, rest).into_iter().map(quote).collect();
    if guesses.is_empty() { error } else { error.help(format!("did you mean {}?", guesses.join(" or "))) }
}

/// Whether `rest` begins with a mnemonic. Alone, one that needs operands is more likely a label, as in `CALL add`.
fn is_an_instruction<O: Opcode>(mut rest: Scanner<'_>) -> bool {
    let Some(word) = rest.word() else { return false };
    let mut rows = O::rows_named(word);
    rows.any(|row| row.operands.is_empty() || rest.peek().is_some())
}

fn advice<O: Opcode>(advice: Advice, rest: Scanner<'_>) -> String {
    match advice {
        Advice::Rename(mnemonics) => format!("write {}", renamed::<O>(mnemonics, rest)),
        Advice::Expand(instructions) => {
            let quoted: Vec<String> = instructions.iter().map(|instruction| format!("`{instruction}`")).collect();
            let spare = instructions[0].split([' ', ',']).find(|word| word.ends_with("Rt"));
            let note = spare.map(|register| format!(", where {register} is a spare register")).unwrap_or_default();
            format!("write {}{note}", quoted.join(" and then "))
        }
        Advice::Explain(explanation) => explanation.to_owned(),
    }
}

/// The user's own instruction under whichever of `mnemonics` takes its operands, or else the form of each.
fn renamed<O: Opcode>(mnemonics: &[&str], rest: Scanner<'_>) -> String {
    let rows = || mnemonics.iter().flat_map(|mnemonic| O::rows_named(mnemonic));
    for row in rows() {
        if let Some(end) = operands_end(row, rest).filter(|_| !takes_a_register_for_a_label(row, rest)) {
            return format!("`{}`", format!("{} {}", row.mnemonic, end.since(&rest)).trim_end());
        }
    }
    let forms: Vec<String> = rows().map(|row| format!("`{}`", form(row))).collect();
    forms.join(" or ")
}

/// A label may be called `R31`, but `JMP R31` does not mean that.
fn takes_a_register_for_a_label<O: Opcode>(row: &Row<O>, rest: Scanner<'_>) -> bool {
    let is_register = |word: &str| O::FILES.iter().any(|&file| register_number(word, file).is_some());
    row.operands == [Operand::Label] && rest.peek().is_some_and(is_register)
}

/// Whether `word` has a letter more than `mnemonic`, and not just one twice. Dialects name variants so: `JC`, `ORN`.
fn is_a_variant(word: &str, mnemonic: &str) -> bool {
    let mut typed = letters(word);
    let mut known = letters(mnemonic);
    let is_longer = typed.len() > known.len();
    typed.dedup();
    known.dedup();
    is_longer && typed != known
}

fn letters(name: &str) -> Vec<char> {
    name.to_uppercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// Every mnemonic that `word` is one slip of the finger from. Those that take its operands come in place of the others.
fn misspelt<O: Opcode>(word: &str, rest: Scanner<'_>) -> Vec<&'static str> {
    let near: Vec<&Row<O>> = O::TABLE.iter().filter(|row| is_one_slip_from(word, row.mnemonic)).collect();
    let slips = || near.iter().copied().filter(|row| !is_a_variant(word, row.mnemonic));
    let mut rows: Vec<&Row<O>> = slips().filter(|row| operands_end(row, rest).is_some()).collect();
    // `ANDS` is some dialect's `AND`, and no slip for an `ANDI` whose operands it does not have.
    let is_foreign = near.iter().any(|row| is_a_variant(word, row.mnemonic));
    if rows.is_empty() && word.len() >= SHORTEST_GUESS && !is_foreign {
        rows = slips().collect();
    }
    let mut mnemonics: Vec<&str> = rows.iter().map(|row| row.mnemonic).collect();
    mnemonics.sort_unstable();
    mnemonics.dedup();
    mnemonics
}
