//! The horizontal axis of a panel.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use super::bounds::Bounds;

/// Ticks are no closer than if the axis were cut into this many parts, so that their labels have room.
const MOST_TICK_INTERVALS: f64 = 15.0;

/// A horizontal axis with a tick at each value that was tried.
#[derive(Clone)]
pub(super) struct Scale {
    /// Where each value lies along the axis.
    pub(super) places: Vec<f64>,
    range: Range<f64>,
}

impl Scale {
    pub(super) fn new(values: &[String]) -> Self {
        match as_numbers(values) {
            Some(numbers) if crowd_the_low_end(&numbers) => Self::at(numbers.into_iter().map(f64::log2).collect()),
            Some(numbers) => Self::at(numbers),
            None => Self::evenly_spaced(values.len()),
        }
    }

    /// A scale for values at these `places`, with a margin at each end.
    fn at(places: Vec<f64>) -> Self {
        let Bounds { least, most } = Bounds::of(places.iter().copied());
        let margin = if most > least { 0.04 * (most - least) } else { 0.4 };
        Self { places, range: least - margin..most + margin }
    }

    /// A scale for `count` words, one apart, with a margin of 0.4 at each end.
    fn evenly_spaced(count: usize) -> Self {
        let places = (0..count).map(|index| index as f64).collect();
        Self { places, range: -0.4..count as f64 - 0.6 }
    }

    fn length(&self) -> f64 {
        self.range.end - self.range.start
    }
}

/// The values as numbers, if all of them are.
fn as_numbers(values: &[String]) -> Option<Vec<f64>> {
    let mut numbers = Vec::new();
    for value in values {
        match value.parse::<f64>() {
            Ok(number) if number.is_finite() => numbers.push(number),
            _ => return None,
        }
    }
    Some(numbers)
}

/// Whether `numbers` need a logarithmic scale, as doubling ones do. They must span a factor of eight, and more than two
/// thirds of them must lie in the lower half.
fn crowd_the_low_end(numbers: &[f64]) -> bool {
    let Bounds { least, most } = Bounds::of(numbers.iter().copied());
    let is_wide = least > 0.0 && most >= 8.0 * least;
    let in_lower_half = numbers.iter().filter(|&&number| number <= most / 2.0).count();
    is_wide && 3 * in_lower_half > 2 * numbers.len()
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }

    /// The pixel of `place`, on an axis that is drawn from `left` to `right`.
    fn map(&self, place: &f64, (left, right): (i32, i32)) -> i32 {
        let offset = f64::from(right - left) * (place - self.range.start) / self.length();
        left + offset.round() as i32
    }

    /// The places that get a tick.
    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let least_gap = self.length() / MOST_TICK_INTERVALS;
        let mut ticks = self.places.clone();
        ticks.sort_by(f64::total_cmp);
        ticks.dedup_by(|next, kept| *next - *kept < least_gap);
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(values: [&str; 4]) -> Vec<f64> {
        Scale::new(&values.map(String::from)).places
    }

    #[test]
    fn only_values_that_crowd_the_low_end_go_by_their_logarithms() {
        assert_eq!(places(["2", "4", "8", "16"]), [1.0, 2.0, 3.0, 4.0]);
        assert_eq!(places(["1", "4", "7", "10"]), [1.0, 4.0, 7.0, 10.0]);
    }

    #[test]
    fn values_that_are_not_all_numbers_are_evenly_spaced() {
        assert_eq!(places(["1", "2", "8", "inf"]), [0.0, 1.0, 2.0, 3.0]);
    }
}
