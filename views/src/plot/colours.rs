//! The colours of plots.

use plotters::style::{BLACK, RGBColor, WHITE};

/// Of text and axes.
pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
/// Of remarks.
pub(super) const FAINT_INK: RGBColor = RGBColor(96, 96, 96);
pub(super) const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const SERIES: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];

/// How many series can be told apart by their colours.
pub(crate) const MOST_SERIES: usize = SERIES.len();

/// The colour of the line, or set of points, with this `number`. After the seventh they repeat.
pub(crate) fn series(number: usize) -> RGBColor {
    SERIES[number % SERIES.len()]
}

/// The colour of the bars with this `number`, of so many `sets`. They are shades of one hue, from dark to light, so
/// that none is taken for the colour of a cause.
pub(crate) fn shade(number: usize, sets: usize) -> RGBColor {
    let share = if sets > 1 { number as f64 / (sets - 1) as f64 } else { 0.3 };
    let between = |dark: f64, light: f64| (dark + share * (light - dark)) as u8;
    RGBColor(between(38.0, 178.0), between(54.0, 194.0), between(78.0, 214.0))
}

/// Black or white, whichever can be read on `background`.
pub(crate) fn ink_on(background: RGBColor) -> RGBColor {
    if lightness(background) > 0.5 { BLACK } else { WHITE }
}

/// From 0 to 1, with the weights of television's Rec. 601.
pub(super) fn lightness(RGBColor(red, green, blue): RGBColor) -> f64 {
    (0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue)) / 255.0
}
