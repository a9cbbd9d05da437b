//! A sweep as a figure: a panel for each key, a line for each program.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use tandem_shared::text::printable;

use super::{Axis, Results, without_common_folders};
use crate::layout::{grouped, shortened};

const PANEL: (u32, u32) = (440, 330);
const LEGEND_ROW: u32 = 18;
/// A panel of a full grid has a line for each combination of the other keys, unless that makes more than this.
const MOST_LINES: usize = 8;
const MOST_TICKS: usize = 10;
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

type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

struct Series {
    label: String,
    program: usize,
    /// Which combination of the other keys it is.
    variant: usize,
    /// The point of the grid for each value of the panel's key.
    points: Vec<usize>,
}

/// A horizontal axis with a tick at each value that was tried.
#[derive(Clone)]
struct Scale {
    places: Vec<f64>,
    range: Range<f64>,
}

impl Scale {
    fn new(axis: &Axis) -> Self {
        let numbers: Option<Vec<f64>> =
            axis.values.iter().map(|value| value.parse().ok().filter(|n: &f64| n.is_finite())).collect();
        let Some(mut places) = numbers else {
            let places = (0..axis.values.len()).map(|index| index as f64).collect();
            return Self { places, range: -0.4..axis.values.len() as f64 - 0.6 };
        };
        // Values that crowd the low end, as doubling ones do, go on a logarithmic scale.
        let (least, most) = bounds(places.iter().copied());
        if least > 0.0
            && most >= 8.0 * least
            && 3 * places.iter().filter(|&&place| place <= most / 2.0).count() > 2 * places.len()
        {
            places.iter_mut().for_each(|place| *place = place.log2());
        }
        let (least, most) = bounds(places.iter().copied());
        let margin = if most > least { 0.04 * (most - least) } else { 0.4 };
        Self { places, range: least - margin..most + margin }
    }
}

fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }

    fn map(&self, value: &f64, (left, right): (i32, i32)) -> i32 {
        let range = self.range();
        left + (f64::from(right - left) * (value - range.start) / (range.end - range.start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let mut ticks = self.places.clone();
        ticks.sort_by(f64::total_cmp);
        let room = (self.range().end - self.range().start) / (1.5 * MOST_TICKS as f64);
        ticks.dedup_by(|next, kept| *next - *kept < room);
        ticks
    }
}

impl Results {
    /// The figure, as SVG.
    pub fn plot(&self) -> io::Result<String> {
        let panels: Vec<(Vec<Series>, String)> = (0..self.grid.axes.len()).map(|axis| self.series(axis)).collect();
        let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
        let legend = LEGEND_ROW * panels.iter().map(|(series, _)| series.len() as u32).max().unwrap_or(0) + 12;
        let rows = panels.len().div_ceil(columns).max(1);
        let mut svg = String::new();
        let size = (PANEL.0 * columns as u32, (PANEL.1 + legend) * rows as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let drawn = root.fill(&WHITE).and_then(|()| {
            let mut areas = root.split_evenly((rows, columns)).into_iter().zip(&self.grid.axes).zip(&panels);
            areas.try_for_each(|((area, axis), (series, held))| self.panel(&area, axis, series, held))?;
            root.present()
        });
        drop(root);
        drawn.map(|()| svg).map_err(io::Error::other)
    }

    /// Programs of very different lengths are each shown against their own baseline, or the short ones would be flat.
    fn is_relative(&self) -> bool {
        let (least, most) =
            bounds((0..self.programs.len()).map(|program| self.time(program, self.grid.baseline()) as f64));
        most > 4.0 * least && !self.is_aras()
    }

    fn height(&self, program: usize, point: usize) -> f64 {
        if self.is_aras() { self.rate(program, point) } else { self.time(program, point) as f64 }
    }

    /// The combinations of the other keys that the panel of `axis` shows, each with its label and its points, and what
    /// the panel holds still.
    fn variants(&self, axis: usize) -> (Vec<(String, Vec<usize>)>, String) {
        let (grid, size) = (&self.grid, self.grid.axes[axis].values.len());
        if grid.one_at_a_time {
            return (
                vec![(String::new(), (0..size).map(|position| grid.along(axis, position)).collect())],
                String::new(),
            );
        }
        let describe = |positions: &[usize]| {
            let others = grid.axes.iter().zip(positions).enumerate().filter(|&(other, _)| other != axis);
            others
                .map(|(_, (other, &at))| format!("{}={}", other.key, other.values[at]))
                .collect::<Vec<String>>()
                .join(", ")
        };
        let through = |mut positions: Vec<usize>| {
            let point = |position: usize| {
                positions[axis] = position;
                grid.at(&positions)
            };
            (0..size).map(point).collect::<Vec<usize>>()
        };
        if self.runs.len() / size > MOST_LINES {
            let usual: Vec<usize> = grid.axes.iter().map(|axis| axis.base_position.unwrap_or(0)).collect();
            return (vec![(String::new(), through(usual.clone()))], describe(&usual));
        }
        let all = (0..grid.points()).map(|point| grid.positions(point).into_iter().flatten().collect::<Vec<usize>>());
        let starts = all.filter(|positions| positions[axis] == 0);
        (starts.map(|positions| (describe(&positions), through(positions))).collect(), String::new())
    }

    /// The lines of the panel of `axis`, and what they hold still.
    fn series(&self, axis: usize) -> (Vec<Series>, String) {
        let (grid, (variants, held)) = (&self.grid, self.variants(axis));
        let series = self.short_names().into_iter().enumerate().flat_map(|(program, name)| {
            let unit = self.is_relative().then(|| format!("1 = {}", grouped(self.time(program, grid.baseline()))));
            variants.iter().enumerate().map(move |(variant, (others, points))| {
                let notes: Vec<&str> = [others.as_str(), unit.as_deref().filter(|_| variant == 0).unwrap_or("")]
                    .into_iter()
                    .filter(|note| !note.is_empty())
                    .collect();
                let label = if notes.is_empty() { name.to_owned() } else { format!("{name} ({})", notes.join("; ")) };
                Series { label, program, variant, points: points.clone() }
            })
        });
        (series.collect(), held)
    }

    fn panel(&self, area: &DrawingArea<SVGBackend<'_>, Shift>, axis: &Axis, series: &[Series], held: &str) -> Drawn {
        let (area, legend) = area.split_vertically(PANEL.1);
        let (scale, is_relative) = (Scale::new(axis), self.is_relative());
        let height = |series: &Series, point: usize| {
            self.height(series.program, point)
                / if is_relative { self.height(series.program, self.grid.baseline()) } else { 1.0 }
        };
        let (bottom, top) =
            bounds(series.iter().flat_map(|series| series.points.iter().map(|&point| height(series, point))));
        let margin = (0.08 * (top - bottom)).max(0.02 * top);
        let mut chart = ChartBuilder::on(&area)
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(68)
            .build_cartesian_2d(scale.clone(), (bottom - margin).max(0.0)..top + margin)?;
        let labels = without_common_folders(&axis.values);
        let tick = |place: &f64| {
            let value = scale.places.iter().position(|other| other == place).map_or("", |index| labels[index]);
            shortened(&printable(value), 64 / axis.values.len().clamp(2, 8))
        };
        let title = if held.is_empty() { axis.key.clone() } else { format!("{} (at {held})", axis.key) };
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", if title.len() > 40 { 14 } else { 17 }))
            .y_labels(7)
            .x_label_formatter(&tick)
            .y_label_formatter(&|&value| brief(value))
            .x_desc(shortened(&printable(&title), 56))
            .y_desc(if self.is_aras() {
                "MIPS"
            } else if is_relative {
                "cycles, relative to the baseline"
            } else {
                "cycles"
            })
            .draw()?;
        for (row, line) in series.iter().enumerate() {
            // A program keeps its colour where dashes are enough to tell its lines apart.
            let is_by_program = self.programs.len() > 1 && series.len() <= 2 * self.programs.len();
            let colour = COLOURS[if is_by_program { line.program } else { row } % COLOURS.len()];
            let mut points: Vec<(f64, f64)> =
                scale.places.iter().zip(&line.points).map(|(&x, &point)| (x, height(line, point))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Every other combination is dashed and hollow, so that lines differ by more than their colour.
            let (is_solid, stroke) = (line.variant.is_multiple_of(2), colour.stroke_width(2));
            let (dash, gap, marker) =
                if is_solid { (u32::from(u16::MAX), 0, colour.filled()) } else { (6, 5, colour.stroke_width(1)) };
            chart.draw_series([DashedPathElement::new(points.clone(), dash, gap, stroke)])?;
            chart.draw_series(
                points
                    .iter()
                    .filter(|_| points.len() <= 64)
                    .map(|&point| Circle::new(point, 3 + u32::from(!is_solid), marker)),
            )?;

            let y = (LEGEND_ROW * row as u32 + 4) as i32;
            legend.draw(&DashedPathElement::new([(30, y), (60, y)], dash, gap, stroke))?;
            legend.draw(&Circle::new((45, y), 3 + u32::from(!is_solid), marker))?;
            legend.draw(&Text::new(shortened(&printable(&line.label), 58), (68, y - 5), ("sans-serif", 14)))?;
        }
        Ok(())
    }
}

/// A number short enough for an axis.
fn brief(value: f64) -> String {
    let (scaled, suffix) = match value {
        1e9.. => (value / 1e9, "G"),
        1e6.. => (value / 1e6, "M"),
        1e4.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    format!("{}{suffix}", (scaled * 1000.0).round() / 1000.0)
}
