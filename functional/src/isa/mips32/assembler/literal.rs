//! Numbers, characters and strings, as MARS reads them.

use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, Warnings};

use crate::standard::{Kind, Size, Token};

/// Whether `token` is a number that is written with a point or an exponent.
pub(super) fn is_real(token: &Token) -> bool {
    let text = token.text();
    token.kind == Kind::Number && text.contains(['.', 'e', 'E']) && !text.contains(['x', 'X'])
}

pub(super) fn real(token: &Token) -> Result<f64, Diagnostic> {
    let number: f64 = token.text().parse().map_err(|_| token.unexpected("a number"))?;
    if number.is_infinite() {
        return Err(token.error(format!("{} is too large for a double", token.quoted())));
    }
    Ok(number)
}

/// A word, written signed or unsigned, or a character.
pub(super) fn integer(token: &Token, warnings: &mut Warnings) -> Result<i32, Diagnostic> {
    if let Kind::Character(written) = &token.kind {
        return character(written).ok_or_else(|| token.unexpected("one character"));
    }
    let text = token.text().to_ascii_lowercase();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let is_all = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    let (digits, radix) = match unsigned.strip_prefix("0x") {
        Some(digits) => (digits, 16),
        None if unsigned.starts_with('0') && is_all(unsigned, 8) => (unsigned, 8),
        None => (unsigned, 10),
    };
    if token.kind != Kind::Number || !is_all(digits, radix) {
        return Err(token.unexpected("a whole number, in decimal or after `0x`"));
    }

    let sign = if text.starts_with('-') { -1 } else { 1 };
    let value =
        i128::from_str_radix(digits, radix).ok().map(|size| sign * size).filter(|&value| Size::Word.holds(value));
    let value = value.ok_or_else(|| token.error(format!("{} does not fit in 32 bits", token.quoted())))?;
    if radix == 8 && value.abs() > 7 {
        let warning = token.error(format!("{} is read as {value}: its leading zero makes it octal", token.quoted()));
        warnings.push(warning.help("that is MARS's rule; SPIM reads it in decimal"));
    }
    Ok(value as i32)
}

/// What the letter after a backslash stands for.
fn escape(letter: u8) -> Option<u8> {
    Some(match letter {
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'b' => 8,
        b'f' => 12,
        b'0' => 0,
        b'\\' | b'\'' | b'"' => letter,
        _ => return None,
    })
}

/// The code of what is `written` between single quotes.
fn character(written: &str) -> Option<i32> {
    match written.as_bytes() {
        [b'\\', letter] => escape(*letter).map(i32::from),
        [b'\\', b'0'..=b'3', _, _] => i32::from_str_radix(&written[1..], 8).ok(),
        _ => written.parse::<char>().ok().map(|character| character as i32),
    }
}

/// The bytes of the string `token`.
pub(super) fn string(token: &Token, warnings: &mut Warnings) -> Result<Vec<u8>, Diagnostic> {
    let Kind::String(written) = &token.kind else { return Err(token.unexpected("a string")) };
    let mut bytes = Vec::new();
    let mut rest = written.iter().copied();
    while let Some(byte) = rest.next() {
        let Some(letter) = (byte == b'\\').then(|| rest.next()).flatten() else {
            bytes.push(byte);
            continue;
        };
        if escape(letter).is_none() && !warnings.is_full() {
            let pair = quote(&String::from_utf8_lossy(&[byte, letter]));
            warnings.push(token.error(format!("{pair} is no escape, so its backslash is dropped")));
        }
        bytes.push(escape(letter).unwrap_or(letter));
    }
    Ok(bytes)
}
