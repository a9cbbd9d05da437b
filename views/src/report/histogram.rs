//! A histogram in text.

use tandem_timing::figures::Bin;

use super::style::Format;
use crate::layout::{PICOSECONDS_PER_NANOSECOND, Table, grouped, nanoseconds, percent, ratio};

/// A histogram of more values than this groups them.
const MOST_BARS: usize = 9;

/// What the values of a histogram measure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Measure {
    Bits,
    /// They are shown as nanoseconds.
    Picoseconds,
}

impl Measure {
    fn text(self, value: u64) -> String {
        match self {
            Self::Bits => value.to_string(),
            Self::Picoseconds => nanoseconds(value),
        }
    }

    fn in_shown_unit(self, value: f64) -> f64 {
        match self {
            Self::Bits => value,
            Self::Picoseconds => value / PICOSECONDS_PER_NANOSECOND as f64,
        }
    }
}

/// The section for `bins`, whose values must rise. It is empty if they all are.
pub(super) fn section(title: &str, bins: &[Bin], measure: Measure, format: Format) -> String {
    let bins: Vec<Bin> = bins.iter().copied().filter(|bin| bin.count > 0).collect();
    let (Some(least), Some(most)) = (bins.first(), bins.last()) else {
        return String::new();
    };
    let bar_width = if bins.len() <= MOST_BARS { 1 } else { (most.value - least.value) / MOST_BARS as u64 + 1 };
    let bar_of = |bin: &Bin| (bin.value - least.value) / bar_width;
    let total = total_count(&bins);

    let mut table = Table::new(">>>");
    for group in bins.chunk_by(|bin, next| bar_of(bin) == bar_of(next)) {
        let count = total_count(group);
        table.row_with_bar([label(group, measure), grouped(count), percent(count, total)], count, total);
    }

    let mean: f64 = bins.iter().map(|bin| bin.value as f64 * ratio(bin.count, total)).sum();
    let heading = format!("{title} (mean {:.1})", measure.in_shown_unit(mean));
    format.section(&heading, &format.table(&table))
}

fn total_count(bins: &[Bin]) -> u64 {
    bins.iter().map(|bin| bin.count).sum()
}

fn label(group: &[Bin], measure: Measure) -> String {
    match group {
        [] => String::new(),
        [only] => measure.text(only.value),
        [first, .., last] => format!("{} to {}", measure.text(first.value), measure.text(last.value)),
    }
}
