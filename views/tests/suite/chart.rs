//! The pipeline chart in text.

use pretty_assertions::assert_eq;

use crate::support::{Output, Replay};

/// A row begins with a number of one digit and 26 columns for the instruction, each with a space after it.
const MARGIN: usize = 1 + 1 + 26 + 1;

#[test]
fn the_chart_has_a_column_for_each_cycle() {
    let chart = Replay::raw_hazard().show(Output::Chart, 1..=2);
    // The first line is the ruler.
    let rows: Vec<&str> = chart.lines().skip(1).take(2).map(|row| &row[MARGIN..]).collect();

    assert_eq!(rows[0], "FD******W");
    // A stage shows its letter where it begins, so only 5 of the 6 stalls, cycles 4 to 8, are dots.
    assert_eq!(rows[1], " FD.....D++++W  RAW, waiting for F1 from line 2");
}
