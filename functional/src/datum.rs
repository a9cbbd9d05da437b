//! The kinds of value that a start file can put into a register or a memory, and how each is written.

use tandem_shared::Diagnostic;
use tandem_shared::text::{Line, quote};

/// One value's type and size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    /// An integer of 32 bits.
    Word,
    /// One of 64.
    Doubleword,
    /// A floating-point number of 32 bits.
    Single,
    /// One of 64.
    Double,
}

/// What a memory's file calls one kind of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Directive {
    pub(crate) name: &'static str,
    pub(crate) datum: Datum,
}

impl Directive {
    pub(crate) const WORD: Self = Self { name: ".word", datum: Datum::Word };
    pub(crate) const FLOAT: Self = Self { name: ".float", datum: Datum::Single };
    pub(crate) const DOUBLE: Self = Self { name: ".double", datum: Datum::Double };

    pub(crate) fn is_called(self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }
}

/// The directive that `code` begins with, if any, and the rest. `.5` is a number.
pub(crate) fn split_directive(code: &str) -> Option<(&str, &str)> {
    let is_directive = code.strip_prefix('.')?.starts_with(|letter: char| letter.is_ascii_alphabetic());
    is_directive.then(|| code.split_at(code.find([' ', '\t', ',']).unwrap_or(code.len())))
}

impl Datum {
    /// Its size in words of 32 bits.
    pub(crate) fn words(self) -> usize {
        match self {
            Self::Word | Self::Single => 1,
            Self::Doubleword | Self::Double => 2,
        }
    }

    pub(crate) fn is_real(self) -> bool {
        matches!(self, Self::Single | Self::Double)
    }

    fn bits(self) -> usize {
        32 * self.words()
    }

    /// The values in `list`, which ends the code of `line`. Commas or spaces part them, and there is at least one.
    pub(crate) fn cells<'a>(self, line: Line<'a>, list: &'a str) -> Result<Vec<&'a str>, Diagnostic> {
        check_comment(line)?;
        // A spreadsheet pads its rows with empty cells.
        let list = list.trim_matches([' ', '\t', ',']);
        if list.is_empty() {
            let error = line.error(line.code(), "the value is missing");
            return Err(if line.comment().is_empty() {
                error
            } else {
                error.help("`#`, `;` and `//` begin a comment")
            });
        }
        if let Some(number) = list.split([' ', '\t']).find(|part| self.may_be_one_number(part.trim_end_matches(','))) {
            let error = line.error(number, format!("{} may be one number or several", quote(number)));
            return Err(
                error.help("write one number with no comma, as `1000` or `1.5`; put a space after a comma between two")
            );
        }
        if list.split(',').any(|cell| cell.trim_ascii().is_empty()) {
            return Err(line.error(list, "a value is missing between two commas"));
        }
        Ok(list.split([' ', '\t', ',']).filter(|cell| !cell.is_empty()).collect())
    }

    /// Whether the commas of `text` could part thousands, as in `1,000`, or be a decimal comma, as in `1,5`.
    fn may_be_one_number(self, text: &str) -> bool {
        let Some((first, rest)) = text.trim_start_matches(['+', '-']).split_once(',') else { return false };
        let whole_rest = rest.split('.').next().unwrap_or(rest);
        let has_thousands = first.len() <= 3 && whole_rest.split(',').all(|group| group.len() == 3 && is_digits(group));
        let has_decimal_comma = self.is_real() && is_digits(rest.split(['e', 'E']).next().unwrap_or(rest));
        is_digits(first) && (has_thousands || has_decimal_comma)
    }

    /// The bits of the value that `cell` spells.
    pub(crate) fn parse(self, line: Line<'_>, cell: &str) -> Result<u64, Diagnostic> {
        if cell.len() == self.bits()
            && is_digits(cell)
            && let Ok(bits) = u64::from_str_radix(cell, 2)
        {
            return Ok(bits);
        }
        if self.is_real() { self.real(line, cell) } else { self.whole(line, cell) }
    }

