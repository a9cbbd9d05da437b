//! One instruction's mnemonic and operands, read as its row of the table says.

use tandem_shared::isa::{Definition, File, Instruction, Opcode, Operand};
use tandem_shared::text::{NumberError, integer, nearest, quote, word};
use tandem_shared::{Diagnostic, Isa};

use super::scanner::Scanner;

const LONGEST_OFFSET: i64 = 1 << 20;

/// Where a branch goes, as it was written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target<'a> {
    Label(&'a str),
    Offset(i32),
}

/// An instruction whose target is still to be found.
pub(super) struct Statement<'a, O> {
    pub(super) instruction: Instruction<O>,
    pub(super) target: Option<Target<'a>>,
}

/// What a row expected and did not find. Only the complaint of the best row is ever worded.
enum Mistake<'a> {
    Missing(Operand),
    Extra(&'a str),
    NotRegister(&'a str, File),
    NotNumber(&'a str, NumberError),
    NotLabel(&'a str),
    TooFar(&'a str),
    Bracket(&'static str),
}

/// The rows of the table that `mnemonic` names.
pub(super) fn rows<O: Opcode>(mnemonic: &str) -> impl Iterator<Item = &'static Definition<O>> {
    let alias = O::ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(mnemonic));
    let mnemonic = alias.map_or(mnemonic, |(_, meaning)| meaning);
    O::TABLE.iter().filter(move |row| row.mnemonic.eq_ignore_ascii_case(mnemonic))
}

/// Reads the operands of `mnemonic`, and leaves `scanner` just after the last.
pub(super) fn parse<'a, O: Opcode>(
    mnemonic: &'a str,
    scanner: &mut Scanner<'a>,
) -> Result<Statement<'a, O>, Diagnostic> {
    let mut furthest: Option<(Mistake<'a>, Scanner<'a>)> = None;
    for row in rows::<O>(mnemonic) {
        let mut attempt = *scanner;
        match operands(row, &mut attempt) {
            Ok(statement) => {
                *scanner = attempt;
                return Ok(statement);
            }
            Err(mistake) if furthest.as_ref().is_none_or(|(_, best)| attempt.rest().len() < best.rest().len()) => {
                furthest = Some((mistake, attempt));
            }
            Err(_) => {}
        }
    }
    Err(match furthest {
        Some((mistake, at)) => {
            let forms: Vec<String> = rows::<O>(mnemonic).map(|row| format!("`{}`", form(row))).collect();
            complaint(&mistake, mnemonic, &at).help(format!("write {}", forms.join(" or ")))
        }
        None => {
            let known = || O::TABLE.iter();
            let suggestion = nearest(mnemonic, known().filter(|row| fits(row, *scanner)).map(|row| row.mnemonic))
                .or_else(|| nearest(mnemonic, known().map(|row| row.mnemonic)));
            let message = format!("{} is not a {} instruction", quote(mnemonic), O::ISA);
            let error = scanner.line.error(mnemonic, message);
            match scanner.word() {
                Some(next) if rows::<O>(next).next().is_some() => error.help("a label ends with `:`"),
                _ => error.suggest(suggestion),
            }
        }
    })
}

/// Whether what `scanner` has left are operands for `row`.
pub(super) fn fits<O: Opcode>(row: &Definition<O>, mut scanner: Scanner<'_>) -> bool {
    operands(row, &mut scanner).is_ok()
}

/// Whether `text` is spelt like a register of the instruction set, whatever its number.
pub(super) fn names_register<O: Opcode>(text: &str) -> bool {
    let files = if O::ISA == Isa::Mips { [File::Integer, File::Float] } else { [File::Scalar, File::Vector] };
    files.into_iter().any(|file| register_number(text, file).is_some())
}

fn operands<'a, O: Opcode>(row: &Definition<O>, scanner: &mut Scanner<'a>) -> Result<Statement<'a, O>, Mistake<'a>> {
    let mut instruction = Instruction { op: row.op, d: 0, a: 0, b: 0, imm: 0 };
    let mut target = None;
    for &operand in row.operands {
        let is_marked = O::ISA == Isa::Mips && matches!(operand, Operand::Immediate | Operand::Displacement);
        let text = if is_marked { scanner.marked_number() } else { scanner.word() };
        let text = text.ok_or(Mistake::Missing(operand))?;
        match operand {
            Operand::Dest(file) | Operand::Data(file) => instruction.d = register(text, file)?,
            Operand::A(file) => instruction.a = register(text, file)?,
            Operand::B(file) => instruction.b = register(text, file)?,
            Operand::Immediate => instruction.imm = number(text)?,
            Operand::Displacement => (instruction.imm, instruction.a) = displacement(text, scanner)?,
            Operand::Label => target = Some(label(text)?),
            Operand::Offset => target = Some(offset(text)?),
        }
    }
    match scanner.word() {
        Some(extra) => Err(Mistake::Extra(extra)),
        None => Ok(Statement { instruction, target }),
    }
}

