//! Which settings a sweep visits, and in what order.

use serde::{Deserialize, Serialize};

/// One thing that is varied.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Axis {
    /// As it was typed.
    pub key: String,
    pub values: Vec<String>,
    /// Its value in the base settings, and which of `values` that is, if any.
    pub base: String,
    pub base_position: Option<usize>,
}

/// A point is one choice of settings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Grid {
    pub axes: Vec<Axis>,
    /// Whether each axis is varied alone, about the base settings. If not, the last axis varies fastest.
    pub one_at_a_time: bool,
    /// Where a key that is not being varied still leaves its base value, since it follows one that is: the point, the
    /// axis and the value, sorted.
    pub followers: Vec<(usize, usize, String)>,
}

impl Grid {
    /// Speed-ups are measured from the base settings, so if no axis passes through them they come first.
    fn leads_with_base(&self) -> bool {
        self.one_at_a_time && self.axes.iter().all(|axis| axis.base_position.is_none())
    }

    pub fn points(&self) -> usize {
        let sizes = self.axes.iter().map(|axis| axis.values.len());
        if self.one_at_a_time {
            sizes.sum::<usize>() + usize::from(self.leads_with_base())
        } else {
            sizes.fold(1, usize::saturating_mul)
        }
    }

    /// The point at which `axis` alone is varied, and has its value number `position`.
    pub(super) fn along(&self, axis: usize, position: usize) -> usize {
        usize::from(self.leads_with_base())
            + self.axes[..axis].iter().map(|axis| axis.values.len()).sum::<usize>()
            + position
    }

    /// The point of the full grid with these positions.
    pub(super) fn at(&self, positions: &[usize]) -> usize {
        self.axes.iter().zip(positions).fold(0, |point, (axis, position)| point * axis.values.len() + position)
    }

    /// Which value each axis has at `point`; `None` where it keeps its base value.
    pub fn positions(&self, point: usize) -> Vec<Option<usize>> {
        let position = |(index, axis): (usize, &Axis)| {
            if self.one_at_a_time {
                return point.checked_sub(self.along(index, 0)).filter(|&position| position < axis.values.len());
            }
            let faster: usize = self.axes[index + 1..].iter().map(|axis| axis.values.len()).product();
            Some(point / faster % axis.values.len())
        };
        self.axes.iter().enumerate().map(position).collect()
    }

    pub fn values(&self, point: usize) -> Vec<&str> {
        let value = |(index, position): (usize, Option<usize>)| {
            let follower = self.followers.binary_search_by_key(&(point, index), |&(point, axis, _)| (point, axis));
            let held = follower.map_or(&self.axes[index].base, |found| &self.followers[found].2);
            position.map_or(held, |position| &self.axes[index].values[position]).as_str()
        };
        self.positions(point).into_iter().enumerate().map(value).collect()
    }

    /// The point that speed-ups are measured from: the base settings, or in a full grid the first point.
    pub(super) fn baseline(&self) -> usize {
        let through_base =
            self.axes.iter().enumerate().find_map(|(index, axis)| Some(self.along(index, axis.base_position?)));
        through_base.filter(|_| self.one_at_a_time).unwrap_or(0)
    }
}
