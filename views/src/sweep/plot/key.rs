//! A key that is varied, as a plot sets out its values.

use crate::plot::{Bounds, Scale, Tick};
use crate::sweep::grid::Grid;
use crate::sweep::paths::without_common_folders;

/// With more values than this, the ticks are at round numbers rather than at the values.
const MOST_TICKED_VALUES: usize = 16;

/// What the values are, which decides between bars and lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progression {
    /// Names, with nothing between one and the next; or too few numbers to show a trend.
    Categories,
    Linear,
    /// Numbers that grow by a factor, as powers of two do.
    Geometric,
}

#[derive(Clone)]
pub(super) struct Value {
    pub(super) label: String,
    pub(super) number: Option<f64>,
    /// Its position on the grid's axis. The base value has none if it was not among those to try.
    pub(super) position: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Key {
    /// Which of the grid's axes it is.
    pub(super) axis: usize,
    pub(super) name: String,
    /// Numbers are in rising order, and names as they were given.
    pub(super) values: Vec<Value>,
}

impl Key {
    pub(super) fn new(grid: &Grid, axis: usize) -> Self {
        let given = &grid.axes[axis];
        let mut texts = given.values.clone();
        // One value alone would be compared with nothing.
        if grid.one_at_a_time && texts.len() == 1 && given.base_position.is_none() {
            texts.push(given.base.clone());
        }

        let mut values = Vec::new();
        for (index, label) in without_common_folders(&texts).into_iter().enumerate() {
            let number = texts[index].parse().ok().filter(|number: &f64| number.is_finite());
            let position = (index < given.values.len()).then_some(index);
            values.push(Value { label: label.to_owned(), number, position });
        }
        if values.iter().all(|value| value.number.is_some()) {
            values.sort_by(|one, other| one.number.unwrap_or(0.0).total_cmp(&other.number.unwrap_or(0.0)));
        }
        Self { axis, name: given.key.clone(), values }
    }

    /// The values, if all of them are numbers.
    pub(super) fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| value.number).collect()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|value| value.label.as_str())
    }

    pub(super) fn progression(&self) -> Progression {
        match self.numbers().as_deref() {
            None | Some([] | [_] | [_, _]) => Progression::Categories,
            Some(numbers) if grow_by_a_factor(numbers) => Progression::Geometric,
            // A logarithmic scale has no place for zero, and a linear one would crowd the rest.
            Some([0.0, rest @ ..]) if rest.len() > 3 && grow_by_a_factor(rest) => Progression::Categories,
            Some(_) => Progression::Linear,
        }
    }

    /// The scale on which a line passes through the values, which are numbers.
    pub(super) fn scale(&self) -> Scale {
        let numbers = self.numbers().unwrap_or_default();
        let bounds = Bounds::of(numbers.iter().copied());
        let scale = match self.progression() {
            Progression::Geometric => Scale::logarithmic(&self.name, bounds),
            Progression::Linear | Progression::Categories => Scale::linear(&self.name, bounds),
        };
        if numbers.len() > MOST_TICKED_VALUES {
            return scale;
        }
        let ticks =
            numbers.into_iter().zip(self.labels()).map(|(value, label)| Tick { value, label: label.to_owned() });
        scale.with_ticks(ticks.collect())
    }

    /// The same key with at most so many values, evenly chosen. If any are left out, `remarks` gains one that says so.
    pub(super) fn sampled(&self, most: usize, remarks: &mut Vec<String>) -> Self {
        let step = self.values.len().div_ceil(most).max(1);
        if step > 1 {
            remarks.push(format!("1 in {step} values of {}", self.name));
        }
        Self { axis: self.axis, name: self.name.clone(), values: self.values.iter().step_by(step).cloned().collect() }
    }
}

/// Whether rising `numbers` need a logarithmic scale: each is at least twice the one before, or they span a factor of
/// eight and more than two thirds of them lie in the lower half.
fn grow_by_a_factor(numbers: &[f64]) -> bool {
    let Bounds { least, most } = Bounds::of(numbers.iter().copied());
    let each_doubles = numbers.windows(2).all(|pair| pair[1] >= 2.0 * pair[0]);
    let in_lower_half = numbers.iter().filter(|&&number| number <= most / 2.0).count();
    least > 0.0 && (each_doubles || most >= 8.0 * least && 3 * in_lower_half > 2 * numbers.len())
}
