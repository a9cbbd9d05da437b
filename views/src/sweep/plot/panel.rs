//! What the panel of one key shows.
//!
//! A panel varies its own key from left to right. In a full grid the other keys vary too, and each combination of their
//! values is a variant. A panel has a line for each variant of each program.

use super::quantity::Quantity;
use crate::layout::grouped;
use crate::sweep::grid::{Axis, Grid};
use crate::sweep::results::Results;

/// If a panel would have more lines than this, it shows only one variant.
const MOST_LINES: usize = 8;

pub(super) struct Panel<'a> {
    /// The values of its key.
    pub(super) values: &'a [String],
    /// The title of the horizontal axis: the key, and any settings that are held still.
    pub(super) title: String,
    pub(super) quantity: Quantity,
    pub(super) programs: usize,
    pub(super) lines: Vec<Line>,
}

pub(super) struct Line {
    pub(super) label: String,
    pub(super) program: usize,
    pub(super) variant: usize,
    /// Its height at each value of the panel's key.
    pub(super) heights: Vec<f64>,
}

struct Variant {
    /// The values of the other keys, in words. It is empty if the legend need not give them.
    settings: String,
    /// The point of the grid for each value of the panel's key.
    points: Vec<usize>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(results: &'a Results, axis: usize) -> Self {
        let grid = &results.grid;
        let Axis { key, values, .. } = &grid.axes[axis];
        let mut title = key.clone();

        let variants = if grid.one_at_a_time {
            let first = grid.first_point_along(axis);
            vec![Variant { settings: String::new(), points: (first..first + values.len()).collect() }]
        } else if results.runs.len() / values.len() <= MOST_LINES {
            every_variant(grid, axis)
        } else {
            // The one variant is the same for every line, so the title gives it instead of the legend.
            let Variant { settings, points } = base_variant(grid, axis);
            if !settings.is_empty() {
                title += &format!(" (at {settings})");
            }
            vec![Variant { settings: String::new(), points }]
        };

        let quantity = Quantity::of(results);
        let lines = lines(results, quantity, &variants);
        Self { values, title, quantity, programs: results.programs.len(), lines }
    }
}

impl Variant {
    /// The variant of a full grid in which the keys other than `axis` are at `positions`.
    fn new(grid: &Grid, axis: usize, mut positions: Vec<usize>) -> Self {
        let mut settings = Vec::new();
        for (index, other) in grid.axes.iter().enumerate() {
            if index != axis {
                settings.push(format!("{}={}", other.key, other.values[positions[index]]));
            }
        }

        let mut points = Vec::new();
        for position in 0..grid.axes[axis].values.len() {
            positions[axis] = position;
            points.push(grid.point_at(&positions));
        }
        Self { settings: settings.join(", "), points }
    }
}

fn every_variant(grid: &Grid, axis: usize) -> Vec<Variant> {
    let mut variants = Vec::new();
    for point in 0..grid.points() {
        let positions: Vec<usize> = grid.positions(point).into_iter().flatten().collect();
        // Each variant has one point at the first value of the panel's key.
        if positions[axis] == 0 {
            variants.push(Variant::new(grid, axis, positions));
        }
    }
    variants
}

/// The variant in which each other key has its base value, or its first if the base was not tried.
fn base_variant(grid: &Grid, axis: usize) -> Variant {
    let positions = grid.axes.iter().map(|axis| axis.base_position.unwrap_or(0)).collect();
    Variant::new(grid, axis, positions)
}

fn lines(results: &Results, quantity: Quantity, variants: &[Variant]) -> Vec<Line> {
    let mut lines = Vec::new();
    for (program, name) in results.short_names().into_iter().enumerate() {
        for (index, variant) in variants.iter().enumerate() {
            let mut notes = Vec::new();
            if !variant.settings.is_empty() {
                notes.push(variant.settings.clone());
            }
            // A program's first line says how many cycles its height of 1 stands for.
            if quantity == Quantity::RelativeCycles && index == 0 {
                notes.push(format!("1 = {}", grouped(results.baseline_time(program))));
            }

            let label = if notes.is_empty() { name.to_owned() } else { format!("{name} ({})", notes.join("; ")) };
            let heights = variant.points.iter().map(|&point| quantity.value(results, program, point)).collect();
            lines.push(Line { label, program, variant: index, heights });
        }
    }
    lines
}
