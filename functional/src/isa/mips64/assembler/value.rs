//! Numbers and labels as operands and as data, and what each simulator makes of one that is too large.

use tandem_shared::{Diagnostic, Warnings};

use crate::isa::mips64::simulator::Simulator;
use crate::standard::{Kind, Size, Token};

/// A number, a label, or a label plus or minus a number.
#[derive(Clone, Debug)]
pub(super) struct Value {
    /// Its first token, which is the label if it has one.
    pub(super) token: Token,
    pub(super) number: i128,
}

/// How the bits that hold a value are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signedness {
    Signed,
    Unsigned,
    Either,
}

/// The room for a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) size: Size,
    pub(super) signedness: Signedness,
}

impl Value {
    /// Reads all of `tokens`, which follow the token `after`.
    pub(super) fn parse(tokens: &[Token], after: &Token, simulator: Simulator) -> Result<Self, Diagnostic> {
        let value = |token: &Token, number| Ok(Self { token: token.clone(), number });
        match tokens {
            [] => Err(after.error_after("expected a number or a label")),
            [hash, rest @ ..] if hash.is_mark('#') && !rest.first().is_some_and(|next| next.is_mark('#')) => {
                Self::parse(rest, hash, simulator)
            }
            [label] if label.is_name() => value(label, 0),
            [only] => value(only, integer(only, simulator)?),
            [label, offset] if label.is_name() && offset.is_signed() => value(label, integer(offset, simulator)?),
            [label, sign, offset] if label.is_name() && sign.is_mark('+') => value(label, integer(offset, simulator)?),
            [label, sign, offset] if label.is_name() && sign.is_mark('-') => value(label, -integer(offset, simulator)?),
            [first, second, ..] if matches!(first.kind, Kind::Name | Kind::Number) => Err(second.unexpected("a comma")),
            [first, ..] => Err(first.unexpected("a number or a label")),
        }
    }

    pub(super) fn label(&self) -> Option<&Token> {
        Some(&self.token).filter(|token| token.is_name())
    }

    /// Warns if WinMIPS64 reads it in octal, and that changes it.
    pub(super) fn check_radix(&self, warnings: &mut Warnings) {
        if self.token.text().parse::<i128>().is_ok_and(|decimal| decimal != self.number) {
            let message =
                format!("{} is read as {}: its leading zero makes it octal", self.token.quoted(), self.number);
            warnings.push(self.token.error(message));
        }
    }

    /// The number that `room` holds once `whole`, which is this value, has been put there.
    pub(super) fn fit(
        &self,
        whole: i128,
        room: Room,
        simulator: Simulator,
        warnings: &mut Warnings,
    ) -> Result<i64, Diagnostic> {
        let signed = room.size.extend_sign(whole as u64);
        let unsigned = whole & ((1 << room.size.bits()) - 1);
        let kept = if room.signedness == Signedness::Unsigned { unsigned as i64 } else { signed };
        // In hexadecimal people write bits, and not a sign.
        let is_bits = room.signedness == Signedness::Either || self.token.text().contains(['x', 'X']);
        if i128::from(kept) == whole || is_bits && room.size.holds(whole) && room.signedness != Signedness::Unsigned {
            return Ok(kept);
        }

        let sort = if room.signedness == Signedness::Unsigned { "an unsigned" } else { "a signed" };
        let message = format!("{whole} is not {sort} number of {} bits", room.size.bits());
        match simulator {
            Simulator::Edu => return Err(self.token.error(message)),
            Simulator::Win => warnings.push(self.token.error(format!("{message}, so it becomes {kept}"))),
        }
        Ok(kept)
    }
}

/// A whole number, in decimal or after `0x`. In WinMIPS64 a leading zero makes it octal.
pub(super) fn integer(token: &Token, simulator: Simulator) -> Result<i128, Diagnostic> {
    let text = token.text().to_ascii_lowercase();
    let unsigned = text.trim_start_matches(['+', '-']);
    let (digits, radix) = match unsigned.strip_prefix("0x") {
        Some(digits) => (digits, 16),
        None if unsigned.starts_with('0') && simulator == Simulator::Win => (unsigned, 8),
        None => (unsigned, 10),
    };
    if token.kind != Kind::Number || digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        let wanted = if radix == 8 && token.text().parse::<i128>().is_ok() {
            "octal after a leading zero"
        } else {
            "a whole number"
        };
        return Err(token.unexpected(wanted));
    }
    let size = u64::from_str_radix(digits, radix)
        .map_err(|_| token.error(format!("{} does not fit in 64 bits", token.quoted())))?;
    Ok(if text.starts_with('-') { -i128::from(size) } else { size.into() })
}

/// The parts of `tokens` between commas, each with the token before it. There are none if `tokens` is empty.
pub(super) fn between_commas<'a>(tokens: &'a [Token], mut after: &'a Token) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    let mut rest = tokens;
    while !tokens.is_empty() {
        let length = rest.iter().take_while(|token| !token.is_mark(',')).count();
        parts.push(Part { tokens: &rest[..length], after });
        let Some(comma) = rest.get(length) else { break };
        after = comma;
        rest = &rest[length + 1..];
    }
    parts
}

/// One operand, or one item of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part<'a> {
    pub(super) tokens: &'a [Token],
    /// What stands before it, for a message if it is empty.
    pub(super) after: &'a Token,
}

impl<'a> Part<'a> {
    /// Its one token, which should be `wanted`.
    pub(super) fn only(self, wanted: &str) -> Result<&'a Token, Diagnostic> {
        match self.tokens {
            [only] => Ok(only),
            [] => Err(self.after.error_after(format!("expected {wanted}"))),
            [first, second, ..] if matches!(first.kind, Kind::Name | Kind::Number) => Err(second.unexpected("a comma")),
            [first, ..] => Err(first.unexpected(wanted)),
        }
    }

    pub(super) fn value(self, simulator: Simulator) -> Result<Value, Diagnostic> {
        Value::parse(self.tokens, self.after, simulator)
    }
}
