//! The panel that shows how fast the runs along one key are: lines for numbers, and bars for categories.

use super::key::Progression;
use super::panel::{BARS_SHARE, FRAME, Guide, Mark, Panel, Place, THINNEST_BAR, WIDEST_FRAME, if_all_fit};
use super::quantity::{Duration, Quantity};
use super::slice::Slice;
use crate::layout::grouped;
use crate::plot::axes::{GAP, WIDEST_LABEL};
use crate::plot::font::Font;
use crate::plot::{Axes, Better, Bounds, Entry, Legend, Pen, Sample, Scale, Size, Stroke, colours};
use crate::sweep::results::Results;

/// Bars are this wide if the frame can grow enough, which leaves room for their numbers.
const BAR_WIDTH: i32 = 40;

/// One line, or the bars of one colour.
struct Series {
    label: String,
    pen: Pen,
    /// At each value of the key.
    heights: Vec<f64>,
}

pub(super) fn panel(results: &Results, mut slice: Slice) -> Panel {
    let quantity = Quantity::new(results, Duration::for_all_programs(results));
    let subjects = quantity.subjects(results);
    let heading = match (&subjects[..], quantity.better()) {
        ([only], Better::Lower) => format!("Time: {}", only.name),
        ([only], Better::Higher) => format!("Speed: {}", only.name),
        (_, Better::Lower) => "Time".to_owned(),
        (_, Better::Higher) => "Speed".to_owned(),
    };

    let mut remarks = slice.held.clone();
    let chart = match slice.key.progression() {
        Progression::Linear | Progression::Geometric => lines(&slice, quantity, series(results, &slice, quantity)),
        Progression::Categories => {
            let most = (WIDEST_FRAME / THINNEST_BAR) as usize / (subjects.len() + 1);
            slice.key = slice.key.sampled(most, &mut remarks);
            bars(&slice, quantity, series(results, &slice, quantity))
        }
    };
    Panel { heading, axes: chart.axes, marks: chart.marks, guide: Guide::Legend(chart.legend), remarks }
}

/// One for each variant of each program.
fn series(results: &Results, slice: &Slice, quantity: Quantity) -> Vec<Series> {
    let subjects = quantity.subjects(results);
    let mut all = Vec::new();
    for subject in &subjects {
        for (index, variant) in slice.variants.iter().enumerate() {
            let mut words = slice.settings(variant);
            // A program has a colour, and a dash tells its two variants apart. With one program, a variant has a colour.
            let mut pen = Pen { colour: colours::series(index), stroke: Stroke::Solid };
            if subjects.len() > 1 {
                words.insert(0, subject.name.clone());
                pen.colour = colours::series(subject.program);
            }
            if index % 2 == 1 {
                pen.stroke = Stroke::Dashed;
            }

            let mut label = words.join(", ");
            if quantity == Quantity::Time(Duration::RelativeCycles) && index == 0 {
                label += &format!(" (1 = {})", grouped(results.baseline_time(subject.program)));
            }
            let points = slice.key.values.iter().map(|value| slice.point(&results.grid, variant, value));
            all.push(Series {
                label,
                pen,
                heights: points.map(|point| quantity.value(results, subject, point)).collect(),
            });
        }
    }
    all
}

/// The parts in which a panel of lines and one of bars differ.
struct Chart {
    axes: Axes,
    marks: Vec<Mark>,
    legend: Legend,
}

fn lines(slice: &Slice, quantity: Quantity, series: Vec<Series>) -> Chart {
    let numbers = slice.key.numbers().unwrap_or_default();
    let mut marks = Vec::new();
    for Series { pen, heights, .. } in &series {
        let through = numbers.iter().zip(heights).map(|(&x, &y)| Place { x, y }).collect();
        marks.push(Mark::Line { pen: *pen, through });
    }

    let size = Size { width: if slice.variants.len() > 1 { 7 * FRAME.width / 4 } else { FRAME.width }, ..FRAME };
    let axes = Axes::new(slice.key.scale(), Scale::linear(quantity.title(), heights(&series)), size);
    Chart { axes, marks, legend: legend(series, Sample::Line, size.width) }
}

fn bars(slice: &Slice, quantity: Quantity, mut series: Vec<Series>) -> Chart {
    let sets = series.len();
    for (index, Series { pen, .. }) in series.iter_mut().enumerate() {
        pen.colour = colours::shade(index, sets);
    }
    let most = heights(&series).most;
    let categories = slice.key.values.len();
    let bar = BARS_SHARE / sets as f64;
    let label_room = Font::LABEL.widest(slice.key.labels()).min(WIDEST_LABEL) + 2 * GAP;
    let category_width = (f64::from(BAR_WIDTH) / bar).max(f64::from(label_room));
    let width = ((category_width * categories as f64) as i32).clamp(FRAME.width, WIDEST_FRAME);

    let mut marks = Vec::new();
    let mut totals = Vec::new();
    for (index, Series { pen, heights, .. }) in series.iter().enumerate() {
        for (category, &height) in heights.iter().enumerate() {
            let left = category as f64 - BARS_SHARE / 2.0 + bar * index as f64;
            marks.push(Mark::Block { x: left..left + bar, y: 0.0..height, colour: pen.colour });
            totals
                .push(Mark::Total { text: quantity.show(height, most), top: Place { x: left + bar / 2.0, y: height } });
        }
    }
    marks.extend(if_all_fit(totals, bar * f64::from(width) / categories as f64));

    let horizontal = Scale::categories(&slice.key.name, slice.key.labels().map(str::to_owned));
    let axes = Axes::new(horizontal, Scale::from_zero(quantity.title(), most), Size { width, ..FRAME });
    Chart { axes, marks, legend: legend(series, |pen| Sample::Bar(pen.colour), width) }
}

fn heights(series: &[Series]) -> Bounds {
    Bounds::of(series.iter().flat_map(|series| series.heights.iter().copied()))
}

/// A series that is alone has no label, since the heading names it.
fn legend(series: Vec<Series>, sample: impl Fn(Pen) -> Sample, width: i32) -> Legend {
    let labelled = series.into_iter().filter(|series| !series.label.is_empty());
    Legend::new(labelled.map(|series| Entry { sample: sample(series.pen), label: series.label }).collect(), width)
}
