//! Reading one instruction.

use tandem_shared::Diagnostic;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::text::{is_one_slip_from, quote};

use super::value::{Part, Room, Signedness, Value, between_commas, integer};
use crate::isa::mips64::calls;
use crate::isa::mips64::decoded::Decoded;
use crate::isa::mips64::simulator::Simulator;
use crate::isa::mips64::table::{Op, Operand, Row, TABLE};
use crate::standard::{Size, Token, dollar_register, numbered_register};

/// What to write in place of the instructions of other dialects.
const NEIGHBOURS: &[(&str, &str)] = &[
    ("li", "`daddi rd, r0, number`"),
    ("la", "`daddi rd, r0, label`"),
    ("move", "`dadd rd, ra, r0`"),
    ("dsubi", "`daddi` with the number negated"),
    ("subi", "`daddi` with the number negated"),
    ("blt", "`slt` and then `bnez`"),
    ("bgt", "`slt` with the two exchanged, and then `bnez`"),
    ("bge", "`slt` and then `beqz`"),
    ("ble", "`slt` with the two exchanged, and then `beqz`"),
    ("hlt", "`halt`"),
];

/// An instruction, and the number or the label that has still to go into it.
#[derive(Clone, Debug)]
pub(super) struct Parsed {
    pub(super) decoded: Decoded,
    pub(super) pending: Pending,
}

#[derive(Clone, Debug)]
pub(super) enum Pending {
    Nothing,
    /// A number, or a label of data.
    Immediate(Value, Room),
    /// A label of code.
    Target(Token),
}

pub(super) fn parse(mnemonic: &Token, tokens: &[Token], simulator: Simulator) -> Result<Parsed, Diagnostic> {
    let rows: Vec<&Row> = Row::named(mnemonic.text()).filter(|row| row.is_in(simulator)).collect();
    let parts = between_commas(tokens, mnemonic);
    let fitting = rows.iter().find(|row| row.written_operands(simulator).count() == parts.len());
    let row = fitting.or(rows.first()).ok_or_else(|| unknown(mnemonic, simulator))?;

    let forms = || rows.iter().map(|row| quote(&form(row, simulator))).collect::<Vec<String>>().join(" or ");
    read_operands(row, mnemonic, &parts, simulator).map_err(|error| error.help(format!("it is written {}", forms())))
}

fn read_operands(row: &Row, mnemonic: &Token, parts: &[Part<'_>], simulator: Simulator) -> Result<Parsed, Diagnostic> {
    let mut parsed = Parsed { decoded: Decoded::bare(row.op), pending: Pending::Nothing };
    let mut end = mnemonic;
    let mut parts = parts.iter();
    for operand in row.written_operands(simulator) {
        let lacks = || end.error_after(format!("{} lacks `{}`", mnemonic.quoted(), placeholder(operand)));
        let &part = parts.next().ok_or_else(lacks)?;
        parsed.read(operand, part, simulator)?;
        end = part.tokens.last().unwrap_or(end);
    }
    if let Some(extra) = parts.next() {
        let token = extra.tokens.first().unwrap_or(extra.after);
        return Err(token.error(format!("{} is one operand too many for {}", token.quoted(), mnemonic.quoted())));
    }
    if parsed.decoded == Decoded::bare(Op::Syscall) {
        parsed.decoded.op = Op::Halt;
    }
    Ok(parsed)
}

impl Parsed {
    fn read(&mut self, operand: Operand, part: Part<'_>, simulator: Simulator) -> Result<(), Diagnostic> {
        let immediate = |part: Part<'_>, signedness| {
            Ok::<_, Diagnostic>(Pending::Immediate(part.value(simulator)?, Room { size: Size::Half, signedness }))
        };
        let decoded = &mut self.decoded;
        match operand {
            Operand::Dest(file) => decoded.d = register(part, file)?,
            Operand::A(file) => decoded.a = register(part, file)?,
            Operand::B(file) => decoded.b = register(part, file)?,
            Operand::FlagDest => decoded.d = up_to(7, part, "a flag", simulator)?,
            Operand::FlagB => decoded.b = up_to(7, part, "a flag", simulator)?,
            Operand::Shift => decoded.imm = up_to(31, part, "a shift", simulator)?.into(),
            Operand::CallNumber => decoded.imm = up_to(calls::PRINT as u8, part, "a call", simulator)?.into(),
            Operand::Signed => self.pending = immediate(part, Signedness::Signed)?,
            Operand::Unsigned => self.pending = immediate(part, Signedness::Unsigned)?,
            Operand::Upper => self.pending = immediate(part, Signedness::Either)?,
            Operand::Label => {
                let label = part.only("a label")?;
                if !label.is_name() {
                    return Err(label.unexpected("a label"));
                }
                self.pending = Pending::Target(label.clone());
            }
            Operand::Displacement => {
                let (offset, base) = offset_and_base(part)?;
                decoded.a = register(base, RegisterFile::Integer)?;
                if !offset.tokens.is_empty() {
                    self.pending = immediate(offset, Signedness::Signed)?;
                }
            }
            Operand::Reads(_) | Operand::Writes(_) => {}
        }
        Ok(())
    }
}

