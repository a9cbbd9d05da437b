//! Which settings a sweep visits, and in what order.

use serde::{Deserialize, Serialize};

/// One thing that is varied. A position on it is an index into its `values`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Axis {
    /// The setting, as it was typed.
    pub key: String,
    /// The values to try, in order.
    pub values: Vec<String>,
    /// Its value in the base settings.
    pub base: String,
    /// The position of that value, if it is among those to try.
    pub base_position: Option<usize>,
}

/// The choices of settings that a sweep visits. Each is a point, and points are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid {
    /// What is varied.
    pub axes: Vec<Axis>,
    /// Whether each axis is varied alone, about the base settings. If not, the grid is full: it has every combination
    /// of values, and the last axis varies fastest.
    pub one_at_a_time: bool,
    /// A key that is not being varied may still leave its base value, if it follows a key that is. Each such case is
    /// listed as the point, the axis and the value. The list must be sorted.
    pub followers: Vec<(usize, usize, String)>,
}

impl Grid {
    /// How many points there are. A count that is too large for a `usize` gives `usize::MAX`.
    pub fn points(&self) -> usize {
        if self.one_at_a_time {
            return self.first_point_along(self.axes.len());
        }

        let mut points: usize = 1;
        for axis in &self.axes {
            points = points.saturating_mul(axis.values.len());
        }
        points
    }

    /// The position on each axis at `point`. It is `None` for an axis that is not being varied there.
    pub fn positions(&self, point: usize) -> Vec<Option<usize>> {
        (0..self.axes.len()).map(|axis| self.position(point, axis)).collect()
    }

    /// The value of each axis at `point`.
    pub fn values(&self, point: usize) -> Vec<&str> {
        (0..self.axes.len()).map(|axis| self.value(point, axis)).collect()
    }

    fn position(&self, point: usize, axis: usize) -> Option<usize> {
        let size = self.axes[axis].values.len();
        if self.one_at_a_time {
            let first = self.first_point_along(axis);
            let is_varied = (first..first + size).contains(&point);
            return if is_varied { Some(point - first) } else { None };
        }

        // In a full grid, positions are the digits of the point's number.
        let place_value: usize = self.axes[axis + 1..].iter().map(|faster| faster.values.len()).product();
        Some(point / place_value % size)
    }

    fn value(&self, point: usize, axis: usize) -> &str {
        if let Some(position) = self.position(point, axis) {
            return &self.axes[axis].values[position];
        }

        match self.followers.binary_search_by_key(&(point, axis), |&(point, axis, _)| (point, axis)) {
            Ok(found) => {
                let (_, _, value) = &self.followers[found];
                value
            }
            Err(_) => &self.axes[axis].base,
        }
    }

    /// Speed-ups are measured from the base settings, so if no axis passes through them they come first.
    fn leads_with_base(&self) -> bool {
        self.one_at_a_time && self.axes.iter().all(|axis| axis.base_position.is_none())
    }

    /// The first point at which `axis` alone is varied. Its other values follow in order.
    pub(super) fn first_point_along(&self, axis: usize) -> usize {
        let base_points = if self.leads_with_base() { 1 } else { 0 };
        let earlier_points: usize = self.axes[..axis].iter().map(|earlier| earlier.values.len()).sum();
        base_points + earlier_points
    }

    /// The point of a full grid that has these positions.
    pub(super) fn point_at(&self, positions: &[usize]) -> usize {
        let mut point = 0;
        for (axis, position) in self.axes.iter().zip(positions) {
            point = point * axis.values.len() + position;
        }
        point
    }

    /// The point that speed-ups are measured from: the base settings, or in a full grid the first point.
    pub(super) fn baseline(&self) -> usize {
        if self.one_at_a_time {
            for (index, axis) in self.axes.iter().enumerate() {
                if let Some(position) = axis.base_position {
                    return self.first_point_along(index) + position;
                }
            }
        }
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(values: &[&str], base: &str) -> Axis {
        Axis {
            key: String::new(),
            values: values.iter().map(|&value| value.to_owned()).collect(),
            base: base.to_owned(),
            base_position: values.iter().position(|&value| value == base),
        }
    }

    fn every_point(grid: &Grid) -> Vec<String> {
        (0..grid.points()).map(|point| grid.values(point).concat()).collect()
    }

    #[test]
    fn the_last_axis_of_a_full_grid_varies_fastest() {
        let axes = vec![axis(&["a", "b"], "b"), axis(&["1", "2", "3"], "2")];
        let grid = Grid { axes, one_at_a_time: false, followers: Vec::new() };

        assert_eq!(every_point(&grid), ["a1", "a2", "a3", "b1", "b2", "b3"]);
        assert_eq!(grid.values(grid.point_at(&[1, 0])), ["b", "1"]);
        assert_eq!(grid.baseline(), 0);
    }

    #[test]
    fn one_at_a_time_the_baseline_is_the_base_settings() {
        let axes = vec![axis(&["a", "b"], "x"), axis(&["1", "2"], "2")];
        let grid = Grid { axes, one_at_a_time: true, followers: Vec::new() };

        assert_eq!(every_point(&grid), ["a2", "b2", "x1", "x2"]);
        assert_eq!(grid.values(grid.baseline()), ["x", "2"]);
    }

    #[test]
    fn base_settings_that_no_axis_passes_through_come_first() {
        let axes = vec![axis(&["a", "b"], "x"), axis(&["1", "2"], "0")];
        let grid = Grid { axes, one_at_a_time: true, followers: Vec::new() };

        assert_eq!(every_point(&grid), ["x0", "a0", "b0", "x1", "x2"]);
        assert_eq!(grid.baseline(), 0);
    }
}
