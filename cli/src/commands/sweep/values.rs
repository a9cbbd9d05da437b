//! The values after `--vary KEY=`: a list of values and ranges.

use tandem_shared::text::{integer, plain, quote};

use super::MOST_RUNS;

/// Ranges are counted in thousandths, so that a step of 0.1 ns is exact.
const PARTS: i128 = 1000;

/// Expands `A,B,1..8,0..2:0.5,1..64x2`.
pub(super) fn expand(list: &str) -> Result<Vec<String>, String> {
    let mut values = Vec::new();
    for item in list.split(',').map(str::trim) {
        // A path can hold two dots as well.
        match plain(item).split_once("..").and_then(|(from, rest)| Some((number(from)?, rest))) {
            Some((from, rest)) => values.extend(
                range(from, rest, MOST_RUNS - values.len())
                    .map_err(|why| format!("the range {} {why}", quote(item)))?,
            ),
            None if item.is_empty() => return Err("a value is missing".to_owned()),
            None => values.push(item.to_owned()),
        }
        if values.len() > MOST_RUNS {
            return Err(super::too_many_runs());
        }
    }
    Ok(values)
}

fn number(text: &str) -> Option<i128> {
    let whole = integer(text.trim()).ok().map(|whole| i128::from(whole) * PARTS);
    let exact = text.trim().parse::<f64>().ok().map(|number| number * PARTS as f64);
    whole.or(exact
        .filter(|exact| exact.abs() < 1e15 && (exact - exact.round()).abs() < 1e-6)
        .map(|exact| exact.round() as i128))
}

/// `rest` is `TO`, `TO:STEP` or `TOxFACTOR`.
fn range(from: i128, rest: &str, room: usize) -> Result<Vec<String>, String> {
    let cut = |marks: &[char]| {
        rest.rsplit_once(marks).and_then(|(to, by)| Some((number(to.trim_end_matches(':'))?, number(by)?)))
    };
    let (to, step, factor) = match (number(rest), cut(&[':', '+']), cut(&['x', 'X', '*'])) {
        (Some(to), ..) => (to, PARTS, 1),
        (_, Some((to, step)), _) if step > 0 => (to, step, 1),
        (_, _, Some((to, factor))) if from > 0 && factor % PARTS == 0 && factor > PARTS => (to, 0, factor / PARTS),
        _ => {
            return Err(
                "should be like 1..32, 0..32:4 (a step above 0) or 1..32x2 (a whole factor, from above 0)".to_owned()
            );
        }
    };
    if from < 0 || to < from {
        return Err("must rise, from 0 or more".to_owned());
    }
    if (to - from).checked_div(step).is_some_and(|steps| steps >= room as i128) {
        return Err(format!("is too long: {}", super::too_many_runs()));
    }
    let values = std::iter::successors(Some(from), |value| Some(value.checked_mul(factor)? + step))
        .take_while(|&value| value <= to);
    let text = |value: i128| {
        format!("{}.{:03}", value / PARTS, value % PARTS).trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    Ok(values.map(text).collect())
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
