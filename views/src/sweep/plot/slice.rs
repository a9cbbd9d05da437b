//! Which runs a panel shows.
//!
//! A panel varies one key from left to right. In a full grid the other keys vary too, and each combination of their
//! values is a variant. A panel shows every variant, or holds the other keys still.

use super::key::{Key, Value};
use crate::sweep::grid::Grid;

pub(super) struct Slice {
    pub(super) key: Key,
    /// The names of the keys in which the variants differ.
    pub(super) others: Vec<String>,
    /// At least one.
    pub(super) variants: Vec<Variant>,
    /// The settings that all the variants share, as remarks.
    pub(super) held: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Variant {
    /// The value of each of the [`Slice::others`].
    pub(super) values: Vec<String>,
    /// A position on every axis of the grid.
    pub(super) positions: Vec<usize>,
}

impl Slice {
    /// The runs along `key`, under every combination of the `others`. Any further key has its base value, or its first
    /// if the base was not tried.
    pub(super) fn new(grid: &Grid, key: &Key, others: &[&Key]) -> Self {
        let positions: Vec<usize> = grid.axes.iter().map(|axis| axis.base_position.unwrap_or(0)).collect();
        let mut held = Vec::new();
        for (index, axis) in grid.axes.iter().enumerate() {
            let is_shown = index == key.axis || others.iter().any(|other| other.axis == index);
            if !is_shown && !grid.one_at_a_time {
                let opening = if held.is_empty() { "at " } else { "" };
                held.push(format!("{opening}{}={}", axis.key, axis.values[positions[index]]));
            }
        }

        let mut variants = vec![Variant { values: Vec::new(), positions }];
        for other in others {
            let extended = |variant: &Variant| other.values.iter().map(|value| variant.with(other, value)).collect();
            variants = variants.iter().flat_map(|variant| -> Vec<Variant> { extended(variant) }).collect();
        }
        Self { key: key.clone(), others: others.iter().map(|other| other.name.clone()).collect(), variants, held }
    }

    /// The point of the grid at which `variant` has this `value` of the key.
    pub(super) fn point(&self, grid: &Grid, variant: &Variant, value: &Value) -> usize {
        match value.position {
            None => grid.baseline(),
            Some(position) if grid.one_at_a_time => grid.first_point_along(self.key.axis) + position,
            Some(_) => grid.point_at(&variant.with(&self.key, value).positions),
        }
    }

    /// What sets `variant` apart, each as `key=value`.
    pub(super) fn settings(&self, variant: &Variant) -> Vec<String> {
        self.others.iter().zip(&variant.values).map(|(key, value)| format!("{key}={value}")).collect()
    }
}

impl Variant {
    /// The same, with one more key given a value.
    pub(super) fn with(&self, key: &Key, value: &Value) -> Self {
        let mut variant = self.clone();
        variant.values.push(value.label.clone());
        variant.positions[key.axis] = value.position.unwrap_or(0);
        variant
    }
}
