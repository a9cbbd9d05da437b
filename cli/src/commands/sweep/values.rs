//! The values after `--vary KEY=`: a list of values and ranges.

use tandem_shared::text::{integer, plain, quote};

use super::runs::{MOST_RUNS, TOO_MANY_RUNS};

/// Ranges are counted in thousandths, so that a step of 0.1 ns is exact.
const ONE: i128 = 1000;

/// Expands `A,B,1..8,0..2:0.5,1..64x2`.
pub(super) fn expand(list: &str) -> Result<Vec<String>, String> {
    let mut values = Vec::new();
    for item in list.split(',').map(str::trim) {
        if item.is_empty() {
            return Err("a value is missing".to_owned());
        }

        // A path can hold two dots as well, so a range is known by the number that it begins with.
        if let Some((from, rest)) = plain(item).split_once("..")
            && let Some(from) = thousandths(from)
        {
            let room = MOST_RUNS - values.len();
            let range = expand_range(from, rest, room).map_err(|why| format!("the range {} {why}", quote(item)))?;
            values.extend(range);
        } else {
            values.push(item.to_owned());
        }

        if values.len() > MOST_RUNS {
            return Err(TOO_MANY_RUNS.to_owned());
        }
    }
    Ok(values)
}

/// A range, whose ends are in thousandths.
struct Range {
    from: i128,
    to: i128,
    stride: Stride,
}

/// How a range gets from one value to the next.
#[derive(Clone, Copy)]
enum Stride {
    /// So many thousandths.
    Add(i128),
    /// A whole factor.
    Multiply(i128),
}

impl Range {
    /// `rest` follows the two dots, and is `TO`, `TO:STEP` or `TOxFACTOR`.
    fn parse(from: i128, rest: &str) -> Option<Self> {
        if let Some(to) = thousandths(rest) {
            return Some(Self { from, to, stride: Stride::Add(ONE) });
        }
        if let Some((to, step)) = numbers_around(rest, &[':', '+'])
            && step > 0
        {
            return Some(Self { from, to, stride: Stride::Add(step) });
        }

        let (to, factor) = numbers_around(rest, &['x', 'X', '*'])?;
        let is_whole = factor % ONE == 0;
        let rises = from > 0 && factor > ONE;
        if is_whole && rises { Some(Self { from, to, stride: Stride::Multiply(factor / ONE) }) } else { None }
    }
}

/// The values of a range, of which there is `room` for so many.
fn expand_range(from: i128, rest: &str, room: usize) -> Result<Vec<String>, String> {
    let Some(range) = Range::parse(from, rest) else {
        return Err(
            "should be like 1..32, 0..32:4 (a step above 0) or 1..32x2 (a whole factor, from above 0)".to_owned()
        );
    };
    if range.from < 0 || range.to < range.from {
        return Err("must rise, from 0 or more".to_owned());
    }
    if let Stride::Add(step) = range.stride
        && (range.to - range.from) / step >= room as i128
    {
        return Err(format!("is too long: {TOO_MANY_RUNS}"));
    }

    let mut values = Vec::new();
    let mut value = range.from;
    while value <= range.to {
        values.push(decimal(value));
        value = match range.stride {
            Stride::Add(step) => value + step,
            Stride::Multiply(factor) => value.saturating_mul(factor),
        };
    }
    Ok(values)
}

/// The numbers before and after the last of `marks` in `text`.
fn numbers_around(text: &str, marks: &[char]) -> Option<(i128, i128)> {
    let (before, after) = text.rsplit_once(marks)?;
    let before = thousandths(before.trim_end_matches(':'))?;
    let after = thousandths(after)?;
    Some((before, after))
}

/// `None` unless `text` is a number with at most three decimal places.
fn thousandths(text: &str) -> Option<i128> {
    let text = text.trim();
    if let Ok(whole) = integer(text) {
        return Some(i128::from(whole) * ONE);
    }

    let scaled = text.parse::<f64>().ok()? * ONE as f64;
    let fits_a_double = scaled.abs() < 1e15;
    let is_whole = (scaled - scaled.round()).abs() < 1e-6;
    if fits_a_double && is_whole { Some(scaled.round() as i128) } else { None }
}

/// The shortest way to write so many `thousandths`.
fn decimal(thousandths: i128) -> String {
    let text = format!("{}.{:03}", thousandths / ONE, thousandths % ONE);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_expand_in_order() {
        for (list, values) in [
            ("3, 1..3", "3 1 2 3"),
            ("0..20:10", "0 10 20"),
            ("0..0.35:0.1", "0 0.1 0.2 0.3"),
            ("1..20x2,17", "1 2 4 8 16 17"),
            ("0x10..0x40*2", "16 32 64"),
            ("4SP,../mine.toml", "4SP ../mine.toml"),
        ] {
            assert_eq!(expand(list).unwrap().join(" "), values);
        }
    }

    #[test]
    fn a_range_that_is_empty_endless_or_huge_is_refused() {
        for list in ["4..1", "1..8:0", "0..8x2", "1..8x1", "1..", "1..1000001", "1..9223372036854775807", "1,,2", ""] {
            assert!(expand(list).is_err(), "{list}");
        }
    }
}
