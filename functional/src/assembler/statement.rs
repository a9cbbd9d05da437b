//! One instruction's mnemonic and operands, read as its row of the table says.

use tandem_shared::Diagnostic;
use tandem_shared::text::{NumberError, integer, word};

use super::mistake::{Mistake, form};
use super::scanner::Scanner;
use crate::table::{Decoded, File, Opcode, Operand, Row};

const LONGEST_OFFSET: i64 = 1 << 20;
const LONGEST_LABEL: usize = 255;

/// Where a branch goes, as it was written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target<'a> {
    Label(&'a str),
    Offset(i32),
}

/// An instruction whose target is still to be found.
pub(super) struct Statement<'a, O> {
    pub(super) decoded: Decoded<O>,
    pub(super) target: Option<Target<'a>>,
    /// Its number as it was written, if it has one.
    pub(super) immediate: Option<&'a str>,
}

/// A row that did not fit, and how far it got.
struct Attempt<'a> {
    mistake: Mistake<'a>,
    reached: Scanner<'a>,
}

/// Reads the operands of `mnemonic`, and leaves `scanner` just after the last. A mnemonic may have several rows.
/// `None` if it has none.
pub(super) fn parse<'a, O: Opcode>(
    mnemonic: &'a str,
    scanner: &mut Scanner<'a>,
) -> Option<Result<Statement<'a, O>, Diagnostic>> {
    let mut furthest: Option<Attempt<'a>> = None;
    for row in O::rows_named(mnemonic) {
        let mut reached = *scanner;
        match operands(row, &mut reached) {
            Ok(statement) => {
                *scanner = reached;
                return Some(Ok(statement));
            }
            Err(mistake) => {
                if furthest.as_ref().is_none_or(|best| reached.rest().len() < best.reached.rest().len()) {
                    furthest = Some(Attempt { mistake, reached });
                }
            }
        }
    }

    let Attempt { mistake, reached } = furthest?;
    let forms: Vec<String> = O::rows_named(mnemonic).map(|row| format!("`{}`", form(row))).collect();
    Some(Err(mistake.error(mnemonic, &reached).help(format!("write {}", forms.join(" or ")))))
}

/// Whether what `scanner` has left are operands for `row`.
pub(super) fn fits<O: Opcode>(row: &Row<O>, scanner: Scanner<'_>) -> bool {
    operands_end(row, scanner).is_some()
}

/// Where the operands of `row` end, if they are what `scanner` has left.
pub(super) fn operands_end<'a, O: Opcode>(row: &Row<O>, mut scanner: Scanner<'a>) -> Option<Scanner<'a>> {
    operands(row, &mut scanner).ok()?;
    Some(scanner)
}

fn operands<'a, O: Opcode>(row: &Row<O>, scanner: &mut Scanner<'a>) -> Result<Statement<'a, O>, Mistake<'a>> {
    let mut decoded = Decoded { op: row.op, d: 0, a: 0, b: 0, imm: 0 };
    let mut target = None;
    let mut immediate = None;
    for &operand in row.operands {
        if O::HASH_MARKS_NUMBERS && matches!(operand, Operand::Immediate | Operand::Displacement) {
            scanner.skip_number_mark();
        }
        let text = scanner.word().ok_or(Mistake::Missing(operand))?;
        match operand {
            Operand::Dest(file) | Operand::Data(file) => decoded.d = register(text, file)?,
            Operand::A(file) => decoded.a = register(text, file)?,
            Operand::B(file) => decoded.b = register(text, file)?,
            Operand::Immediate => {
                decoded.imm = number(text)?;
                immediate = Some(text);
            }
            Operand::Displacement => {
                decoded.imm = displacement(text, scanner)?;
                decoded.a = base_register(scanner)?;
                // `(R4)` has no number.
                if text != "(" {
                    immediate = Some(text);
                }
            }
            Operand::Label => target = Some(label(text)?),
            Operand::Offset => target = Some(offset(text)?),
        }
    }
    match scanner.word() {
        Some(extra) => Err(Mistake::Extra(extra)),
        None => Ok(Statement { decoded, target, immediate }),
    }
}

/// The number in `text`, if it is spelt like a register of `file`. It may be too high.
pub(super) fn register_number(text: &str, file: File) -> Option<u64> {
    let (prefix, digits) = text.split_at_checked(file.prefix().len())?;
    if !prefix.eq_ignore_ascii_case(file.prefix()) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    digits.parse().ok()
}

fn register(text: &str, expected: File) -> Result<u8, Mistake<'_>> {
    let number_in = |file: File| register_number(text, file).filter(|&number| number < file.size() as u64);
    match number_in(expected) {
        Some(number) => Ok(number as u8),
        None => {
            let found = File::ALL.into_iter().find(|&file| number_in(file).is_some());
            Err(Mistake::NotRegister { text, expected, found })
        }
    }
}

fn number(text: &str) -> Result<i32, Mistake<'_>> {
    word(text).map_err(|error| Mistake::NotNumber(text, error))
}

/// Reads the `8(` of `8(R4)`, whose first word is `first`. With no number, the displacement is 0.
fn displacement<'a>(first: &'a str, scanner: &mut Scanner<'a>) -> Result<i32, Mistake<'a>> {
    if first == "(" {
        return Ok(0);
    }
    let displacement = number(first)?;
    bracket("(", scanner)?;
    Ok(displacement)
}

/// Reads the `R4)` of `8(R4)`.
fn base_register<'a>(scanner: &mut Scanner<'a>) -> Result<u8, Mistake<'a>> {
    let text = scanner.word().ok_or(Mistake::Missing(Operand::A(File::Integer)))?;
    let base = register(text, File::Integer)?;
    bracket(")", scanner)?;
    Ok(base)
}

fn bracket<'a>(bracket: &'static str, scanner: &mut Scanner<'a>) -> Result<(), Mistake<'a>> {
    if scanner.accept(bracket) { Ok(()) } else { Err(Mistake::Bracket(bracket)) }
}

/// Whether `name` can be a label. A number cannot.
pub(super) fn is_name(name: &str) -> bool {
    let is_allowed = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.' | '$');
    name.len() <= LONGEST_LABEL && name.chars().all(is_allowed) && integer(name) == Err(NumberError::Malformed)
}

fn label(text: &str) -> Result<Target<'_>, Mistake<'_>> {
    if is_name(text) { Ok(Target::Label(text)) } else { Err(Mistake::NotLabel(text)) }
}

fn offset(text: &str) -> Result<Target<'_>, Mistake<'_>> {
    match integer(text) {
        Ok(offset) if offset.abs() <= LONGEST_OFFSET => Ok(Target::Offset(offset as i32)),
        Ok(_) | Err(NumberError::TooWide) => Err(Mistake::TooFar(text)),
        Err(NumberError::Malformed) => label(text),
    }
}
