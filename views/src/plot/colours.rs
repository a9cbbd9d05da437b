//! The colours of plots.

use plotters::style::RGBColor;

/// Of text and axes.
pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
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

/// The colour of the line, or set of points or bars, with this `number`. After the seventh they repeat.
pub(crate) fn series(number: usize) -> RGBColor {
    SERIES[number % SERIES.len()]
}
