//! Whole numbers: signed decimal, `0x` or `0b`.

/// Why some text is not the number that was wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    /// It is no number at all.
    Malformed,
    /// It is a number, but too large.
    TooWide,
}

/// A whole number of up to 63 bits and a sign.
#[inline]
pub fn integer(text: &str) -> Result<i64, NumberError> {
    let (sign, unsigned) = match text.as_bytes() {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        rest => (1, rest),
    };
    let (radix, digits) = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        digits => (10, digits),
    };
    if digits.is_empty() {
        return Err(NumberError::Malformed);
    }
    let mut value = Some(0_i64);
    for &digit in digits {
        let digit = char::from(digit).to_digit(radix).ok_or(NumberError::Malformed)?;
        value = value.and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
    }
    value.map(|value| sign * value).ok_or(NumberError::TooWide)
}

/// A 32-bit word, written signed or unsigned.
#[inline]
pub fn word(text: &str) -> Result<i32, NumberError> {
    let value = integer(text)?;
    let fits = (i64::from(i32::MIN)..=i64::from(u32::MAX)).contains(&value);
    fits.then_some(value as i32).ok_or(NumberError::TooWide)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_runs_from_the_lowest_signed_to_the_highest_unsigned_value() {
        assert_eq!(word("-2147483648"), Ok(i32::MIN));
        assert_eq!(word("0xFFFFFFFF"), Ok(-1));
        assert_eq!(word("-0b101"), Ok(-5));
        for text in ["-2147483649", "4294967296", "99999999999999999999"] {
            assert_eq!(word(text), Err(NumberError::TooWide));
        }
        for text in ["", "-", "0x", "--1", "0x-1", "1.0", "1e3", "1 2", "0b2"] {
            assert_eq!(word(text), Err(NumberError::Malformed), "{text}");
        }
    }
}
