//! What to say of an instruction that cannot be read.

use tandem_shared::Diagnostic;
use tandem_shared::text::{is_one_slip_from, quote};

use super::form::{Form, forms_of, mnemonics, range_of};
use super::operand::{Operand, integer_register};
use crate::standard::{Token, numbered_register};

/// More guesses than this help nobody.
const MOST_GUESSES: usize = 4;

/// What to write in place of the instructions of other languages.
const NEIGHBOURS: &[(&str, &str)] = &[
    ("halt", "`li $v0, 10` and then `syscall`"),
    ("hlt", "`li $v0, 10` and then `syscall`"),
    ("mov", "`move`"),
    ("mv", "`move`"),
    ("jmp", "`j`"),
    ("call", "`jal`"),
    ("ret", "`jr $ra`"),
];

/// The error for `name`, which is no mnemonic. `next` follows it.
pub(super) fn unknown_mnemonic(name: &Token, next: Option<&Token>) -> Diagnostic {
    let error = name.error(format!("{} is not a MIPS32 instruction", name.quoted()));
    if next.is_some_and(begins_statement) {
        return error.help("a label ends with `:`");
    }
    if next.is_some_and(|next| next.is_mark('(')) {
        return error.help("a macro must be defined before it is used");
    }
    if let Some((_, advice)) = NEIGHBOURS.iter().find(|(neighbour, _)| name.is(neighbour)) {
        return error.help(format!("write {advice}"));
    }
    let mut guesses: Vec<String> =
        mnemonics().filter(|known| is_one_slip_from(name.text(), known)).map(quote).collect();
    guesses.sort_unstable();
    match guesses.len() {
        1..=MOST_GUESSES => error.help(format!("did you mean {}?", guesses.join(" or "))),
        _ if next.is_none() => error.help("a label ends with `:`, and a macro must be defined before it is used"),
        _ => error,
    }
}

/// The error for a use of the macro `name` with so many `arguments`, which is none of its `arities`.
pub(super) fn wrong_arity(name: &Token, arities: &[usize], arguments: usize) -> Diagnostic {
    let noun = if arities == [1] { "argument" } else { "arguments" };
    let arities: Vec<String> = arities.iter().map(usize::to_string).collect();
    let error =
        name.error(format!("the macro {} takes {} {noun}, not {arguments}", name.quoted(), arities.join(" or ")));
    error.help("each argument is one register, number, name or string")
}

/// Whether `token` is a mnemonic or a directive.
pub(super) fn begins_statement(token: &Token) -> bool {
    token.is_name() && (token.text().starts_with('.') || !forms_of(&token.text().to_lowercase()).is_empty())
}

/// An operand, with its first token and its last.
pub(super) struct Spelt<'a> {
    pub(super) first: &'a Token,
    pub(super) last: &'a Token,
}

/// The error for `operands` that fit none of the `forms` of `mnemonic`. It is of the forms that get furthest.
pub(super) fn misfit(mnemonic: &Token, forms: &[Form], operands: &[Operand], spellings: &[Spelt<'_>]) -> Diagnostic {
    let fitting = forms.iter().map(|form| form.fitting(operands)).max().unwrap_or(0);
    let furthest = forms.iter().filter(|form| form.fitting(operands) == fitting);
    let next_slots: Vec<&str> = furthest.filter_map(|form| form.slots.get(fitting).copied()).collect();

    let error = match spellings.get(fitting) {
        None => {
            let end = spellings.last().map_or(mnemonic, |spelt| spelt.last);
            end.error_after(format!("{} lacks {}", mnemonic.quoted(), wanted(&next_slots)))
        }
        Some(Spelt { first, .. }) if next_slots.is_empty() => {
            first.error(format!("{} is one operand too many for {}", first.quoted(), mnemonic.quoted()))
        }
        Some(Spelt { first, .. }) => {
            let error = first.unexpected(&wanted(&next_slots));
            match hint(mnemonic, first, &operands[fitting], &next_slots) {
                Some(hint) => error.help(hint),
                None => error,
            }
        }
    };
    let name = mnemonic.text().to_lowercase();
    error.help(format!(
        "it is written {}",
        distinct(forms.iter().map(|form| quote(&spelling(&name, form)))).join(" or ")
    ))
}

/// What was probably meant by `operand`, which begins with the token `first` and fits none of `slots`.
fn hint(mnemonic: &Token, first: &Token, operand: &Operand, slots: &[&str]) -> Option<String> {
    let text = first.text();
    let is_register = |name: &str| integer_register(name).or(numbered_register(name, "$f")).is_some();
    Some(match operand {
        Operand::Value(_) if is_register(&text.to_lowercase()) => "registers are in lower case".to_owned(),
        Operand::Value(_) if first.is_name() && is_register(&format!("${text}")) => format!("write `${text}`"),
        Operand::Value(value) if mnemonic.is("move") || mnemonic.is("li") => match value.known() {
            Some(_) if mnemonic.is("li") => return None,
            Some(_) => "`li` puts a number into a register".to_owned(),
            None => "`la` loads the address of a label, and `lw` the word there".to_owned(),
        },
        Operand::Register(_) if mnemonic.is("li") => "`move` copies a register".to_owned(),
        Operand::Register(_) if slots.iter().any(|slot| is_address(slot)) => format!("write `({text})`"),
        _ => return None,
    })
}

fn distinct(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for text in texts {
        if !kept.contains(&text) {
            kept.push(text);
        }
    }
    kept
}

fn is_address(slot: &str) -> bool {
    matches!(slot, "place" | "addr") || slot.ends_with("(rs)")
}

/// What any of `slots` takes, in words.
fn wanted(slots: &[&str]) -> String {
    let takes_addresses = slots.iter().any(|slot| is_address(slot));
    let words = |slot: &&str| match (*slot, range_of(slot)) {
        ("rd" | "rs" | "rt", _) => "an integer register".to_owned(),
        ("fd" | "fs" | "ft", _) => "a floating-point register".to_owned(),
        ("label", _) => "a label".to_owned(),
        ("real", _) => "a number".to_owned(),
        (_, Some(_)) if slots.contains(&"imm") && !takes_addresses => "a whole number".to_owned(),
        (_, Some(range)) if !takes_addresses => format!("a number from {} to {}", range.start(), range.end()),
        _ => "an address, such as `label` or `4($sp)`".to_owned(),
    };
    distinct(slots.iter().map(words)).join(" or ")
}

/// How `form` is written, such as `add rd, rs, number`.
fn spelling(mnemonic: &str, form: &Form) -> String {
    let is_of_memory = forms_of(mnemonic).iter().flat_map(|form| &form.slots).any(|slot| is_address(slot));
    let word = |&slot: &&'static str| match slot {
        "simm" | "uimm" if is_of_memory => "address",
        "simm" | "uimm" | "imm" | "shift" | "code" | "real" => "number",
        _ if is_address(slot) => "address",
        "rd" | "rs" | "rt" => "register",
        "fd" | "fs" | "ft" => "$f",
        _ => slot,
    };
    format!("{mnemonic} {}", form.slots.iter().map(word).collect::<Vec<&str>>().join(", ")).trim_end().to_owned()
}
