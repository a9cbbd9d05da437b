//! How values are spread along an axis, and which of them get a tick.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

use super::bounds::Bounds;
use super::numbers::Multiple;

const MOST_TICKS: usize = 8;
/// The part of the values' span that is left free at each end.
const MARGIN: f64 = 0.06;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tick {
    pub(crate) value: f64,
    pub(crate) label: String,
}

/// Some neighbouring categories, and the name that is written beneath theirs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub(crate) span: Range<f64>,
    pub(crate) label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    Linear,
    Logarithmic,
    /// The values are 0, 1, 2 and so on, and stand for names.
    Categories,
}

#[derive(Clone, Debug)]
pub(crate) struct Scale {
    pub(super) title: String,
    pub(super) spacing: Spacing,
    /// In rising order.
    pub(super) ticks: Vec<Tick>,
    pub(super) groups: Vec<Group>,
    range: Range<f64>,
}

impl Scale {
    /// A scale for values within `bounds`, with ticks at round numbers. Even equal values get a margin.
    pub(crate) fn linear(title: &str, Bounds { least, most }: Bounds) -> Self {
        let margin = if most > least { MARGIN * (most - least) } else { MARGIN * most.abs().max(1.0) };
        let start = if least >= 0.0 { f64::max(least - margin, 0.0) } else { least - margin };
        Self::linear_over(title, start..most + margin)
    }

    /// A scale for bars up to `most`, which starts at zero and has room for a number above the tallest.
    pub(crate) fn from_zero(title: &str, most: f64) -> Self {
        Self::linear_over(title, 0.0..if most > 0.0 { 1.1 * most } else { 1.0 })
    }

    fn linear_over(title: &str, range: Range<f64>) -> Self {
        let values = round_numbers(&range);
        let multiple = Multiple::for_numbers_to(values.last().copied().unwrap_or(0.0));
        let decimals = multiple.decimals_for(&values);
        let ticks = values.into_iter().map(|value| Tick { value, label: multiple.show(value, decimals) }).collect();
        Self { title: title.to_owned(), spacing: Spacing::Linear, ticks, groups: Vec::new(), range }
    }

    /// A scale on which each doubling is as long as any other, with ticks at powers of two. It is linear instead if
    /// `bounds` are not positive.
    pub(crate) fn logarithmic(title: &str, bounds: Bounds) -> Self {
        if bounds.least <= 0.0 {
            return Self::linear(title, bounds);
        }
        let margin = (bounds.most / bounds.least).max(2.0).powf(MARGIN);
        let range = bounds.least / margin..bounds.most * margin;

        let mut ticks = Vec::new();
        for exponent in bounds.least.log2().ceil() as i32..=bounds.most.log2().floor() as i32 {
            let value = 2_f64.powi(exponent);
            ticks.push(Tick { value, label: value.to_string() });
        }
        Self { title: format!("{title} (log scale)"), spacing: Spacing::Logarithmic, ticks, groups: Vec::new(), range }
    }

    /// A scale with the first of `names` at 0, the next at 1, and so on.
    pub(crate) fn categories(title: &str, names: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<Tick> = (0..).zip(names).map(|(place, label)| Tick { value: f64::from(place), label }).collect();
        let range = -0.5..ticks.len().max(1) as f64 - 0.5;
        Self { title: title.to_owned(), spacing: Spacing::Categories, ticks, groups: Vec::new(), range }
    }

    /// A horizontal scale of categories that lie in `groups`, from left to right.
    pub(crate) fn grouped(title: &str, ticks: Vec<Tick>, groups: Vec<Group>) -> Self {
        let Bounds { least, most } = Bounds::of(groups.iter().flat_map(|group| [group.span.start, group.span.end]));
        Self { title: title.to_owned(), spacing: Spacing::Categories, ticks, groups, range: least..most }
    }

    /// The same scale with other ticks. Any that have no room are left out when it is drawn.
    pub(crate) fn with_ticks(mut self, ticks: Vec<Tick>) -> Self {
        self.ticks = ticks;
        self.ticks.sort_by(|one, other| one.value.total_cmp(&other.value));
        self
    }

    /// How far along an axis that is `length` long `value` lies.
    pub(crate) fn offset(&self, value: f64, length: i32) -> i32 {
        let Range { start, end } = self.range;
        let share = match self.spacing {
            Spacing::Linear | Spacing::Categories => (value - start) / (end - start),
            Spacing::Logarithmic => (value / start).ln() / (end / start).ln(),
        };
        (f64::from(length) * share.clamp(0.0, 1.0)).round() as i32
    }

    /// Whether the ticks are at least `gap` apart, on an axis that is `length` long.
    pub(super) fn has_room(&self, gap: i32, length: i32) -> bool {
        self.ticks.windows(2).all(|pair| self.offset(pair[1].value, length) - self.offset(pair[0].value, length) >= gap)
    }

    /// Leaves out ticks until the rest are `gap` apart. Even ticks stay even.
    pub(super) fn thin(&mut self, gap: i32, length: i32) {
        let mut kept: Vec<Tick> = Vec::new();
        let mut last_offset = None;
        // Finer than a pixel, or rounding would make some steps longer than others.
        let fineness = 1000;
        for tick in std::mem::take(&mut self.ticks) {
            let offset = self.offset(tick.value, length * fineness);
            if last_offset.is_none_or(|last| offset - last >= gap * fineness) {
                kept.push(tick);
                last_offset = Some(offset);
            }
        }
        self.ticks = kept;
    }
}

fn round_numbers(range: &Range<f64>) -> Vec<f64> {
    // plotters would search for ever in a range that is infinite, or too narrow for its arithmetic.
    let length = range.end - range.start;
    if !length.is_finite() || length < 1e-9 * range.end.abs().max(1.0) {
        return Vec::new();
    }
    RangedCoordf64::from(range.clone()).key_points(MOST_TICKS)
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + self.offset(*value, end - start)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|tick| tick.value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<&str> {
        scale.ticks.iter().map(|tick| tick.label.as_str()).collect()
    }

    #[test]
    fn doublings_are_equally_long_on_a_logarithmic_scale() {
        let scale = Scale::logarithmic("", Bounds { least: 1.0, most: 8.0 });
        assert_eq!(labels(&scale), ["1", "2", "4", "8"]);
        // Three doublings of 100 pixels, and 6% of that at each end.
        assert_eq!([1.0, 2.0, 4.0, 8.0].map(|value| scale.offset(value, 336)), [18, 118, 218, 318]);
    }

    #[test]
    fn ticks_have_as_many_decimals_as_tell_them_apart() {
        let scale = Scale::linear("", Bounds { least: 1_000_000.0, most: 1_000_400.0 });
        assert_eq!(labels(&scale), ["1.0000M", "1.0001M", "1.0002M", "1.0003M", "1.0004M"]);
    }

    #[test]
    fn crowded_ticks_are_thinned_evenly() {
        let mut scale = Scale::categories("", (0..10).map(|number| number.to_string()));
        scale.thin(25, 100);
        assert_eq!(labels(&scale), ["0", "3", "6", "9"]);
    }

    #[test]
    fn any_bounds_give_a_scale() {
        let extremes = [f64::MIN, -1.0, 0.0, f64::MIN_POSITIVE, 1.0, 1.0 + f64::EPSILON, 1e19, f64::MAX, f64::NAN];
        for one in extremes {
            for other in extremes {
                let bounds = Bounds::of([one, other]);
                for scale in [Scale::linear("", bounds), Scale::logarithmic("", bounds)] {
                    assert!((0..=100).contains(&scale.offset(one, 100)));
                }
            }
        }
    }
}
