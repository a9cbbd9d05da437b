//! The panels that show two keys at once: each run is a cell, whose colour says how fast it is.

use super::key::Key;
use super::panel::{FRAME, Guide, Mark, Panel, Place, WIDEST_FRAME, if_all_fit};
use super::quantity::{Duration, Quantity, Subject};
use super::slice::{Slice, Variant};
use crate::plot::axes::LINE;
use crate::plot::{Axes, Bounds, ColourScale, Scale, Size};
use crate::sweep::results::Results;

/// Cells are at least this large if the frame can grow enough, which leaves room for their numbers.
const CELL: Size = Size { width: 44, height: 22 };
const TALLEST_CELL: i32 = 48;
const TALLEST_FRAME: i32 = 480;
/// The side of the smallest cell.
const SMALLEST: i32 = 4;

/// The runs of one map.
struct Map {
    /// What sets it apart from the program's other maps.
    settings: Vec<String>,
    /// From the bottom up, each from left to right.
    rows: Vec<Vec<f64>>,
}

/// How many maps each variant gets.
pub(super) fn subjects(results: &Results) -> usize {
    quantity(results).subjects(results).len()
}

fn quantity(results: &Results) -> Quantity {
    Quantity::new(results, Duration::for_one_program(results))
}

/// A map of `across` and `up` for each program, under each combination of the `others`.
pub(super) fn panels(results: &Results, across: &Key, up: &Key, others: &[&Key]) -> Vec<Panel> {
    let quantity = quantity(results);
    let mut sampling = Vec::new();
    let across = across.sampled((WIDEST_FRAME / SMALLEST) as usize, &mut sampling);
    let up = up.sampled((TALLEST_FRAME / SMALLEST) as usize, &mut sampling);
    let slice = Slice::new(&results.grid, &across, others);
    // The slice counts the upward key among those that it holds.
    let held = Slice::new(&results.grid, &across, &[others, &[&up]].concat()).held;

    let mut panels = Vec::new();
    for subject in quantity.subjects(results) {
        let maps: Vec<Map> =
            slice.variants.iter().map(|variant| map(results, &subject, &slice, variant, &up)).collect();
        // A program's maps share their colours, so that they can be compared.
        let bounds = Bounds::of(maps.iter().flat_map(|map| map.rows.iter().flatten().copied()));
        let scale = ColourScale { title: quantity.title().to_owned(), bounds, better: quantity.better() };
        for map in maps {
            let size = frame_size(&across, &up);
            let [horizontal, vertical] =
                [&across, &up].map(|key| Scale::categories(&key.name, key.labels().map(str::to_owned)));
            panels.push(Panel {
                heading: [vec![subject.name.clone()], map.settings].concat().join(", "),
                axes: Axes::new(horizontal, vertical, size),
                marks: cells(&map.rows, &scale, quantity, size),
                guide: Guide::Scale(scale.clone()),
                remarks: [&held[..], &sampling].concat(),
            });
        }
    }
    panels
}

fn map(results: &Results, subject: &Subject, slice: &Slice, variant: &Variant, up: &Key) -> Map {
    let quantity = quantity(results);
    let mut rows = Vec::new();
    for value in &up.values {
        let row = variant.with(up, value);
        let points = slice.key.values.iter().map(|value| slice.point(&results.grid, &row, value));
        rows.push(points.map(|point| quantity.value(results, subject, point)).collect());
    }
    Map { settings: slice.settings(variant), rows }
}

fn frame_size(across: &Key, up: &Key) -> Size {
    let (columns, rows) = (across.values.len() as i32, up.values.len() as i32);
    let height = (CELL.height * rows).clamp(FRAME.height, TALLEST_FRAME).min(TALLEST_CELL * rows);
    Size { width: (CELL.width * columns).clamp(FRAME.width, WIDEST_FRAME), height }
}

fn cells(rows: &[Vec<f64>], scale: &ColourScale, quantity: Quantity, frame: Size) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut numbers = Vec::new();
    for (y, row) in (0..).map(f64::from).zip(rows) {
        for (x, &value) in (0..).map(f64::from).zip(row) {
            let colour = scale.colour(value);
            marks.push(Mark::Block { x: x - 0.5..x + 0.5, y: y - 0.5..y + 0.5, colour });
            let text = quantity.show(value, scale.bounds.most);
            numbers.push(Mark::Value { text, middle: Place { x, y }, background: colour });
        }
    }

    let columns = rows.first().map_or(0, Vec::len);
    if rows.len() <= (frame.height / LINE) as usize {
        marks.extend(if_all_fit(numbers, f64::from(frame.width) / columns as f64));
    }
    marks
}
