//! Draws one panel: a chart, and below it a legend.

use super::panel::Panel;
use crate::plot::{Area, Axes, Bounds, Drawn, Entry, Legend, Pen, Pixel, Sample, Scale, Size, Stroke, Tick, colours};
use crate::sweep::paths::without_common_folders;

const FRAME: Size = Size { width: 350, height: 250 };
pub(super) const PANEL: Size = Size { width: 440, height: 560 };

/// A line of more points than this has no markers, which would hide it.
const MOST_MARKERS: usize = 64;

/// The pen for the line with this `index` in `panel`.
fn pen(panel: &Panel<'_>, index: usize) -> Pen {
    let line = &panel.lines[index];
    // A program keeps its colour where dashes are enough to tell its lines apart.
    let is_coloured_by_program = panel.programs > 1 && panel.lines.len() <= 2 * panel.programs;
    let colour = colours::series(if is_coloured_by_program { line.program } else { index });
    Pen { colour, stroke: if line.variant.is_multiple_of(2) { Stroke::Solid } else { Stroke::Dashed } }
}

pub(super) fn panel(area: &Area<'_>, panel: &Panel<'_>) -> Drawn {
    let numbers: Option<Vec<f64>> = panel.values.iter().map(|value| value.parse().ok()).collect();
    let horizontal = match &numbers {
        Some(numbers) => numeric_scale(panel, numbers),
        None => Scale::categories(&panel.title, without_common_folders(panel.values).into_iter().map(str::to_owned)),
    };
    let places = numbers.unwrap_or_else(|| (0..panel.values.len()).map(|index| index as f64).collect());
    let heights = Bounds::of(panel.lines.iter().flat_map(|line| line.heights.iter().copied()));
    let axes = Axes::new(horizontal, Scale::linear(panel.quantity.title(), heights), FRAME);
    let frame = axes.draw(area)?;

    let mut entries = Vec::new();
    for (index, line) in panel.lines.iter().enumerate() {
        let pen = pen(panel, index);
        // The values may have been given in any order, but a line runs from left to right.
        let mut points: Vec<Pixel> = places.iter().zip(&line.heights).map(|(&x, &y)| frame.pixel(x, y)).collect();
        points.sort_unstable();
        pen.line(area, &points)?;
        if points.len() <= MOST_MARKERS {
            points.iter().try_for_each(|&point| pen.marker(area, point))?;
        }
        let sample = if points.len() > 1 { Sample::Line(pen) } else { Sample::Marker(pen) };
        entries.push(Entry { sample, label: line.label.clone() });
    }
    let legend = Legend::new(entries, FRAME.width);
    let (left, _) = frame.corner;
    legend.draw(area, (left, axes.size().height.min(PANEL.height - legend.height())))
}

fn numeric_scale(panel: &Panel<'_>, numbers: &[f64]) -> Scale {
    let bounds = Bounds::of(numbers.iter().copied());
    let in_lower_half = numbers.iter().filter(|&&number| number <= bounds.most / 2.0).count();
    let crowd_the_low_end = bounds.most >= 8.0 * bounds.least && 3 * in_lower_half > 2 * numbers.len();
    let scale =
        if crowd_the_low_end { Scale::logarithmic(&panel.title, bounds) } else { Scale::linear(&panel.title, bounds) };
    scale.with_ticks(
        numbers.iter().zip(panel.values).map(|(&value, label)| Tick { value, label: label.clone() }).collect(),
    )
}