/// The two parts of `offset(register)`.
fn offset_and_base(part: Part<'_>) -> Result<(Part<'_>, Part<'_>), Diagnostic> {
    let last = part.tokens.last().unwrap_or(part.after);
    let Some(open) = part.tokens.iter().position(|token| token.is_mark('(')) else {
        return Err(last.error_after("expected `(` and a register").help("for no register, write `(r0)`"));
    };
    let Some(close) = part.tokens.iter().rposition(|token| token.is_mark(')')).filter(|&close| close > open) else {
        return Err(last.error_after("expected `)`"));
    };
    if let Some(extra) = part.tokens.get(close + 1) {
        return Err(extra.unexpected("the end of the line"));
    }
    let base = Part { tokens: &part.tokens[open + 1..close], after: &part.tokens[open] };
    Ok((Part { tokens: &part.tokens[..open], ..part }, base))
}

fn register(part: Part<'_>, file: RegisterFile) -> Result<u8, Diagnostic> {
    let is_float = file == RegisterFile::Float;
    let wanted = if is_float { "a floating-point register (f0 to f31)" } else { "an integer register (r0 to r31)" };
    let token = part.only(wanted)?;
    let number =
        if is_float { numbered_register(&token.text().to_ascii_lowercase(), "f") } else { integer_register(token) };
    number.ok_or_else(|| token.unexpected(wanted))
}

pub(super) fn integer_register(token: &Token) -> Option<u8> {
    let name = token.text().to_ascii_lowercase();
    numbered_register(&name, "r").or(dollar_register(&name))
}

/// A number from 0 to `most`, which is `what`.
fn up_to(most: u8, part: Part<'_>, what: &str, simulator: Simulator) -> Result<u8, Diagnostic> {
    let wanted = format!("{what} from 0 to {most}");
    let tokens = match part.tokens {
        [hash, rest @ ..] if hash.is_mark('#') => rest,
        all => all,
    };
    let token = Part { tokens, ..part }.only(&wanted)?;
    let number = integer(token, simulator).ok().and_then(|number| u8::try_from(number).ok());
    number.filter(|&number| number <= most).ok_or_else(|| token.unexpected(&wanted))
}

/// How the instruction of `row` is written, such as `dadd rd, ra, rb`.
fn form(row: &Row, simulator: Simulator) -> String {
    let operands: Vec<&str> = row.written_operands(simulator).map(placeholder).collect();
    format!("{} {}", row.mnemonic, operands.join(", ")).trim_end().to_owned()
}

fn placeholder(operand: Operand) -> &'static str {
    match operand {
        Operand::Dest(RegisterFile::Float) => "fd",
        Operand::A(RegisterFile::Float) => "fa",
        Operand::B(RegisterFile::Float) => "fb",
        Operand::Dest(_) => "rd",
        Operand::A(_) => "ra",
        Operand::B(_) => "rb",
        Operand::FlagDest | Operand::FlagB => "flag",
        Operand::Signed | Operand::Unsigned | Operand::Upper | Operand::Shift | Operand::CallNumber => "number",
        Operand::Displacement => "offset(ra)",
        Operand::Label => "label",
        Operand::Reads(_) | Operand::Writes(_) => "",
    }
}

/// The error for a `mnemonic` that `simulator` does not have.
fn unknown(mnemonic: &Token, simulator: Simulator) -> Diagnostic {
    let error = mnemonic.error(format!("{} is not an instruction of {simulator}", mnemonic.quoted()));
    if Row::named(mnemonic.text()).next().is_some() {
        let other = simulator.other();
        return error
            .help(format!("only {other} has it; `--dialect {}` reads that simulator's programs", other.dialect()));
    }
    if let Some((_, advice)) = NEIGHBOURS.iter().find(|(name, _)| mnemonic.is(name)) {
        return error.help(format!("write {advice}"));
    }
    let near = TABLE.iter().filter(|row| row.is_in(simulator) && is_one_slip_from(mnemonic.text(), row.mnemonic));
    let mut guesses: Vec<String> = near.map(|row| quote(row.mnemonic)).collect();
    guesses.dedup();
    if guesses.is_empty() { error } else { error.help(format!("did you mean {}?", guesses.join(" or "))) }
}
