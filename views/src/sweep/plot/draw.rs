//! Draws one panel: a chart, and below it a legend. Lengths are in pixels.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use tandem_shared::text::printable;

use super::bounds::Bounds;
use super::panel::{Line, Panel};
use super::scale::Scale;
use crate::layout::shortened;
use crate::sweep::paths::without_common_folders;

pub(super) const PANEL_WIDTH: u32 = 440;
const CHART_HEIGHT: u32 = 330;
const LEGEND_ROW_HEIGHT: u32 = 18;
const LEGEND_MARGIN: u32 = 12;

/// The characters that fit in the title of an axis, in all its ticks together, and in a row of the legend.
const TITLE_CHARACTERS: usize = 56;
const TICK_CHARACTERS: usize = 64;
const LEGEND_CHARACTERS: usize = 58;

/// A line of more points than this has no markers, which would hide it.
const MOST_MARKERS: usize = 64;

const FONT: &str = "sans-serif";
const GRID_COLOUR: RGBColor = RGBColor(228, 228, 228);
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];

pub(super) type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;
type Area<'svg> = DrawingArea<SVGBackend<'svg>, Shift>;
type Chart<'a, 'svg> = ChartContext<'a, SVGBackend<'svg>, Cartesian2d<Scale, RangedCoordf64>>;

/// How one line looks.
struct Pen {
    stroke: ShapeStyle,
    dash: u32,
    gap: u32,
    marker: ShapeStyle,
    marker_radius: u32,
}

impl Pen {
    /// The pen for the line with this `index` in `panel`.
    fn new(panel: &Panel<'_>, index: usize) -> Self {
        let line = &panel.lines[index];

        // A program keeps its colour where dashes are enough to tell its lines apart.
        let is_coloured_by_program = panel.programs > 1 && panel.lines.len() <= 2 * panel.programs;
        let colour_number = if is_coloured_by_program { line.program } else { index };
        let colour = COLOURS[colour_number % COLOURS.len()];
        let stroke = colour.stroke_width(2);

        // Every other variant is dashed and hollow, so that lines differ by more than their colour.
        // A solid line is one very long dash.
        if line.variant.is_multiple_of(2) {
            Self { stroke, dash: u16::MAX.into(), gap: 0, marker: colour.filled(), marker_radius: 3 }
        } else {
            Self { stroke, dash: 6, gap: 5, marker: colour.stroke_width(1), marker_radius: 4 }
        }
    }
}

/// The height of a panel whose legend has room for so many `lines`.
pub(super) fn panel_height(lines: usize) -> u32 {
    CHART_HEIGHT + LEGEND_ROW_HEIGHT * lines as u32 + LEGEND_MARGIN
}

pub(super) fn panel(area: &Area<'_>, panel: &Panel<'_>) -> Drawn {
    let (chart_area, legend_area) = area.split_vertically(CHART_HEIGHT);
    let scale = Scale::new(panel.values);
    let mut chart = ChartBuilder::on(&chart_area)
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(68)
        .build_cartesian_2d(scale.clone(), vertical_range(panel))?;
    draw_axes(&mut chart, panel, &scale)?;

    for (index, line) in panel.lines.iter().enumerate() {
        let pen = Pen::new(panel, index);
        draw_line(&mut chart, line, &scale, &pen)?;
        draw_legend_row(&legend_area, index, line, &pen)?;
    }
    Ok(())
}

/// The heights of all lines, with a margin above and below. Even flat lines get some.
fn vertical_range(panel: &Panel<'_>) -> Range<f64> {
    let Bounds { least, most } = Bounds::of(panel.lines.iter().flat_map(|line| line.heights.iter().copied()));
    let margin = f64::max(0.08 * (most - least), 0.02 * most);
    let bottom = f64::max(least - margin, 0.0);
    bottom..most + margin
}

fn draw_axes(chart: &mut Chart<'_, '_>, panel: &Panel<'_>, scale: &Scale) -> Drawn {
    let labels = without_common_folders(panel.values);
    let label_width = TICK_CHARACTERS / labels.len().clamp(2, 8);
    let tick_label = |place: &f64| match scale.places.iter().position(|other| other == place) {
        Some(index) => shortened(&printable(labels[index]), label_width),
        None => String::new(),
    };
    let title_size = if panel.title.len() > 40 { 14 } else { 17 };

    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID_COLOUR)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, title_size))
        .y_labels(7)
        .x_label_formatter(&tick_label)
        .y_label_formatter(&|&height| brief(height))
        .x_desc(shortened(&printable(&panel.title), TITLE_CHARACTERS))
        .y_desc(panel.quantity.title())
        .draw()
}

fn draw_line(chart: &mut Chart<'_, '_>, line: &Line, scale: &Scale, pen: &Pen) -> Drawn {
    // The values may have been given in any order, but a line runs from left to right.
    let mut points: Vec<(f64, f64)> = scale.places.iter().copied().zip(line.heights.iter().copied()).collect();
    points.sort_by(|(x, _), (other_x, _)| x.total_cmp(other_x));

    chart.draw_series([DashedPathElement::new(points.clone(), pen.dash, pen.gap, pen.stroke)])?;
    if points.len() <= MOST_MARKERS {
        chart.draw_series(points.iter().map(|&point| Circle::new(point, pen.marker_radius, pen.marker)))?;
    }
    Ok(())
}

/// A short sample of the line with a marker in its middle, and then the label.
fn draw_legend_row(legend: &Area<'_>, row: usize, line: &Line, pen: &Pen) -> Drawn {
    let y = (LEGEND_ROW_HEIGHT * row as u32 + 4) as i32;
    let label = shortened(&printable(&line.label), LEGEND_CHARACTERS);

    legend.draw(&DashedPathElement::new([(30, y), (60, y)], pen.dash, pen.gap, pen.stroke))?;
    legend.draw(&Circle::new((45, y), pen.marker_radius, pen.marker))?;
    legend.draw(&Text::new(label, (68, y - 5), (FONT, 14)))
}

/// A number short enough for an axis, with at most three decimals.
fn brief(value: f64) -> String {
    let (scaled, suffix) = match value {
        1e9.. => (value / 1e9, "G"),
        1e6.. => (value / 1e6, "M"),
        1e4.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    let rounded = (scaled * 1000.0).round() / 1000.0;
    format!("{rounded}{suffix}")
}
