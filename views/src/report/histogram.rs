//! A histogram in text.

use super::INDENT;
use super::style::Style;
use crate::layout::{PICOSECONDS_PER_NANOSECOND, Table, bar, grouped, nanoseconds, percent, ratio};

/// A histogram of more values than this groups them.
const MOST_BARS: usize = 9;

/// How often one value occurred.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    pub(super) value: u64,
    pub(super) count: u64,
}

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

/// The section for `tallies`, whose values must rise. It is empty if there are none.
pub(super) fn section(title: &str, tallies: &[Tally], measure: Measure, style: Style) -> String {
    let (Some(least), Some(most)) = (tallies.first(), tallies.last()) else {
        return String::new();
    };
    let bin_width = if tallies.len() <= MOST_BARS { 1 } else { (most.value - least.value) / MOST_BARS as u64 + 1 };
    let bin_of = |tally: &Tally| (tally.value - least.value) / bin_width;
    let total = total_count(tallies);

    let mut table = Table::new(">>><");
    for bin in tallies.chunk_by(|tally, next| bin_of(tally) == bin_of(next)) {
        let count = total_count(bin);
        table.row([label(bin, measure), grouped(count), percent(count, total), bar(count, total)]);
    }

    let mean: f64 = tallies.iter().map(|tally| tally.value as f64 * ratio(tally.count, total)).sum();
    let heading = format!("{title} (mean {:.1})", measure.in_shown_unit(mean));
    style.section(&heading, &table.render(INDENT))
}

fn total_count(tallies: &[Tally]) -> u64 {
    tallies.iter().map(|tally| tally.count).sum()
}

fn label(bin: &[Tally], measure: Measure) -> String {
    match bin {
        [] => String::new(),
        [only] => measure.text(only.value),
        [first, .., last] => format!("{} to {}", measure.text(first.value), measure.text(last.value)),
    }
}
