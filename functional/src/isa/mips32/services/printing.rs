//! Real numbers as text: as Java prints them for MARS, and as C does for SPIM.

use std::fmt::LowerExp;

use crate::isa::mips32::simulator::Simulator;

/// The significant digits of a double in SPIM.
const SPIM_DIGITS: usize = 18;

pub(super) fn float(value: f32, simulator: Simulator) -> String {
    match simulator {
        Simulator::Mars => java(value),
        Simulator::Spim if value.is_nan() => c_nan(value.is_sign_negative()),
        Simulator::Spim => format!("{value:.8}"),
    }
}

pub(super) fn double(value: f64, simulator: Simulator) -> String {
    match simulator {
        Simulator::Mars => java(value),
        Simulator::Spim if value.is_nan() => c_nan(value.is_sign_negative()),
        Simulator::Spim if value.is_infinite() => value.to_string(),
        Simulator::Spim => c_general(value),
    }
}

fn c_nan(is_negative: bool) -> String {
    if is_negative { "-nan" } else { "nan" }.to_owned()
}

/// A finite number in scientific notation.
struct Scientific {
    sign: &'static str,
    /// With no zeros at the end. The point comes after the first.
    digits: String,
    exponent: i32,
}

impl Scientific {
    /// `text` is as `{:e}` gives it.
    fn of(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
        let digits = format!("{:0<1}", digits.trim_end_matches('0'));
        Self { sign: if text.starts_with('-') { "-" } else { "" }, digits, exponent: exponent.parse().unwrap_or(0) }
    }

    /// Its digits with the point `shift` places to the right of the first, and at least `least_decimals` after that.
    fn with_point(&self, shift: i32, least_decimals: usize) -> String {
        let digits = "0".repeat((-shift).max(0) as usize) + &self.digits;
        let places = shift.max(0) as usize + 1;
        let digits = format!("{digits:0<width$}", width = places + least_decimals);
        let (whole, decimals) = digits.split_at(places);
        format!("{}{whole}{}{decimals}", self.sign, if decimals.is_empty() { "" } else { "." })
    }
}

/// The fewest digits that tell `value` from its neighbours, but at least two.
fn java<T: LowerExp + Into<f64> + Copy>(value: T) -> String {
    let wide: f64 = value.into();
    if !wide.is_finite() {
        return wide.to_string().replace("inf", "Infinity");
    }
    let mut number = Scientific::of(&format!("{value:e}"));
    if number.digits.len() == 1 {
        number = Scientific::of(&format!("{value:.1e}"));
    }
    if (-3..7).contains(&number.exponent) {
        number.with_point(number.exponent, 1)
    } else {
        format!("{}E{}", number.with_point(0, 1), number.exponent)
    }
}

/// C's `%.18g`.
fn c_general(value: f64) -> String {
    let number = Scientific::of(&format!("{value:.*e}", SPIM_DIGITS - 1));
    if (-4..SPIM_DIGITS as i32).contains(&number.exponent) {
        number.with_point(number.exponent, 0)
    } else {
        format!("{}e{:+03}", number.with_point(0, 0), number.exponent)
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn mars_is_plain_from_a_thousandth_to_under_ten_million_and_always_has_a_decimal() {
        let floats = [0.000_99, 0.001, -0.0, 100.0, 9_999_999.0, 1e7, f32::from_bits(1), f32::NEG_INFINITY, f32::NAN];
        let texts = ["9.9E-4", "0.001", "-0.0", "100.0", "9999999.0", "1.0E7", "1.4E-45", "-Infinity", "NaN"];
        assert_eq!(floats.map(|value| float(value, Simulator::Mars)), texts);
        assert_eq!(double(f64::from_bits(1), Simulator::Mars), "4.9E-324");
    }

    #[test]
    fn spim_gives_a_float_eight_decimals_and_a_double_eighteen_digits() {
        assert_eq!([100.0, f32::INFINITY].map(|value| float(value, Simulator::Spim)), ["100.00000000", "inf"]);
        // 2^-13 is just over 10^-4, and 2^-14 under it.
        let doubles = [100.0, 0.1, 1e17, 1e18, 2_f64.powi(-13), 2_f64.powi(-14)];
        let texts =
            ["100", "0.100000000000000006", "100000000000000000", "1e+18", "0.0001220703125", "6.103515625e-05"];
        assert_eq!(doubles.map(|value| double(value, Simulator::Spim)), texts);
    }
}