    /// Signed or unsigned.
    fn whole(self, line: Line<'_>, cell: &str) -> Result<u64, Diagnostic> {
        let unsigned = cell.strip_prefix(['+', '-']).unwrap_or(cell);
        let (radix, digits) = match unsigned.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => (16, digits),
            Some(("0b" | "0B", digits)) => (2, digits),
            _ => (10, unsigned),
        };
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let error = line.error(cell, format!("expected a whole number, found {}", quote(cell)));
            return Err(error.help("write it in decimal, or after `0x` or `0b`"));
        }
        if radix == 10 && digits.starts_with('0') && digits.trim_start_matches('0').len() > 1 {
            let error = line.error(cell, format!("{} has a leading zero, so its base is unclear", quote(cell)));
            return Err(error.help("leave the zero out of a decimal, and begin any other number with `0x` or `0b`"));
        }

        let sign = if cell.starts_with('-') { -1 } else { 1 };
        let bits = self.bits();
        match i128::from_str_radix(digits, radix).map(|size| sign * size) {
            Ok(value) if (-(1 << (bits - 1))..1 << bits).contains(&value) => Ok(value as u64 & u64::MAX >> (64 - bits)),
            _ => Err(line.error(cell, format!("{} does not fit in {bits} bits", quote(cell)))),
        }
    }

    /// A decimal is the number, and hexadecimal its bits, as in a dump.
    fn real(self, line: Line<'_>, cell: &str) -> Result<u64, Diagnostic> {
        let name = if self == Self::Single { "single" } else { "double" };
        if let Some(("0x" | "0X", digits)) = cell.split_at_checked(2) {
            let wanted = self.bits() / 4;
            let is_whole = digits.len() == wanted && !digits.starts_with('+');
            return u64::from_str_radix(digits, 16).ok().filter(|_| is_whole).ok_or_else(|| {
                let error = line.error(cell, format!("the bits of a {name} are {wanted} hexadecimal digits"));
                error.help("write all of them, or the number itself in decimal, such as `1.5`")
            });
        }

        let (Ok(single), Ok(double)) = (cell.parse::<f32>(), cell.parse::<f64>()) else {
            let error = line.error(cell, format!("expected a floating-point number, found {}", quote(cell)));
            return Err(error.help("write it as `2`, `-1.5`, `6.02e23`, `inf` or `nan`"));
        };
        let (value, bits) =
            if self == Self::Single { (single.into(), single.to_bits().into()) } else { (double, double.to_bits()) };
        let mantissa = cell.split(['e', 'E']).next().unwrap_or(cell);
        let has_nonzero_digit = mantissa.contains(|digit| matches!(digit, '1'..='9'));
        if has_nonzero_digit && (value == 0.0 || value.is_infinite()) {
            return Err(line.error(cell, format!("{} does not fit in a {name}", quote(cell))));
        }
        Ok(bits)
    }
}

/// Refuses a comment that would swallow a value: `1.5;2.5`, or a spreadsheet's `#N/A`.
fn check_comment(line: Line<'_>) -> Result<(), Diagnostic> {
    line.check_error_cell()?;
    let comment = line.comment();
    let touches_code = line.text.trim_ascii_start()[line.code().len()..].starts_with(';');
    let next = line.remark().split([';', ',']).next().unwrap_or_default().trim_ascii();
    if touches_code && next.parse::<f64>().is_ok() {
        let error = line.error(comment, format!("{} is either more values or a comment", quote(comment)));
        return Err(error.help("part values with commas; if it is a comment, put a space before the `;`"));
    }
    line.check_semicolon()
}

/// Whether `text` has only digits, with no sign or prefix to say what they mean.
pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::says;

    fn values(datum: Datum, text: &str) -> Result<Vec<u64>, Diagnostic> {
        let line = Line { file: "file", number: 1, text };
        datum.cells(line, line.code())?.into_iter().map(|cell| datum.parse(line, cell)).collect()
    }

    #[test]
    fn an_integer_runs_from_the_lowest_signed_to_the_highest_unsigned_value() {
        assert_eq!(
            values(Datum::Word, "-2147483648, 4294967295 -0b1,07").unwrap(),
            [1 << 31, 0xffff_ffff, 0xffff_ffff, 7]
        );
        assert_eq!(values(Datum::Doubleword, "-9223372036854775808, 0xFFFFFFFFFFFFFFFF").unwrap(), [1 << 63, u64::MAX]);
        for text in ["-2147483649", "4294967296", &"9".repeat(50)] {
            says(values(Datum::Word, text).unwrap_err(), &["does not fit in 32 bits"]);
        }
        says(values(Datum::Doubleword, "0x10000000000000000").unwrap_err(), &["does not fit in 64 bits"]);
    }

    #[test]
    fn a_real_is_its_value_in_decimal_or_its_bits_in_hexadecimal() {
        // 1.5 is 1.1 in binary, with the exponent 0, which is stored as 127 or 1023.
        assert_eq!(values(Datum::Single, "1.5,15e-1 0x3fc00000").unwrap(), [0x3fc0_0000; 3]);
        let doubles = values(Datum::Double, "1.5, 2, -0, inf, 0x0000000000000001").unwrap();
        assert_eq!(doubles, [0x3ff8 << 48, 0x4000 << 48, 1 << 63, 0x7ff0 << 48, 1]);
    }

    #[test]
    fn a_value_that_could_be_misread_is_refused() {
        for (datum, text, message) in [
            (Datum::Double, "1,5", "one number or several"),
            (Datum::Double, "2.5, -1,000.5", "one number or several"),
            (Datum::Word, "1,000,000", "one number or several"),
            (Datum::Word, "1,,2", "between two commas"),
            (Datum::Word, "0101", "leading zero"),
            (Datum::Word, "1.5", "expected a whole number"),
            (Datum::Word, "#5", "the value is missing"),
            (Datum::Word, "1, #N/A, 3", "a spreadsheet's error"),
            (Datum::Double, "1.5;2.5", "more values or a comment"),
            (Datum::Double, "0x10", "16 hexadecimal digits"),
            (Datum::Double, "1e309", "does not fit in a double"),
            (Datum::Single, "1e39", "does not fit in a single"),
            (Datum::Single, "1e-46", "does not fit in a single"),
        ] {
            says(values(datum, text).unwrap_err(), &[message]);
        }
    }
}