fn register_number(text: &str, file: File) -> Option<u64> {
    let (prefix, digits) = text.split_at_checked(file.prefix().len())?;
    let is_register = prefix.eq_ignore_ascii_case(file.prefix()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| is_register)
}

fn register(text: &str, file: File) -> Result<u8, Mistake<'_>> {
    let number = register_number(text, file).filter(|&number| number < file.size().into());
    number.map(|number| number as u8).ok_or(Mistake::NotRegister(text, file))
}

fn number(text: &str) -> Result<i32, Mistake<'_>> {
    word(text).map_err(|error| Mistake::NotNumber(text, error))
}

fn displacement<'a>(first: &'a str, scanner: &mut Scanner<'a>) -> Result<(i32, u8), Mistake<'a>> {
    let offset = if first == "(" { 0 } else { number(first)? };
    if first != "(" && !scanner.accept("(") {
        return Err(Mistake::Bracket("("));
    }
    let base = register(scanner.word().ok_or(Mistake::Missing(Operand::A(File::Integer)))?, File::Integer)?;
    scanner.accept(")").then_some((offset, base)).ok_or(Mistake::Bracket(")"))
}

/// Whether `name` can be a label.
pub(super) fn is_name(name: &str) -> bool {
    let fits = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.' | '$');
    name.len() <= 255 && name.chars().all(fits) && integer(name) == Err(NumberError::Malformed)
}

fn label(text: &str) -> Result<Target<'_>, Mistake<'_>> {
    is_name(text).then_some(Target::Label(text)).ok_or(Mistake::NotLabel(text))
}

fn offset(text: &str) -> Result<Target<'_>, Mistake<'_>> {
    match integer(text) {
        Ok(offset) if offset.abs() <= LONGEST_OFFSET => Ok(Target::Offset(offset as i32)),
        Err(NumberError::Malformed) => label(text),
        _ => Err(Mistake::TooFar(text)),
    }
}

fn describe(file: File) -> String {
    let kind = match file {
        File::Integer => "an integer",
        File::Float => "a floating-point",
        File::Scalar => "a scalar",
        File::Vector => "a vector",
    };
    format!("{kind} register ({0}0 to {0}{1})", file.prefix(), file.size() - 1)
}

fn complaint(mistake: &Mistake<'_>, mnemonic: &str, at: &Scanner<'_>) -> Diagnostic {
    let here = &at.rest()[..0];
    let (part, message) = match *mistake {
        Mistake::Missing(operand) => (here, format!("{} lacks `{}`", quote(mnemonic), placeholder(operand))),
        Mistake::Extra(text) => (text, format!("{} is one operand too many for {}", quote(text), quote(mnemonic))),
        Mistake::NotRegister(text, file) => {
            let other = File::ALL.into_iter().find(|&other| register(text, other).is_ok());
            let found = other.map_or(String::new(), |other| format!(", {}", describe(other)));
            (text, format!("expected {}, found {}{found}", describe(file), quote(text)))
        }
        Mistake::NotNumber(text, NumberError::TooWide) => (text, format!("{} does not fit in 32 bits", quote(text))),
        Mistake::NotNumber(text, _) => (text, format!("expected a whole number, found {}", quote(text))),
        Mistake::NotLabel(text) => (text, format!("expected a label, found {}", quote(text))),
        Mistake::TooFar(text) => (text, format!("the offset {} is over the limit of 2^20 either way", quote(text))),
        Mistake::Bracket(bracket) => (here, format!("expected `{bracket}`")),
    };
    at.line.error(part, message)
}

fn placeholder(operand: Operand) -> String {
    match operand {
        Operand::Dest(file) => format!("{}d", file.prefix()),
        Operand::Data(file) => format!("{}s", file.prefix()),
        Operand::A(file) => format!("{}a", file.prefix()),
        Operand::B(file) => format!("{}b", file.prefix()),
        Operand::Immediate => "number".to_owned(),
        Operand::Displacement => "offset(Ra)".to_owned(),
        Operand::Label => "label".to_owned(),
        Operand::Offset => "offset".to_owned(),
    }
}

fn form<O: Opcode>(row: &Definition<O>) -> String {
    let operands: Vec<String> = row.operands.iter().map(|&operand| placeholder(operand)).collect();
    format!("{} {}", row.mnemonic, operands.join(", ")).trim_end().to_owned()
}
